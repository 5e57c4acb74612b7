/**
 * Turns reply parts into bytes, in the form that one client asked for. A method returns a promise only when it has to
 * compress, or has a long text to write, so an ordinary reply costs no turn of the microtask queue.
 */
import { compress } from '@mongodb-js/zstd';
import {
  type DatabaseError,
  EOT,
  type ErrorDetails,
  errorReply,
  formatElapsed,
  graphqlReply,
  hideGreetingCode,
  limitExceeded,
  READY,
  type ReplyPart,
  STREAM_START,
  successEnvelope,
  successReply,
  type WireOptions,
} from '@syndrdb/protocol';
import { type Clock, MEBIBYTE, type Settings } from '@syndrdb/runtime';
import type { BufferShare } from '../buffer-budget.ts';
import type { GatewayContext } from '../context.ts';
import { byteCountOf, bytesInPieces, PIECE_CHARACTERS } from './long-text.ts';
import type { Output } from './output.ts';

const COMPRESSED_BYTES_MIN = 1024;
/** Large documents make shorter chunks. */
const CHUNK_CHARACTERS_MAX = MEBIBYTE;
/** One client reads this much at a time, and stops early if a read ends between the newline and the EOT. */
const CLIENT_READ_BYTES = 4096;
/** More than this of a reply is held as bytes, outside the heap. */
const HELD_CHARACTERS_MAX = 256 * 1024;
const UTF8_BYTES_PER_CHARACTER_MAX = 3;

type Pending = Promise<void> | undefined;

export type Sink = Pick<Output, 'write' | 'writeBytes'>;

/** What ends a reply, for a client that would by itself expect a newline alone, or an EOT after it. */
export function terminatorFor({ replyTerminator }: Settings, prefersNewline: boolean): string {
  return replyTerminator === 'newline' || (replyTerminator === 'auto' && prefersNewline) ? '\n' : `\n${EOT}`;
}

function isLong(text: string): boolean {
  return text.length > PIECE_CHARACTERS;
}

export class ReplyWriter {
  readonly #output: Sink;
  readonly #settings: Settings;
  readonly #clock: Clock;
  readonly #terminator: string;
  readonly #ready: string;
  readonly #compresses: boolean;
  readonly #streams: boolean;
  #rowCount = 0;
  #isStreaming = false;
  readonly #share: BufferShare;
  /** The rows so far of a reply that is not streamed, joined by commas: first these bytes, and then the text. */
  #heldBuffers: Buffer[] = [];
  #heldRows = '';
  #heldBytes = 0;
  #overflow?: DatabaseError;

  constructor(output: Sink, { settings, buffers, host }: GatewayContext, options: WireOptions, terminator: string) {
    this.#share = buffers.newShare();
    this.#output = output;
    this.#settings = settings;
    this.#clock = host.clock;
    this.#terminator = terminator;
    this.#ready = options.pipeline === 'true' ? READY : '';
    this.#compresses = options.compress === 'zstd';
    this.#streams = options.streaming === 'chunked';
  }

  /** Whether every reply is a line of JSON. */
  get isPlain(): boolean {
    return !this.#compresses && !this.#streams;
  }

  /** Set once the current reply has passed `maxReplySizeMB`. Its rows are dropped, and it will end as this error. */
  get overflow(): DatabaseError | undefined {
    return this.#overflow;
  }

  /** The answer to a login, which no option affects. */
  writeHandshake(json: string): void {
    this.#writeLine(hideGreetingCode(json));
  }

  writeReady(): void {
    this.#output.write(this.#ready);
  }

  /** The client has taken every reply so far, or never will. */
  noteSent(): void {
    this.#share(0);
  }

