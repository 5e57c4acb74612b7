/**
 * Writes checkpoints to LMDB on a thread of their own. The library's own asynchronous writes would need a whole
 * checkpoint queued in one turn of the event loop; here it passes in pieces through one shared buffer, and is committed
 * as one transaction.
 */
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import type { Mutation } from '@syndrdb/model';
import type { Pacer } from '@syndrdb/runtime';

/** Each stored value ends with the CRC-32 of its key and of the rest of itself, since LMDB has no checksums. */
export const CHECKSUM_BYTES = 4;

const PIECE_BYTES = 1024 * 1024;
const ENTRY_HEADER_BYTES = 6;
const DELETED = -1;
const ENTRIES_PER_PACE_CHECK = 256;
const EXIT_WAIT_MS = 10_000;

/** The length of a piece in the shared buffer, a piece too large for that, or the end. The thread answers each. */
type Message = number | Uint8Array | 'commit';

/** It is text so that it needs no file of its own, in the bundle or under test. */
const THREAD_SOURCE = `
  const { on } = require('node:events');
  const { parentPort, workerData } = require('node:worker_threads');
  const { crc32 } = require('node:zlib');
  const db = require(workerData.library).open({ ...workerData.options, keyEncoding: 'binary', encoding: 'binary' });
  // The library cannot read shared memory, so each piece is copied out of it.
  const [shared, own] = [Buffer.from(workerData.shared), Buffer.alloc(${PIECE_BYTES})];
  const messages = on(parentPort, 'message');
  let message;
  const receive = async () => (message = (await messages.next()).value[0]);

  // Asked here, since by the time that the failure is heard of, some space may have been freed.
  function freeBytes() {
    try {
      const { bavail, blocks, bsize } = require('node:fs').statfsSync(require('node:path').dirname(workerData.options.path));
      return blocks > 0 ? bavail * bsize : undefined;
    } catch {
      return undefined;
    }
  }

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

  async function writePieces() {
    for (; message !== 'commit'; await receive()) {
      if (message === 'close') throw new Error('the checkpoint was abandoned');
      write(typeof message === 'number' ? own.subarray(0, shared.copy(own, 0, 0, message)) : Buffer.from(message.buffer));
      parentPort.postMessage(null);
    }
  }

  (async () => {
    while (message !== 'close' && (await receive()) !== 'close') {
      try {
        await db.transactionSync(writePieces);
        parentPort.postMessage(null);
      } catch (error) {
        parentPort.postMessage({ message: error.message, code: error.code, freeBytes: freeBytes() });
      }
    }
    Atomics.store(workerData.hasStopped, 0, 1);
    Atomics.notify(workerData.hasStopped, 0);
    await db.close();
    parentPort.close();
  })();`;

function sizeOf({ key, value }: Mutation): number {
  return ENTRY_HEADER_BYTES + key.length + (value?.length ?? 0) + CHECKSUM_BYTES;
}

function writeEntry(piece: Buffer, at: number, { key, value }: Mutation): Buffer {
  piece.writeInt32LE(value?.length ?? DELETED, piece.writeUInt16LE(key.length, at));
  piece.write(key, at + ENTRY_HEADER_BYTES, 'latin1');
  if (value) piece.set(value, at + ENTRY_HEADER_BYTES + key.length);
  return piece;
}

export class StoreWriter {
  readonly #shared = Buffer.from(new SharedArrayBuffer(PIECE_BYTES));
  readonly #hasStopped = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  readonly #thread: Worker;
  readonly #exited: Promise<unknown>;

  constructor(options: object, onFatal: (error: Error) => void) {
    const library = createRequire(import.meta.url).resolve('lmdb');
    const workerData = { library, options, shared: this.#shared.buffer, hasStopped: this.#hasStopped };
    this.#thread = new Worker(THREAD_SOURCE, { eval: true, execArgv: [], workerData });
    this.#thread.on('error', onFatal);
    this.#exited = new Promise((resolve) => this.#thread.once('exit', resolve));
  }

  /** All or nothing, and on disk when it resolves. One call at a time. */
  async commit(mutations: Iterable<Mutation>, pacer: Pacer): Promise<void> {
    // It stays on after a failure, which may have left the transaction open.
    process.off('exit', this.#stopThread).on('exit', this.#stopThread);
    await this.#send(mutations, pacer);
    await this.#ask('commit');
    process.off('exit', this.#stopThread);
  }

  async close(): Promise<void> {
    this.#thread.postMessage('close');
    await this.#exited;
    process.off('exit', this.#stopThread);
  }

  /** A thread that is ended inside a transaction waits for its own lock, and the process would never exit. */
  readonly #stopThread = (): void => {
    this.#thread.postMessage('close');
    Atomics.wait(this.#hasStopped, 0, 0, EXIT_WAIT_MS);
  };

  async #send(mutations: Iterable<Mutation>, pacer: Pacer): Promise<void> {
    let [length, count] = [0, 0];
    for (const mutation of mutations) {
      const size = sizeOf(mutation);
      if (length > 0 && length + size > PIECE_BYTES) {
        await this.#ask(length);
        length = 0;
      }
      if (size > PIECE_BYTES) await this.#ask(writeEntry(Buffer.allocUnsafeSlow(size), 0, mutation));
      else {
        writeEntry(this.#shared, length, mutation);
        length += size;
      }
      if (++count % ENTRIES_PER_PACE_CHECK === 0 && pacer.isDue()) await pacer.pause();
    }
    await this.#ask(length);
  }

  /** A buffer is copied, not transferred: once any has been detached, V8 checks for that in every loop over a typed array. */
  async #ask(message: Message): Promise<void> {
    this.#thread.postMessage(message);
    const [failure] = await once(this.#thread, 'message');
    if (failure) throw Object.assign(new Error(failure.message), { code: failure.code, freeBytes: failure.freeBytes });
  }
}
