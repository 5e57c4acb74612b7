/**
 * Log records as stream messages. A record too large for one message spans several, and counts only with its last.
 *
 * The stream always holds a whole history from some genesis or catalog record on: those are where it is trimmed, and
 * where a reader that knows nothing can start.
 */
import { chainFault, type LogRecord, readRecord } from '@syndrdb/protocol/log';
import { StartupError } from '@syndrdb/runtime';
import type { Stream, StreamMessage } from '@syndrdb/runtime/nats';

export const STREAM_NAME = 'SYNDRDB_LOG';

/** NATS takes 1 MiB by default, headers included. */
const PART_BYTES_MAX = 896 * 1024;
/** The record's checksum, the part's number, and the number of parts. */
const PART_HEADER_BYTES = 8;

export interface StoredRecord {
  readonly record: LogRecord;
  readonly firstSequence: number;
  /** Whether the reader has seen nothing of the log directly before it. */
  readonly isStart: boolean;
}

export type ChainHead = Pick<LogRecord, 'clusterId' | 'checksum' | 'version' | 'epoch'>;

export function* messagesOf({ bytes, checksum }: LogRecord): Iterable<Buffer> {
  const partCount = Math.ceil(bytes.length / PART_BYTES_MAX);
  for (let part = 0; part < partCount; part++) {
    const header = Buffer.allocUnsafe(PART_HEADER_BYTES);
    header.writeUInt16LE(partCount, header.writeUInt16LE(part, header.writeUInt32LE(checksum)));
    yield Buffer.concat([header, bytes.subarray(part * PART_BYTES_MAX, (part + 1) * PART_BYTES_MAX)]);
  }
}

export function isBoundary({ type }: LogRecord): boolean {
  return type === 'genesis' || type === 'catalog';
}

function damaged(fault: string): StartupError {
  return new StartupError(`the log in NATS cannot be used: ${fault}`);
}

function unreadable(sequence: number): StartupError {
  return damaged(`message ${sequence} is damaged: restore from a backup`);
}

/** Puts records together again, and checks that they form one unbroken chain. */
export class ChainReader {
  /** Of the last message taken, whether or not it completed a record. */
  sequence: number;
  head?: ChainHead;
  readonly #stream: Stream;
  #parts: Buffer[] = [];

  constructor(stream: Stream, sequence = 0) {
    this.#stream = stream;
    this.sequence = sequence;
  }

  /** Takes what `Stream.read` yields. Fails if NATS has lost or changed messages. */
  async accept(message: StreamMessage | undefined): Promise<StoredRecord | undefined> {
    if (message?.sequence !== this.sequence + 1) await this.#checkContinuity(message);
    if (!message) return undefined;
    const { sequence, data } = message;
    if (data.length < PART_HEADER_BYTES) throw unreadable(sequence);
    const [part, partCount] = [data.readUInt16LE(4), data.readUInt16LE(6)];
    this.sequence = sequence;
    // A first part also ends a record that its writer never finished.
    if (part === 0) this.#parts = [];
    if (part === this.#parts.length) this.#parts.push(data.subarray(PART_HEADER_BYTES));
    if (part + 1 < partCount || (!this.head && this.#parts.length < partCount)) return undefined;

    const record = readRecord(this.#parts.length === 1 ? this.#parts[0] : Buffer.concat(this.#parts), 0);
    this.#parts = [];
    if (!record) throw unreadable(sequence);
    const fault = chainFault(this.head, record);
    if (fault) throw damaged(`at message ${sequence}, ${fault}`);
    const isStart = !this.head;
    if (isStart && !isBoundary(record)) return undefined;
    this.advance(record, sequence);
    return { record, firstSequence: sequence - partCount + 1, isStart };
  }

  /** Also for a record that this process wrote itself. */
  advance({ clusterId, checksum, version, epoch }: LogRecord, lastSequence: number): void {
    this.head = { clusterId, checksum, version, epoch };
    this.sequence = lastSequence;
  }

  /** Messages may be missing only because the start of the stream was trimmed. */
  async #checkContinuity(message: StreamMessage | undefined): Promise<void> {
    const state = await this.#stream.state().catch(() => undefined);
    if (state && state.lastSequence < this.sequence) {
      throw damaged(
        `it ends at message ${state.lastSequence}, but it had ${this.sequence}: NATS has lost messages; restore its files or a backup`,
      );
    }
    if (!message) return;
    if (this.head && message.isAfterHole) {
      throw damaged(
        `messages ${this.sequence + 1} to ${message.sequence - 1} are missing: restore the files of NATS, or a backup`,
      );
    }
    this.head = undefined;
    this.#parts = [];
  }
}