  write(part: ReplyPart): Pending {
    switch (part.kind) {
      case 'rows':
        if (part.rows.some(isLong)) return this.#writeLongRows(part.rows);
        return this.#streams ? this.#stream(part.rows, '') : this.#holdRows(part.rows);
      case 'lastRows':
        if (part.rows.some(isLong)) return this.#writeLongRows(part.rows).then(() => this.write({ ...part, rows: [] }));
        return this.#streams ? this.#endStream(part.rows, part.elapsedMs) : this.#endRows(part.rows, part.elapsedMs);
      case 'value':
        return this.#writeJson(successReply(part.count, part.json, part.elapsedMs, part.extraKeys));
      case 'graphql':
        return this.#writeJson(graphqlReply(part));
      case 'error':
        return this.#writeError(this.#overflow ?? part.error);
      case 'blank':
        return undefined;
    }
  }

  #writeJson(json: string): Pending {
    if (!isLong(json)) return this.#writeWithinLimit(hideGreetingCode(json));
    return bytesInPieces([json], this.#clock).then((pieces) => this.#writeLarge(pieces));
  }

  async #writeLongRows(rows: readonly string[]): Promise<void> {
    for (let start = 0, end = 0; start < rows.length; start = end + 1) {
      for (end = start; end < rows.length && !isLong(rows[end]); ) end++;
      await this.write({ kind: 'rows', rows: rows.slice(start, end) });
      if (end < rows.length) await (this.#streams ? this.#streamLongRow(rows[end]) : this.#holdLongRow(rows[end]));
    }
  }

