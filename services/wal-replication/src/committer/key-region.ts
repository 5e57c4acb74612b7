/** A footprint, arranged for asking whether it holds a key. */
import { compareKeys, firstEndingAfter, isInRanges, type Key, type KeyRange } from '@syndrdb/model';
import type { Footprint } from '@syndrdb/protocol';

/** Ascending and disjoint, covering the same keys. */
function merged(ranges: readonly KeyRange[]): KeyRange[] {
  const result: KeyRange[] = [];
  for (const range of ranges.toSorted((left, right) => compareKeys(left.start, right.start))) {
    const last = result.at(-1);
    if (!last || last.end < range.start) result.push(range);
    else if (last.end < range.end) result[result.length - 1] = { start: last.start, end: range.end };
  }
  return result;
}

export class KeyRegion {
  readonly #keys: ReadonlySet<Key>;
  readonly #ranges: readonly KeyRange[];

  constructor({ keys, ranges }: Footprint) {
    this.#keys = new Set(keys);
    this.#ranges = merged(ranges);
  }

  has(key: Key): boolean {
    return this.#keys.has(key) || isInRanges(this.#ranges, key);
  }

  overlaps(other: KeyRegion): boolean {
    const meets = ({ start, end }: KeyRange): boolean => (firstEndingAfter(other.#ranges, start)?.start ?? end) < end;
    return this.#ranges.some(meets) || this.#hasAKeyOf(other) || other.#hasAKeyOf(this);
  }

  #hasAKeyOf(other: KeyRegion): boolean {
    for (const key of other.#keys) if (this.has(key)) return true;
    return false;
  }
}
