/** The keys and ranges that a transaction has read, which must not have changed when it commits. */
import { type Key, type KeyRange, keySpaceOf, prefixRange } from '@syndrdb/model';
import type { Footprint } from '@syndrdb/protocol';

/** Past this much, the set grows by whole bundles and indexes: more conflicts, but bounded memory. */
const DETAIL_BYTES_MAX = 8 * 1024 * 1024;
const ENTRY_OVERHEAD_BYTES = 48;

export class ReadSet {
  readonly #keys = new Set<Key>();
  readonly #ranges = new Map<string, KeyRange>();
  #detailBytes = 0;

  addKey(key: Key): void {
    if (this.#keys.has(key)) return;
    if (this.#hasRoomFor(key.length)) this.#keys.add(key);
    else this.addSpace(keySpaceOf(key));
  }

  addRange(range: KeyRange): void {
    if (range.isPoint) {
      this.addKey(range.start);
      return;
    }
    const identity = `${range.start.length} ${range.start}${range.end}`;
    if (this.#ranges.has(identity)) return;
    if (this.#hasRoomFor(2 * identity.length)) this.#ranges.set(identity, range);
    else this.addSpace(keySpaceOf(range.start));
  }

  addSpace(space: Key): void {
    if (!this.#ranges.has(space)) this.#ranges.set(space, prefixRange(space));
  }

  addFootprint({ keys, ranges }: Footprint): void {
    for (const key of keys) this.addKey(key);
    for (const range of ranges) this.addRange(range);
  }

  footprint(): Footprint {
    return { keys: [...this.#keys], ranges: [...this.#ranges.values()] };
  }

  #hasRoomFor(bytes: number): boolean {
    if (this.#detailBytes >= DETAIL_BYTES_MAX) return false;
    this.#detailBytes += bytes + ENTRY_OVERHEAD_BYTES;
    return true;
  }
}
