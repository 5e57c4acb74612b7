/** The sending side of a socket. Text is gathered, so that replies made together leave in one write. */
import type { Socket } from 'node:net';
import { finished } from 'node:stream/promises';
import type { Clock } from '@syndrdb/runtime';
import type { GatewayContext } from '../context.ts';

const GATHERED_CHARACTERS_MAX = 64 * 1024;
/** How long a client has to close its side after ours. Closing with its input unread would discard our last reply. */
const LINGER_MS = 500;

/** Waking a client costs more than a point read, so a turn's replies leave together, and mostly find it awake. */
export class Outbox {
  readonly #clock: Clock;
  readonly #outputs: Output[] = [];
  #last?: Output;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Whether the last reply was this client's too, in which case there is probably no other to wait for. */
  isAlone(output: Output): boolean {
    const isAlone = this.#last === output && this.#outputs.length === 0;
    this.#last = output;
    return isAlone;
  }

  add(output: Output): void {
    if (this.#outputs.at(-1) === output || this.#outputs.push(output) > 1) return;
    void this.#clock.nextTurn().then(() => {
      for (const waiting of this.#outputs.splice(0)) waiting.flush();
    });
  }
}

export class Output {
  readonly #socket: Socket;
  readonly #clock: Clock;
  /** A statement is over by then, and its snapshot must not be held for a client that never reads. */
  readonly #patienceMs: number;
  #gathered = '';
  readonly #outbox: Outbox;

  constructor(socket: Socket, { host, settings, outbox }: GatewayContext) {
    this.#outbox = outbox;
    this.#socket = socket;
    this.#clock = host.clock;
    this.#patienceMs = settings.queryTimeoutSeconds * 1000;
  }

  /** Whether the client has fallen behind, so that the writer should wait for `drained`. */
  get isCongested(): boolean {
    return this.#socket.writableNeedDrain && this.#socket.writableLength > 0;
  }

  write(text: string): void {
    this.#gathered += text;
    if (this.#gathered.length >= GATHERED_CHARACTERS_MAX) this.flush();
  }

  writeBytes(header: string, bytes: Buffer): void {
    this.#gathered += header;
    this.#socket.cork();
    this.flush();
    if (this.#socket.writable) this.#socket.write(bytes);
    this.#socket.uncork();
  }

  flush(): void {
    if (this.#gathered !== '' && this.#socket.writable) this.#socket.write(this.#gathered);
    this.#gathered = '';
  }

  /** Flushes once this turn's commands have all run. */
  flushSoon(isLastReply: boolean): void {
    if (isLastReply && this.#outbox.isAlone(this)) this.flush();
    else this.#outbox.add(this);
  }

  /** Also resolves when the socket closes. */
  drained(): Promise<void> {
    return new Promise((resolve) => {
      const stopTimer = this.#clock.after(this.#patienceMs, () => this.#socket.destroy());
      const finish = (): void => {
        stopTimer();
        this.#socket.off('drain', finish).off('close', finish);
        resolve();
      };
      this.#socket.on('drain', finish).on('close', finish);
    });
  }

  /** Resolves once the system has taken what is left to send. The socket closes soon after. */
  async end(): Promise<void> {
    const socket = this.#socket;
    this.flush();
    const stopWaiting = this.#clock.after(this.#patienceMs, () => socket.destroy());
    await finished(socket.resume().end(), { readable: false }).catch(() => socket.destroy());
    stopWaiting();
    if (socket.destroyed) return;
    const stopTimer = this.#clock.after(LINGER_MS, () => socket.destroy());
    socket.once('close', stopTimer);
  }
}
