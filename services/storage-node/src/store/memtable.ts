/**
 * What was applied since a checkpoint, sorted by key. Each key has a chain of revisions, newest first: a reader at a
 * version takes the first one that is not later, so one list serves every snapshot. All of it lies outside the heap.
 */
import { type Key, type KeyRange, keyAfterPrefix, keySpaceOf, type Mutation } from '@syndrdb/model';
import type { Version } from '@syndrdb/protocol';
import { grownBytes } from './growth.ts';
import { NO_NODE, SortedKeys } from './sorted-keys.ts';
import { ValueArena } from './value-arena.ts';

/** A revision is four numbers of one array, and is known by the position of the first. */
const [VERSION, OLDER, ADDRESS, LENGTH, REVISION_CELLS] = [0, 1, 2, 3, 4];
const NO_REVISION = 0;
const DELETED = -1;
const NO_BYTES = Buffer.alloc(0);

export interface Revision extends Mutation {
  readonly version: Version;
}

export class Memtable {
  /** The number of each is its newest revision. */
  readonly #keys: SortedKeys;
  readonly #values: ValueArena;
  #revisions: Float64Array;
  #lastRevision = NO_REVISION;
  #valueBytes = 0;
  #isTakenOver = false;

  /** It takes over the memory of `retired`: fresh memory is slow to touch, and much of it sets off a full collection. */
  constructor(retired?: Memtable) {
    this.#keys = new SortedKeys(retired ? retired.#keys : undefined);
    this.#values = new ValueArena(retired ? retired.#values : undefined);
    this.#revisions = retired ? retired.#revisions : new Float64Array(16 * REVISION_CELLS);
    if (retired) retired.#isTakenOver = true;
  }

  get sizeBytes(): number {
    return this.#keys.sizeBytes + this.#lastRevision * Float64Array.BYTES_PER_ELEMENT + this.#valueBytes;
  }

  put(key: Key, value: Buffer | null, version: Version): void {
    this.#lastRevision += REVISION_CELLS;
    const revision = this.#lastRevision;
    if (revision === this.#revisions.length) {
      const longer = new Float64Array(new ArrayBuffer(grownBytes(this.#revisions.byteLength)));
      longer.set(this.#revisions);
      this.#revisions = longer;
    }
    const node = this.#keys.add(key);
    const revisions = this.#revisions;
    revisions[revision + VERSION] = version;
    revisions[revision + OLDER] = this.#keys.numberOf(node);
    revisions[revision + ADDRESS] = value?.length ? this.#values.add(value) : 0;
    revisions[revision + LENGTH] = value?.length ?? DELETED;
    this.#keys.setNumber(node, revision);
    this.#valueBytes += value?.length ?? 0;
  }

  /** Null if the key was deleted here, and undefined if it was not written here. */
  get(key: Key, version: Version): Buffer | null | undefined {
    this.#assertInUse();
    const node = this.#keys.find(key);
    const revision = node === NO_NODE ? NO_REVISION : this.#visibleAt(node, version);
    return revision === NO_REVISION ? undefined : this.#valueOf(revision);
  }

  /** The first revision visible at `version` with a key in the range; with `reverse`, the last. */
  first({ start, end }: KeyRange, reverse: boolean, version: Version): Mutation | undefined {
    this.#assertInUse();
    const keys = this.#keys;
    for (let node = reverse ? keys.before(end) : keys.atOrAfter(start); node !== NO_NODE; ) {
      const key = keys.keyOf(node);
      if (reverse ? key < start : key >= end) break;
      const revision = this.#visibleAt(node, version);
      if (revision !== NO_REVISION) return { key, value: this.#valueOf(revision) };
      node = reverse ? keys.before(key) : keys.next(node);
    }
    return undefined;
  }

  /** Every revision in the range that is later than `version`, in no promised order. Each is a copy, which pins no arena. */
  revisionsAfter({ start, end }: KeyRange, version: Version): Revision[] {
    const [keys, cells] = [this.#keys, this.#revisions];
    const found: Revision[] = [];
    const endNode = keys.atOrAfter(end);
    for (let node = start < end ? keys.atOrAfter(start) : endNode; node !== endNode; node = keys.next(node)) {
      const visible = this.#visibleAt(node, version);
      for (let revision = keys.numberOf(node); revision !== visible; revision = cells[revision + OLDER]) {
        const value = this.#valueOf(revision);
        found.push({ key: keys.keyOf(node), value: value && Buffer.from(value), version: cells[revision + VERSION] });
      }
    }
    return found;
  }

  /** In order of key, but for those in the `skipped` key spaces. Only for a memtable that is no longer written. */
  *newestRevisions(skipped: ReadonlySet<Key>): Iterable<Mutation> {
    const keys = this.#keys;
    for (let node = keys.first; node !== NO_NODE; ) {
      const key = keys.keyOf(node);
      const isSkipped = skipped.size > 0 && skipped.has(keySpaceOf(key));
      if (!isSkipped) yield { key, value: this.#valueOf(keys.numberOf(node)) };
      node = isSkipped ? keys.atOrAfter(keyAfterPrefix(keySpaceOf(key))) : keys.next(node);
    }
  }

  /** Those whose newest revision deletes them are left out. */
  keyCountIn({ start, end }: KeyRange): number {
    const [keys, endNode] = [this.#keys, this.#keys.atOrAfter(end)];
    let count = 0;
    for (let node = keys.atOrAfter(start); node !== endNode; node = keys.next(node))
      if (this.#revisions[keys.numberOf(node) + LENGTH] !== DELETED) count++;
    return count;
  }

  #assertInUse(): void {
    if (this.#isTakenOver) throw new Error('a memtable was read after another took over its memory');
  }

  #visibleAt(node: number, version: Version): number {
    const cells = this.#revisions;
    let revision = this.#keys.numberOf(node);
    while (revision !== NO_REVISION && cells[revision + VERSION] > version) revision = cells[revision + OLDER] | 0;
    return revision;
  }

  #valueOf(revision: number): Buffer | null {
    const length = this.#revisions[revision + LENGTH] | 0;
    if (length <= 0) return length === DELETED ? null : NO_BYTES;
    return this.#values.get(this.#revisions[revision + ADDRESS], length);
  }
}
