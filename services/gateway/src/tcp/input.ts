/** The receiving side of a socket: a bounded queue of commands. While it is full, the socket is not read. */
import type { Socket } from 'node:net';
import { type Command, CommandFramer, DatabaseError, type Frame, limitExceeded } from '@syndrdb/protocol';
import { MEBIBYTE } from '@syndrdb/runtime';
import { type BufferShare, FREE_SHARE_BYTES } from '../buffer-budget.ts';
import type { GatewayContext } from '../context.ts';
import { monitorStatement } from './monitor.ts';

/** Reading ahead is also how a disconnection is noticed, so this is far more than one batch. */
const QUEUED_BYTES_MAX = 4 * MEBIBYTE;
/** About what a queued command costs beyond its text. */
const FRAME_OVERHEAD_BYTES = 128;
const BATCH_COMMANDS_MAX = 512;
const BATCH_BYTES_MAX = MEBIBYTE;
const FIRST_LINE_BYTES_MAX = 8192;

const HTTP_REQUEST_LINE = /^[\w-]+ \S+ HTTP\/\d/;
const FAREWELL = /^\s*(?:exit|quit)\s*(?:;\s*)?$/i;

export function isFarewell(command: Command): boolean {
  return command.text.length <= FIRST_LINE_BYTES_MAX && FAREWELL.test(command.text);
}

export class Input {
  readonly #socket: Socket;
  readonly #context: GatewayContext;
  readonly #onChange: () => void;
  readonly #framer: CommandFramer;
  readonly #queue: { readonly frame: Frame; readonly byteCount: number }[] = [];
  readonly #share: BufferShare;
  /** Until the client has logged in, how much more of its input may be read. */
  #allowanceBytes = Number.POSITIVE_INFINITY;
  #stopLoginTimer?: () => void;
  #stopStallTimer?: () => void;
  #queuedBytes = 0;
  #readCount = 0;
  #hasFramed = false;
  #hasEnded = false;
  #stopTimer?: () => void;

