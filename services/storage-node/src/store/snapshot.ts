/** The node's data at one version: memtables, newest first, over a reader of the checkpoint beneath them. */
import type { Catalog, Key, KeyRange, Mutation } from '@syndrdb/model';
import { hasCode, type Version } from '@syndrdb/protocol';
import type { Memtable } from './memtable.ts';
import type { DamageListener, StoreReader, Visitor } from './store-reader.ts';

export const DAMAGED = Symbol('damaged');

export function keyAfter(key: Key): Key {
  return `${key}\x00`;
}

/** What is left of a range once a scan has passed `key`. */
export function rangeBeyond({ start, end }: KeyRange, key: Key, reverse: boolean): KeyRange {
  return reverse ? { start, end: key } : { start: keyAfter(key), end };
}

export class Snapshot {
  readonly version: Version;
  readonly catalog: Catalog;
  readonly #memtables: readonly Memtable[];
  readonly #reader: StoreReader;

  constructor(version: Version, catalog: Catalog, memtables: readonly Memtable[], reader: StoreReader) {
    this.version = version;
    this.catalog = catalog;
    this.#memtables = memtables;
    this.#reader = reader;
  }

  /** Valid only until the next read. */
  get(key: Key): Buffer | undefined {
    for (const memtable of this.#memtables) {
      const value = memtable.get(key, this.version);
      if (value !== undefined) return value ?? undefined;
    }
    return this.#reader.get(key);
  }

  /** As `get`, for work that can go on without the value. */
  getOrDamaged(key: Key): Buffer | typeof DAMAGED | undefined {
    try {
      return this.get(key);
    } catch (error) {
      if (hasCode(error, 'ERR_DATA_DAMAGED')) return DAMAGED;
      throw error;
    }
  }

  /** Synchronous, so a long scan is a series of short ones. Returns whether it reached the end of the range. */
  scan(range: KeyRange, reverse: boolean, visit: Visitor, onDamage?: DamageListener): boolean {
    if (range.start >= range.end) return true;
    let next = this.#firstRevision(range, reverse);
    const visitNext = (revision: Mutation): boolean => {
      next = this.#firstRevision(rangeBeyond(range, revision.key, reverse), reverse);
      return revision.value === null || visit(revision.key, revision.value);
    };
    // A damaged entry has no value, and matters only if no revision replaces it.
    const visitStored = (key: Key, value?: Buffer): boolean => {
      while (next && (reverse ? next.key >= key : next.key <= key)) {
        const isReplaced = next.key === key;
        if (!visitNext(next)) return false;
        if (isReplaced) return true;
      }
      return value ? visit(key, value) : (onDamage?.(key) ?? this.#reader.refuse(key));
    };
    if (!this.#reader.scan(range, reverse, next ? visitStored : visit, next ? visitStored : onDamage)) return false;
    while (next) if (!visitNext(next)) return false;
    return true;
  }

  #firstRevision(range: KeyRange, reverse: boolean): Mutation | undefined {
    let first: Mutation | undefined;
    for (const memtable of this.#memtables) {
      const candidate = memtable.first(range, reverse, this.version);
      if (candidate && (!first || (reverse ? candidate.key > first.key : candidate.key < first.key))) first = candidate;
    }
    return first;
  }
}
