/** The store as of one checkpoint. Whatever it hands out has matched its checksum. */
import { crc32 } from 'node:zlib';
import { crc32OfKey, DOCUMENT_ID_BYTES, databaseIdOf, documentIdOf, type Key, type KeyRange } from '@syndrdb/model';
import { DatabaseError } from '@syndrdb/protocol';
import type { RootDatabase, Transaction } from 'lmdb';
import { CHECKSUM_BYTES } from './store-writer.ts';

const NO_BYTES = Buffer.alloc(0);
const VIEW_BYTES_MAX = 1024;

/** Returns whether to go on. `value` is valid only until the next read. */
export type Visitor = (key: Key, value: Buffer) => boolean;

/** Hears of a damaged entry, in place of the scan failing. Returns whether to go on. */
export type DamageListener = (key: Key) => boolean;

export function passOver(): boolean {
  return true;
}

/** The library hands out every small value in one buffer, so a view of each length is made only once. */
const views = { of: NO_BYTES as Buffer, byLength: [] as Buffer[] };

function startOf(stored: Buffer, length: number): Buffer {
  if (length >= VIEW_BYTES_MAX) return stored.subarray(0, length);
  if (views.of !== stored) Object.assign(views, { of: stored, byLength: new Array(VIEW_BYTES_MAX) });
  views.byLength[length] ??= stored.subarray(0, length);
  return views.byLength[length];
}

/** Undefined if the entry is damaged. */
function checkedValue(key: Key, stored: Buffer): Buffer | undefined {
  const length = stored.length - CHECKSUM_BYTES;
  if (length < 0) return undefined;
  const value = startOf(stored, length);
  const checksum = stored[length] | (stored[length + 1] << 8) | (stored[length + 2] << 16) | (stored[length + 3] << 24);
  return crc32(value, crc32OfKey(key)) === checksum >>> 0 ? value : undefined;
}

export class StoreReader {
  readonly #db: RootDatabase<Buffer, Key>;
  readonly #path: string;
  readonly #onClose: () => void;
  readonly #options: { readonly transaction: Transaction };
  /** Until the store is next written, the library's own transaction sees the same, and only that one reuses its cursor. */
  isLatest = true;

  constructor(db: RootDatabase<Buffer, Key>, path: string, onClose: () => void) {
    db.resetReadTxn();
    this.#db = db;
    this.#path = path;
    this.#onClose = onClose;
    this.#options = { transaction: db.useReadTransaction() };
  }

  /** Valid only until the next read of the store. */
  get(key: Key): Buffer | undefined {
    const stored = this.#db.get(key, this.#options);
    return stored && (checkedValue(key, stored) ?? this.refuse(key));
  }

  /** Returns whether it reached the end of the range. */
  scan({ start, end }: KeyRange, reverse: boolean, visit: Visitor, onDamage?: DamageListener): boolean {
    const transaction = this.isLatest ? undefined : this.#options.transaction;
    const range = reverse
      ? { start: end, end: start, reverse, exclusiveStart: true, inclusiveEnd: true, transaction }
      : { start, end, transaction };
    for (const { key, value: stored } of this.#db.getRange(range)) {
      const value = checkedValue(key, stored);
      if (!(value ? visit(key, value) : (onDamage?.(key) ?? this.refuse(key)))) return false;
    }
    return true;
  }

  close(): void {
    this.#options.transaction.done();
    this.#onClose();
  }

  /** Fails the read of a damaged entry. */
  refuse(key: Key): never {
    const isOfDocument = key.length > DOCUMENT_ID_BYTES && databaseIdOf(key) !== 0;
    const what = isOfDocument ? `document ${documentIdOf(key)}, or an index entry for it,` : 'a record of the node';
    throw new DatabaseError(
      'ERR_DATA_DAMAGED',
      `${this.#path} is damaged: ${what} does not match its checksum. Restore from a backup; in a cluster, replace that storage node`,
    );
  }
}