  async #holdLongRow(row: string): Promise<void> {
    if (this.#overflow) return;
    const before = Buffer.from(this.#heldRows + (this.#rowCount++ > 0 ? ',' : ''));
    this.#heldRows = '';
    this.#holdBytes([before, ...(await bytesInPieces([row], this.#clock))]);
  }

  /** It is a chunk of its own, in a stream that has begun. */
  async #streamLongRow(row: string): Promise<void> {
    this.#rowCount++;
    const pieces = await bytesInPieces(['[', row, ']'], this.#clock);
    if (this.#compresses) return this.#writeCompressedChunk(Buffer.concat(pieces));
    this.#output.write(`CHUNK:${byteCountOf(pieces)}\n`);
    for (const piece of pieces) this.#output.writeBytes('', piece);
  }

  #holdRows(rows: readonly string[]): undefined {
    if (this.#overflow || rows.length === 0) return;
    const text = (this.#rowCount > 0 ? ',' : '') + hideGreetingCode(rows.join(','));
    this.#rowCount += rows.length;
    this.#heldRows += text;
    if (this.#heldRows.length < HELD_CHARACTERS_MAX) return;
    this.#holdBytes([Buffer.from(this.#heldRows)]);
    this.#heldRows = '';
  }

  #holdBytes(pieces: readonly Buffer[]): void {
    this.#heldBuffers.push(...pieces);
    this.#heldBytes += byteCountOf(pieces);
    this.#overflow =
      this.#heldBytes > this.#settings.maxReplySizeMB * MEBIBYTE ? this.#tooLarge() : this.#share(this.#heldBytes);
    if (!this.#overflow) return;
    this.#heldBuffers = [];
    this.#share(0);
  }

  #endRows(rows: readonly string[], elapsedMs: number): Pending {
    this.#holdRows(rows);
    if (this.#overflow) return this.#writeError(this.#overflow);
    const [opening, closing] = successEnvelope(this.#rowCount, elapsedMs);
    const [held, rest] = [this.#heldBuffers, `${this.#heldRows}]${closing}`];
    this.#forgetReply();
    if (held.length === 0) return this.#writeWithinLimit(`${opening}[${rest}`);
    return this.#writeLarge([Buffer.from(`${opening}[`), ...held, Buffer.from(rest)]);
  }

  #writeLarge(pieces: readonly Buffer[]): Pending {
    const byteCount = byteCountOf(pieces);
    if (byteCount > this.#settings.maxReplySizeMB * MEBIBYTE) return this.#writeError(this.#tooLarge());
    if (this.#compresses) return this.#writeCompressed(Buffer.concat(pieces));
    for (const piece of pieces) this.#output.writeBytes('', piece);
    this.#output.write(this.#paddingAfter(byteCount) + this.#terminator + this.#ready);
    return undefined;
  }

  #endStream(rows: readonly string[], elapsedMs: number): Pending {
    const pending = this.#stream(
      rows,
      `END:${this.#rowCount + rows.length},${formatElapsed(elapsedMs)}\n${this.#ready}`,
    );
    this.#forgetReply();
    return pending;
  }

  #stream(rows: readonly string[], trailer: string): Pending {
    if (!this.#isStreaming) this.#output.write(STREAM_START);
    this.#isStreaming = true;
    this.#rowCount += rows.length;
    const chunks = this.#cutChunks(rows);
    if (this.#compresses) return this.#streamCompressed(chunks, trailer);
    for (const chunk of chunks) this.#output.write(`CHUNK:${Buffer.byteLength(chunk)}\n${chunk}`);
    this.#output.write(trailer);
    return undefined;
  }

  async #streamCompressed(chunks: readonly string[], trailer: string): Promise<void> {
    for (const chunk of chunks) await this.#writeCompressedChunk(Buffer.from(chunk));
    this.#output.write(trailer);
  }

  async #writeCompressedChunk(plain: Buffer): Promise<void> {
    const packed = await compress(plain);
    this.#output.writeBytes(`ZCHUNK:${packed.length}:${plain.length}\n`, packed);
  }

  #cutChunks(rows: readonly string[]): string[] {
    const chunks: string[] = [];
    for (let start = 0, end = 0; start < rows.length; start = end) {
      const endMax = Math.min(rows.length, start + this.#settings.streamingChunkSize);
      for (let size = 0; end < endMax && size < CHUNK_CHARACTERS_MAX; end++) size += rows[end].length;
      chunks.push(`[${hideGreetingCode(rows.slice(start, end).join(','))}]`);
    }
    return chunks;
  }

  #writeError(error: ErrorDetails): Pending {
    const json = hideGreetingCode(errorReply(error));
    const wasStreaming = this.#isStreaming;
    this.#forgetReply();
    if (!wasStreaming) return this.#writeWhole(json);
    this.#output.write(`ERR:${json}\n${this.#ready}`);
    return undefined;
  }

  #writeWithinLimit(json: string): Pending {
    const isTooLarge = hasAtLeastBytes(json, this.#settings.maxReplySizeMB * MEBIBYTE + 1);
    return isTooLarge ? this.#writeError(this.#tooLarge()) : this.#writeWhole(json);
  }

  #writeWhole(json: string): Pending {
    if (this.#compresses && hasAtLeastBytes(json, COMPRESSED_BYTES_MIN))
      return this.#writeCompressed(Buffer.from(json));
    this.#writeLine(json);
    this.#output.write(this.#ready);
    return undefined;
  }

  async #writeCompressed(json: Buffer): Promise<void> {
    const packed = await compress(json);
    this.#output.writeBytes(`ZSTD:${packed.length}\n`, packed);
    this.#output.write(this.#terminator + this.#ready);
  }

  #writeLine(json: string): void {
    const padding = hasAtLeastBytes(json, CLIENT_READ_BYTES - 1) ? this.#paddingAfter(Buffer.byteLength(json)) : '';
    this.#output.write(json + padding + this.#terminator);
  }

  #paddingAfter(jsonBytes: number): string {
    return this.#terminator !== '\n' && (jsonBytes + 1) % CLIENT_READ_BYTES === 0 ? ' ' : '';
  }

  #tooLarge(): DatabaseError {
    const hint = 'Connect with streaming=chunked, or read through a cursor.';
    return limitExceeded('reply is too large', 'maxReplySizeMB', this.#settings.maxReplySizeMB, { hint });
  }

  #forgetReply(): void {
    this.#rowCount = 0;
    this.#isStreaming = false;
    this.#heldRows = '';
    if (this.#heldBytes > 0) this.#heldBuffers = [];
    this.#heldBytes = 0;
    this.#overflow = undefined;
  }
}

/** Measures only when the length in characters leaves doubt. */
function hasAtLeastBytes(text: string, byteCount: number): boolean {
  if (text.length * UTF8_BYTES_PER_CHARACTER_MAX < byteCount) return false;
  return text.length >= byteCount || Buffer.byteLength(text) >= byteCount;
}
