/**
 * Numbers the distinct keys of any number of columns from 0, in order of appearance. Each column numbers its own values,
 * and the pairs of those numbers are numbered in turn, so no key is ever built as an object or a string.
 */
import type { ValueType, Vector } from '@syndrdb/model';
import { withRoom } from '../kernels/vectors.ts';
import { ABSENT } from './number-table.ts';
import { ValueIds } from './value-ids.ts';

export class KeyTable {
  readonly #types: readonly ValueType[];
  readonly #columns: readonly ValueIds[];
  readonly #pairs: readonly ValueIds[];
  #ids = new Int32Array(0);
  #nextIds = new Int32Array(0);

  /** With no columns there is one key, from the start. */
  constructor(types: readonly ValueType[]) {
    this.#types = types;
    this.#columns = types.map(() => new ValueIds());
    this.#pairs = types.slice(1).map(() => new ValueIds());
  }

  get size(): number {
    return (this.#pairs.at(-1) ?? this.#columns.at(0))?.size ?? 1;
  }

  get bytes(): number {
    return [...this.#columns, ...this.#pairs].reduce((total, ids) => total + ids.bytes, 0);
  }

  /** The ids of the first `count` keys, new ones included. The next call overwrites them. */
  intern(keys: readonly Vector[], count: number): Int32Array {
    return this.#idsOf(keys, count, true);
  }

  /** The same, with `ABSENT` for new ones. */
  find(keys: readonly Vector[], count: number): Int32Array {
    return this.#idsOf(keys, count, false);
  }

  #idsOf(keys: readonly Vector[], count: number, adds: boolean): Int32Array {
    this.#ids = withRoom(this.#ids, count);
    const ids = this.#ids.subarray(0, count);
    this.#columns[0]?.identify(keys[0], this.#types[0], adds, ids);
    for (let position = 1; position < keys.length; position++) {
      this.#nextIds = withRoom(this.#nextIds, count);
      this.#columns[position].identify(keys[position], this.#types[position], adds, this.#nextIds.subarray(0, count));
      pairUp(this.#pairs[position - 1], ids, this.#nextIds, adds);
    }
    return ids;
  }
}

/** The number of a pair is small when both ids are, and exact for more ids than `OPERATOR_BYTES_MAX` can hold. */
function pairUp(pairs: ValueIds, ids: Int32Array, nextIds: Int32Array, adds: boolean): void {
  for (let row = 0; row < ids.length; row++) {
    const first = ids[row];
    const second = nextIds[row];
    const greater = Math.max(first, second);
    const pair = greater * greater + greater + first - second;
    ids[row] = first === ABSENT || second === ABSENT ? ABSENT : pairs.idOfNumber(pair, adds);
  }
}

/** Where each id from `firstNewId` up first appears. */
export function firstAppearances(ids: Int32Array, firstNewId: number, newCount: number): Int32Array {
  const indexes = new Int32Array(newCount);
  for (let index = 0, found = 0; found < newCount; index++) {
    if (ids[index] === firstNewId + found) indexes[found++] = index;
  }
  return indexes;
}
