/** Numbers the distinct values of one column from 0, in order of appearance. NULL is a value like any other. */
import { DictionaryVector, NumberVector, type Value, type ValueType, type Vector } from '@syndrdb/model';
import { matchKey } from '../expressions/comparison.ts';
import { bytesOfValue } from '../memory/budget.ts';
import { hashNumber } from './hash.ts';

export const ABSENT = -1;

const UNSEEN = -2;
const INITIAL_BUCKET_BITS = 2;
const MAP_ENTRY_BYTES = 40;

export class ValueIds {
  size = 0;
  /** Open addressing, for numbers. A bucket is a key and then its id + 1, side by side to share a cache line. */
  #buckets = new Float64Array(2 << INITIAL_BUCKET_BITS);
  #shift = 32 - INITIAL_BUCKET_BITS;
  #numberCount = 0;
  #nullId = ABSENT;
  readonly #others = new Map<Value, number>();
  #otherBytes = 0;

  get bytes(): number {
    return this.#buckets.byteLength + this.#otherBytes;
  }

  /** The ids of the first `count` values. A new value gets the next id if `adds`, and is `ABSENT` otherwise. */
  idsOf(vector: Vector, type: ValueType, count: number, adds: boolean): Int32Array {
    const ids = new Int32Array(count);
    if (vector instanceof NumberVector) this.#idsOfNumbers(vector.numbers, adds, ids);
    else if (vector instanceof DictionaryVector) this.#idsOfCodes(vector, type, adds, ids);
    else for (let row = 0; row < count; row++) ids[row] = this.#idOf(matchKey(vector.get(row), type), adds);
    return ids;
  }

  idOfNumber(number: number, adds: boolean): number {
    const buckets = this.#buckets;
    const mask = buckets.length - 1;
    let at = (hashNumber(number) >>> this.#shift) << 1;
    for (; buckets[at + 1] !== 0; at = (at + 2) & mask) if (buckets[at] === number) return (buckets[at + 1] | 0) - 1;
    return adds ? this.#addNumber(number, at) : ABSENT;
  }

  #idsOfNumbers(numbers: Float64Array, adds: boolean, ids: Int32Array): void {
    for (let row = 0; row < ids.length; row++) {
      const number = numbers[row];
      ids[row] = Number.isNaN(number) ? this.#idOfNull(adds) : this.idOfNumber(number, adds);
    }
  }

  #idsOfCodes({ codes, entries }: DictionaryVector, type: ValueType, adds: boolean, ids: Int32Array): void {
    const idByCode = new Int32Array(entries.length).fill(UNSEEN);
    for (let row = 0; row < ids.length; row++) {
      const code = codes[row];
      if (idByCode[code] === UNSEEN) idByCode[code] = this.#idOf(matchKey(entries[code], type), adds);
      ids[row] = idByCode[code];
    }
  }

  #idOfNull(adds: boolean): number {
    if (adds && this.#nullId === ABSENT) this.#nullId = this.size++;
    return this.#nullId;
  }

  #idOf(key: Value, adds: boolean): number {
    if (typeof key === 'number') return this.idOfNumber(key, adds);
    if (key === null) return this.#idOfNull(adds);
    const id = this.#others.get(key);
    if (id !== undefined || !adds) return id ?? ABSENT;
    this.#others.set(key, this.size);
    this.#otherBytes += MAP_ENTRY_BYTES + bytesOfValue(key);
    return this.size++;
  }

  #addNumber(number: number, at: number): number {
    this.#buckets[at] = number;
    this.#buckets[at + 1] = ++this.size;
    if (++this.#numberCount * 4 > this.#buckets.length) this.#grow();
    return this.size - 1;
  }

  /** Buckets go by the hash's high bits, so this reads and writes both tables from front to back. */
  #grow(): void {
    const old = this.#buckets;
    const buckets = new Float64Array(2 * old.length);
    const shift = --this.#shift;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let at = (hashNumber(old[from]) >>> shift) << 1;
      while (buckets[at + 1] !== 0) at = (at + 2) & (buckets.length - 1);
      buckets[at] = old[from];
      buckets[at + 1] = old[from + 1];
    }
    this.#buckets = buckets;
  }
}
