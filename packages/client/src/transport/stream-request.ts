/**
 * Hands a reply to a loop chunk by chunk. While the loop is behind, the socket is not read and so the server waits. That
 * would starve a command sent from inside the loop, whose reply comes later: for its sake rows are held, up to a bound.
 */
import { SyndrError } from '../error.ts';
import type { Request } from './request.ts';

const READ_AHEAD_BYTES = 256 * 1024;
const HELD_MEBIBYTES_MAX = 64;

export class StreamRequest implements Request {
  next?: Request;
  readonly isStream = true;
  readonly #onDemand: () => void;
  readonly #chunks: string[] = [];
  #heldBytes = 0;
  #isOver = false;
  #error?: Error;
  #wake?: () => void;

  /** Calls `onDemand` when it may no longer be full. */
  constructor(onDemand: () => void) {
    this.#onDemand = onDemand;
  }

  get isFull(): boolean {
    return this.#heldBytes >= READ_AHEAD_BYTES && !this.#isOver && !this.next;
  }

  addChunk(json: string): void {
    if (this.#isOver) return;
    if (this.#heldBytes > HELD_MEBIBYTES_MAX * 2 ** 20) {
      const message = `over ${HELD_MEBIBYTES_MAX} MiB of unread rows lie ahead of another command: use a pool or a second connection`;
      this.fail(new SyndrError('ERR_LIMIT_EXCEEDED', message));
      return;
    }
    this.#chunks.push(json);
    this.#heldBytes += json.length;
    this.#wake?.();
  }

  finish(_count: number, _elapsedMs: number, _value?: unknown, json?: string): void {
    if (json !== undefined) this.addChunk(json);
    this.#isOver = true;
    this.#wake?.();
  }

  fail(error: Error): void {
    this.#error ??= error;
    this.#isOver = true;
    this.#wake?.();
  }

  /** Leaving the loop drops the rest of the reply as it arrives. */
  async *chunks(): AsyncIterable<string> {
    try {
      while (this.#chunks.length > 0 || !this.#isOver) {
        const chunk = this.#chunks.shift();
        if (!chunk) {
          await new Promise<void>((resolve) => {
            this.#wake = resolve;
          });
          continue;
        }
        this.#heldBytes -= chunk.length;
        this.#onDemand();
        yield chunk;
      }
      if (this.#error) throw this.#error;
    } finally {
      this.#isOver = true;
      this.#chunks.length = 0;
      this.#onDemand();
    }
  }
}