  /** Calls `onChange` when there may be more commands, or will be no more. */
  constructor(socket: Socket, context: GatewayContext, onChange: () => void) {
    this.#socket = socket;
    this.#context = context;
    this.#onChange = onChange;
    this.#framer = new CommandFramer(context.settings.maxCommandSizeMB, (frame, size) => this.#enqueue(frame, size));
    this.#share = context.buffers.newShare();
    if (context.settings.authEnabled) this.#awaitLogin();
    socket.on('data', (read: Buffer) => this.#receive(read));
    socket.on('end', () => {
      if (!this.#hasEnded) this.#framer.settle();
      this.stop();
      onChange();
    });
  }

  get isLineMode(): boolean {
    return this.#framer.isLineMode;
  }

  /** Whether the queue will grow no more. */
  get hasEnded(): boolean {
    return this.#hasEnded;
  }

  peek(): Frame | undefined {
    return this.#queue[0]?.frame;
  }

  /** Drops what `peek` gave. */
  skip(): void {
    this.#remove(1, this.#queue[0].byteCount);
  }

  /** The leading run of commands that are for the planner. */
  takeBatch(): Command[] {
    const commands: Command[] = [];
    let batchBytes = 0;
    for (const { frame, byteCount } of this.#queue) {
      if (frame instanceof DatabaseError || isFarewell(frame) || monitorStatement(frame)?.kind === 'monitor') break;
      commands.push(frame);
      batchBytes += byteCount;
      if (commands.length === BATCH_COMMANDS_MAX || batchBytes >= BATCH_BYTES_MAX) break;
    }
    this.#remove(commands.length, batchBytes);
    return commands;
  }

  /** Lifts the limits on a client that has not logged in. */
  admit(): void {
    this.#allowanceBytes = Number.POSITIVE_INFINITY;
    this.#remove(0, 0);
  }

  /** Ignores whatever arrives from now on. */
  stop(): void {
    this.#hasEnded = true;
    this.#stopTimer?.();
    this.#stopLoginTimer?.();
    this.#stopStallTimer?.();
  }

  /** Also gives up what is queued. */
  release(): void {
    this.stop();
    this.#share(0);
  }

  #awaitLogin(): void {
    const { settings, host } = this.#context;
    const seconds = settings.loginTimeoutSeconds;
    this.#allowanceBytes = settings.maxLoginSizeKB * 1024;
    this.#stopLoginTimer = host.clock.after(seconds * 1000, () => {
      this.#enqueueLast(limitExceeded('no login came in time', 'loginTimeoutSeconds', seconds));
      this.#onChange();
    });
  }

  #refuseLargeLogin(): void {
    this.#enqueueLast(limitExceeded('the login is too large', 'maxLoginSizeKB', this.#context.settings.maxLoginSizeKB));
  }

  #enqueueLast(refusal: DatabaseError): void {
    this.#enqueue(refusal, 0);
    this.stop();
  }

  /** A large command that never ends must not keep its share of the budget for ever. */
  #chargeUnfinished(): void {
    const { settings, host } = this.#context;
    const framer = this.#framer;
    const refusal = this.#share(this.#queuedBytes + framer.heldBytes);
    if (framer.heldBytes === 0) return;
    const drop = (reason: DatabaseError): void => {
      framer.refuse(reason);
      this.#share(this.#queuedBytes);
    };
    const seconds = settings.queryTimeoutSeconds;
    if (refusal) drop(refusal);
    else if (framer.heldBytes > FREE_SHARE_BYTES) {
      this.#stopStallTimer ??= host.clock.after(seconds * 1000, () =>
        drop(limitExceeded('the command took too long to arrive', 'queryTimeoutSeconds', seconds)),
      );
    }
  }

  #receive(read: Buffer): void {
    if (this.#hasEnded) return;
    this.#context.counts.receivedBytes += read.length;
    if (this.#readCount++ === 0) this.#refuseHttp(read.toString('latin1', 0, FIRST_LINE_BYTES_MAX));
    this.#framer.push(read);
    this.#allowanceBytes -= read.length;
    if (this.#allowanceBytes < 0 && this.#stopLoginTimer) this.#refuseLargeLogin();
    if (!this.#hasEnded) this.#chargeUnfinished();
    if (this.#queuedBytes >= QUEUED_BYTES_MAX || this.#allowanceBytes < 0) this.#socket.pause();
    this.#awaitSilence();
    this.#onChange();
  }

  /** A web page can make a browser post to any port, with commands in the body. */
  #refuseHttp(start: string): void {
    if (!HTTP_REQUEST_LINE.test(start)) return;
    this.stop();
    this.#socket.destroy();
  }

  #enqueue(frame: Frame, commandBytes: number): void {
    const isRefused = frame instanceof DatabaseError;
    if (!this.#hasFramed && !isRefused) this.#refuseHttp(frame.text);
    if (this.#hasEnded) return;
    // A first command that cannot be read might have been a request line, so nothing after it is trusted.
    if (!this.#hasFramed && isRefused) this.stop();
    this.#hasFramed = true;
    if (!isRefused && frame.text.trim() === '') return;
    const isLogin = this.#stopLoginTimer !== undefined;
    this.#stopLoginTimer?.();
    this.#stopStallTimer?.();
    this.#stopLoginTimer = undefined;
    this.#stopStallTimer = undefined;
    if (isLogin && commandBytes > this.#context.settings.maxLoginSizeKB * 1024) {
      this.#refuseLargeLogin();
      return;
    }
    const byteCount = FRAME_OVERHEAD_BYTES + (isRefused ? 0 : commandBytes);
    this.#context.counts.commands++;
    this.#queue.push({ frame, byteCount });
    this.#queuedBytes += byteCount;
  }

  #remove(count: number, byteCount: number): void {
    if (count === this.#queue.length) this.#queue.length = 0;
    else this.#queue.splice(0, count);
    this.#queuedBytes -= byteCount;
    this.#share(this.#queuedBytes + this.#framer.heldBytes);
    if (this.#queuedBytes < QUEUED_BYTES_MAX && this.#allowanceBytes >= 0 && this.#socket.isPaused()) {
      this.#socket.resume();
      this.#awaitSilence();
    }
  }

  /** Silence counts only while the socket is being read, and only after a busy event loop has had a turn to read it. */
  #awaitSilence(): void {
    this.#stopTimer?.();
    this.#stopTimer = undefined;
    const { patienceMs } = this.#framer;
    if (patienceMs === undefined || this.#hasEnded || this.#socket.isPaused()) return;
    const { clock } = this.#context.host;
    const readCount = this.#readCount;
    this.#stopTimer = clock.after(patienceMs, async () => {
      await clock.nextTurn();
      if (readCount !== this.#readCount || this.#hasEnded) return;
      this.#framer.settle();
      this.#onChange();
    });
  }
}
