/**
 * Writes checkpoints to LMDB on a thread of their own. The library's own asynchronous writes would need a whole
 * checkpoint queued in one turn of the event loop; here it is sent in pieces, and committed as one transaction.
 */
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import type { Mutation } from '@syndrdb/model';
import type { Pacer } from '@syndrdb/runtime';

const PIECE_BYTES = 256 * 1024;
const ENTRY_HEADER_BYTES = 6;
const DELETED = -1;
/** Each stored value ends with the CRC-32 of its key and of the rest of itself, since LMDB has no checksums. */
export const CHECKSUM_BYTES = 4;

/** It is text so that it needs no file of its own, in the bundle or under test. */
const THREAD_SOURCE = `
  const { parentPort, workerData } = require('node:worker_threads');
  const { crc32 } = require('node:zlib');
  const db = require(workerData.library).open({ ...workerData.options, keyEncoding: 'binary', encoding: 'binary' });
  function write(piece) {
    for (let at = 0; at < piece.length; ) {
      const keyStart = at + ${ENTRY_HEADER_BYTES};
      const keyEnd = keyStart + piece.readUInt16LE(at);
      const valueLength = piece.readInt32LE(at + 2);
      const key = piece.subarray(keyStart, keyEnd);
      const valueEnd = keyEnd + Math.max(valueLength, 0);
      at = piece.writeUInt32LE(crc32(piece.subarray(keyStart, valueEnd)), valueEnd);
      if (valueLength === ${DELETED}) db.removeSync(key);
      else db.putSync(key, piece.subarray(keyEnd, at));
    }
  }
  const pieces = [];
  parentPort.on('message', (message) => {
    if (message === 'close') return db.close().then(() => parentPort.close());
    if (message !== 'commit') return pieces.push(Buffer.from(message.buffer, 0, message.length));
    try {
      db.transactionSync(() => pieces.forEach(write));
      parentPort.postMessage(null);
    } catch (error) {
      parentPort.postMessage({ message: error.message, code: error.code });
    }
    pieces.length = 0;
  });`;

export class StoreWriter {
  readonly #thread: Worker;
  readonly #exited: Promise<unknown>;

  constructor(options: object, onFatal: (error: Error) => void) {
    const library = createRequire(import.meta.url).resolve('lmdb');
    this.#thread = new Worker(THREAD_SOURCE, { eval: true, execArgv: [], workerData: { library, options } });
    this.#thread.on('error', onFatal);
    this.#exited = new Promise((resolve) => this.#thread.once('exit', resolve));
  }

  /** All or nothing, and on disk when it resolves. One call at a time. */
  async commit(mutations: Iterable<Mutation>, pacer: Pacer): Promise<void> {
    let piece = Buffer.allocUnsafeSlow(0);
    let length = 0;
    // Copied, not transferred: once any buffer has been detached, V8 checks for that in every loop over a typed array.
    const send = (): void => this.#thread.postMessage({ buffer: piece.buffer, length });
    for (const { key, value } of mutations) {
      const size = ENTRY_HEADER_BYTES + key.length + (value?.length ?? 0) + CHECKSUM_BYTES;
      if (length + size > piece.length) {
        if (length > 0) send();
        if (piece.length !== Math.max(size, PIECE_BYTES)) piece = Buffer.allocUnsafeSlow(Math.max(size, PIECE_BYTES));
        length = 0;
        if (pacer.isDue()) await pacer.pause();
      }
      piece.writeInt32LE(value?.length ?? DELETED, piece.writeUInt16LE(key.length, length));
      piece.write(key, length + ENTRY_HEADER_BYTES, 'latin1');
      if (value) piece.set(value, length + ENTRY_HEADER_BYTES + key.length);
      length += size;
    }
    if (length > 0) send();
    this.#thread.postMessage('commit');
    const [failure] = await once(this.#thread, 'message');
    if (failure) throw Object.assign(new Error(failure.message), { code: failure.code });
  }

  async close(): Promise<void> {
    this.#thread.postMessage('close');
    await this.#exited;
  }
}
