/**
 * Cuts a client's bytes into commands, looking at each byte once. Two questions can only be settled by silence: whether
 * an EOT inside quotes has a twin coming, and whether the client ends commands with newlines. The framer has no clock:
 * it says how long to wait (`patienceMs`), and its owner calls `settle` when that passes with no input.
 */
import { isUtf8 } from 'node:buffer';
import { DatabaseError, limitExceeded } from '../errors.ts';
import type { Command } from '../services/query-planner.ts';
import { GrowingBuffer } from './growing-buffer.ts';
import { ENQ, ENQ_BYTE, EOT_BYTE, NEWLINE_BYTE } from './markers.ts';
import { QuoteTracker } from './quote-tracker.ts';

const TWIN_WAIT_MS = 100;
const LINE_MODE_WAIT_MS = 50;
/** An empty parameter is one byte on the wire and many in memory. */
export const COMMAND_PARAMETERS_MAX = 2 ** 20;
const LITERAL_EOT = Buffer.of(EOT_BYTE);
const NO_BYTES = Buffer.alloc(0);
const NO_PARAMETERS: readonly string[] = [];

/** A command, or why it was refused. */
export type Frame = Command | DatabaseError;

export class CommandFramer {
  readonly #maxCommandSizeMB: number;
  readonly #commandBytesMax: number;
  readonly #onFrame: (frame: Frame, byteCount: number) => void;
  readonly #quotes = new QuoteTracker();
  /** The unfinished command, without escapes. Empty once it is too large. */
  readonly #held = new GrowingBuffer();
  #byteCount = 0;
  /** Where in the command its first parameter mark lies, or -1. */
  #textBytes = -1;
  /** Why the unfinished command will be refused. */
  #refusal?: DatabaseError;
  #mode: 'undecided' | 'eot' | 'line' = 'undecided';
  #awaits: 'nothing' | 'twin' | 'eotAfterLine' = 'nothing';

  constructor(maxCommandSizeMB: number, onFrame: (frame: Frame, byteCount: number) => void) {
    this.#maxCommandSizeMB = maxCommandSizeMB;
    this.#commandBytesMax = maxCommandSizeMB * 2 ** 20;
    this.#onFrame = onFrame;
  }

  get isLineMode(): boolean {
    return this.#mode === 'line';
  }

  /** Of the unfinished command. */
  get heldBytes(): number {
    return this.#held.length;
  }

  /** Drops the unfinished command. When it ends, its frame is this error. */
  refuse(error: DatabaseError): void {
    this.#refusal ??= error;
    this.#held.take();
  }

  /** How much silence would complete a command; undefined if none would. */
  get patienceMs(): number | undefined {
    if (this.#awaits === 'nothing') return undefined;
    return this.#awaits === 'twin' ? TWIN_WAIT_MS : LINE_MODE_WAIT_MS;
  }

  /** Takes one read, which is not empty. */
  push(read: Buffer): void {
    let start = 0;
    if (this.#awaits === 'twin' && read[0] === EOT_BYTE) {
      this.#keepLiteralEot();
      start = 1;
    } else if (this.#awaits === 'twin') this.settle();
    this.#awaits = 'nothing';

    while (start < read.length) {
      const end = this.#scanToEot(read, start);
      if (end === read.length) {
        this.#keep(read, start, end);
        if (read[end - 1] === NEWLINE_BYTE) this.#endLine();
      } else if (read[end + 1] === EOT_BYTE) {
        this.#keep(read, start, end);
        this.#keepLiteralEot();
        start = end + 2;
        continue;
      } else if (end + 1 === read.length && this.#quotes.isQuoted) {
        this.#keep(read, start, end);
        this.#awaits = 'twin';
      } else this.#finish(read, start, end);
      start = end + 1;
    }
  }

  /** No more input came in time, or none ever will. A command that was merely cut short is never completed. */
  settle(): void {
    if (this.#awaits === 'nothing') return;
    if (this.#awaits === 'eotAfterLine') this.#mode = 'line';
    this.#awaits = 'nothing';
    this.#finish(NO_BYTES, 0, 0);
  }

  #endLine(): void {
    if (this.#mode === 'line') this.#finish(NO_BYTES, 0, 0);
    else if (this.#mode === 'undecided') this.#awaits = 'eotAfterLine';
  }

  /** The index of the next EOT, or the read's length. Parameters are not SyndrQL, so quotes in them mean nothing. */
  #scanToEot(read: Buffer, start: number): number {
    const quotes = this.#quotes;
    for (let index = start; index < read.length; index++) {
      const byte = read[index];
      if (byte === EOT_BYTE) return index;
      if (this.#textBytes >= 0) continue;
      if (byte === ENQ_BYTE && !quotes.isQuoted) this.#textBytes = this.#byteCount + index - start;
      else quotes.advance(byte);
    }
    return read.length;
  }

  #keepLiteralEot(): void {
    this.#quotes.advance(EOT_BYTE);
    this.#keep(LITERAL_EOT, 0, 1);
  }

  #keep(source: Buffer, start: number, end: number): void {
    this.#byteCount += end - start;
    if (this.#byteCount <= this.#commandBytesMax && !this.#refusal) this.#held.append(source, start, end);
    else if (this.#held.length > 0) this.#held.take();
  }

  /** Completes the command with these last bytes. One that lies within a read is not copied. */
  #finish(read: Buffer, start: number, end: number): void {
    const byteCount = this.#byteCount + end - start;
    let frame: Frame;
    if (byteCount > this.#commandBytesMax) {
      this.#held.take();
      frame = limitExceeded('command is too large', 'maxCommandSizeMB', this.#maxCommandSizeMB);
    } else if (this.#refusal) frame = this.#refusal;
    else if (this.#byteCount === 0) frame = this.#decode(read, start, end);
    else {
      this.#held.append(read, start, end);
      frame = this.#decode(this.#held.take(), 0, byteCount);
    }
    if (this.#mode === 'undecided') this.#mode = 'eot';
    this.#byteCount = 0;
    this.#refusal = undefined;
    this.#textBytes = -1;
    this.#quotes.reset();
    this.#onFrame(frame, byteCount);
  }

  #decode(bytes: Buffer, start: number, end: number): Frame {
    const textEnd = this.#textBytes < 0 ? end : start + this.#textBytes;
    const text = bytes.toString('utf8', start, textEnd);
    let tail = textEnd < end ? bytes.toString('utf8', textEnd + 1, end) : '';
    if ((text.includes('\ufffd') || tail.includes('\ufffd')) && !isUtf8(bytes.subarray(start, end))) {
      return new DatabaseError('ERR_PROTOCOL', 'command is not valid UTF-8');
    }
    if (textEnd === end) return { text, parameters: NO_PARAMETERS };
    if (this.#mode === 'line') tail = tail.replace(/\r?\n$/, '');
    const parameters = tail.split(ENQ, COMMAND_PARAMETERS_MAX + 1);
    if (parameters.length <= COMMAND_PARAMETERS_MAX) return { text, parameters };
    return new DatabaseError('ERR_LIMIT_EXCEEDED', `a command may have at most ${COMMAND_PARAMETERS_MAX} parameters`);
  }
}
