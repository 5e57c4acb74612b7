/**
 * Numbers the distinct keys of any number of columns from 0, in order of appearance. Each column numbers its own values,
 * and the pairs of those numbers are numbered in turn, so no key is ever built as an object or a string.
 */
import { BATCH_ROWS_MAX, type ValueType, type Vector } from '@syndrdb/model';
import { ABSENT, ValueIds } from './value-ids.ts';

/** More than a table can hold within `OPERATOR_BYTES_MAX`, and its square is still a safe integer. */
const ID_LIMIT = 2 ** 26;
const ZEROS = new Int32Array(BATCH_ROWS_MAX);

export class KeyTable {
  readonly #types: readonly ValueType[];
  readonly #columns: readonly ValueIds[];
  readonly #pairs: readonly ValueIds[];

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

  /** The ids of the first `count` keys, new ones included. */
  intern(keys: readonly Vector[], count: number): Int32Array {
    return this.#idsOf(keys, count, true);
  }

  /** The same, with `ABSENT` for new ones. */
  find(keys: readonly Vector[], count: number): Int32Array {
    return this.#idsOf(keys, count, false);
  }

  #idsOf(keys: readonly Vector[], count: number, adds: boolean): Int32Array {
    if (keys.length === 0) return ZEROS.subarray(0, count);
    const ids = this.#columns[0].idsOf(keys[0], this.#types[0], count, adds);
    for (let position = 1; position < keys.length; position++) {
      const nextIds = this.#columns[position].idsOf(keys[position], this.#types[position], count, adds);
      pairUp(this.#pairs[position - 1], ids, nextIds, adds);
    }
    return ids;
  }
}

function pairUp(pairs: ValueIds, ids: Int32Array, nextIds: Int32Array, adds: boolean): void {
  for (let row = 0; row < ids.length; row++) {
    const isAbsent = ids[row] === ABSENT || nextIds[row] === ABSENT;
    ids[row] = isAbsent ? ABSENT : pairs.idOfNumber(ids[row] * ID_LIMIT + nextIds[row], adds);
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
