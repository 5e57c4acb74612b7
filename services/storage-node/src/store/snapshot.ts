/** The node's data at one version: memtables, newest first, over a reader of the checkpoint beneath them. */
import type { Catalog, Key, KeyRange, Mutation } from '@syndrdb/model';
import type { Version } from '@syndrdb/protocol';
import type { Memtable } from './memtable.ts';
import type { DamageListener, StoreReader, Visitor } from './store-reader.ts';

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

  /** Synchronous, so a long scan is a series of short ones. Returns whether it reached the end of the range. */
  scan(range: KeyRange, reverse: boolean, visit: Visitor, onDamage?: DamageListener): boolean {
    if (range.start >= range.end) return true;
    let next = this.#firstRevision(range, reverse);
    const visitNext = (revision: Mutation): boolean => {
      next = this.#firstRevision(rangeBeyond(range, revision.key, reverse), reverse);
      return revision.value === null || visit(revision.key, revision.value);
    };
    const visitStored: Visitor = (key, value) => {
      while (next && (reverse ? next.key >= key : next.key <= key)) {
        const isReplaced = next.key === key;
        if (!visitNext(next)) return false;
        if (isReplaced) return true;
      }
      return visit(key, value);
    };
    if (!this.#reader.scan(range, reverse, next ? visitStored : visit, onDamage)) return false;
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
