/**
 * A map from doubles to ids. Whole numbers near zero, as most keys are, index an array directly while it would be dense
 * enough to pay; all others go to a hash table with open addressing. Both hold an id plus one, so that zero is vacant.
 */
import { hashNumber } from './hash.ts';

export const ABSENT = -1;

const BUCKET_BITS_MIN = 2;
/** The array may be this long, or this many times the number of keys, which is what their buckets would take. */
const DIRECT_LENGTH_FREE = 4096;
const DIRECT_LENGTH_PER_KEY = 8;
const NO_ENTRIES = new Int32Array(0);

function isIndexBelow(key: number, length: number): boolean {
  return (key | 0) === key && key >= 0 && key < length;
}

export class NumberTable {
  #direct = NO_ENTRIES;
  /** Each key is followed by its entry, so that the two share a cache line. At most half are taken. */
  #buckets = new Float64Array(2 << BUCKET_BITS_MIN);
  #shift = 32 - BUCKET_BITS_MIN;
  #count = 0;
  #hashedCount = 0;

  get bytes(): number {
    return this.#direct.byteLength + this.#buckets.byteLength;
  }

  get(key: number): number {
    const direct = this.#direct;
    return (isIndexBelow(key, direct.length) ? direct[key | 0] : this.#buckets[this.#bucketOf(key) + 1] | 0) - 1;
  }

  /** Fills `ids` from `start` on, and stops at the first key that is absent, or NaN. Returns where it stopped. */
  getWhileKnown(keys: Float64Array, ids: Int32Array, start: number): number {
    const direct = this.#direct;
    const buckets = this.#buckets;
    let row = start;
    for (; row < ids.length; row++) {
      const key = keys[row];
      const entry = isIndexBelow(key, direct.length) ? direct[key | 0] : buckets[this.#bucketOf(key) + 1] | 0;
      if (entry === 0) break;
      ids[row] = entry - 1;
    }
    return row;
  }

  /** The key is new. */
  add(key: number, id: number): void {
    this.#count++;
    this.#place(key, id + 1);
    if (4 * this.#hashedCount > this.#buckets.length) this.#grow();
  }

  /** The key's bucket, or the vacant one that it would take. */
  #bucketOf(key: number): number {
    const buckets = this.#buckets;
    let at = (hashNumber(key) >>> this.#shift) << 1;
    while (buckets[at + 1] !== 0 && buckets[at] !== key) at = (at + 2) & (buckets.length - 1);
    return at;
  }

  #place(key: number, entry: number): void {
    if (isIndexBelow(key, this.#direct.length)) {
      this.#direct[key | 0] = entry;
      return;
    }
    const at = this.#bucketOf(key);
    this.#buckets[at] = key;
    this.#buckets[at + 1] = entry;
    this.#hashedCount++;
  }

  /** Lengthens the array if that takes most of the hashed keys, and otherwise doubles the buckets. */
  #grow(): void {
    const old = this.#buckets;
    const lengthMax = Math.max(DIRECT_LENGTH_FREE, DIRECT_LENGTH_PER_KEY * this.#count);
    let [nearCount, nearMax] = [0, 0];
    for (let at = 0; at < old.length; at += 2) {
      if (old[at + 1] === 0 || !isIndexBelow(old[at], lengthMax)) continue;
      nearCount++;
      nearMax = Math.max(nearMax, old[at]);
    }
    if (2 * nearCount > this.#hashedCount) {
      const direct = new Int32Array(2 ** (32 - Math.clz32(nearMax)));
      direct.set(this.#direct);
      this.#direct = direct;
    } else {
      this.#shift--;
    }
    this.#buckets = new Float64Array(2 << (32 - this.#shift));
    this.#hashedCount = 0;
    for (let at = 0; at < old.length; at += 2) if (old[at + 1] !== 0) this.#place(old[at], old[at + 1]);
  }
}
