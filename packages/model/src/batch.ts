/**
 * Rows move between operators, and between services, in batches of columns. Batches and vectors are immutable, so a
 * cached page's columns are handed out without a copy, and a filter only narrows the list of rows.
 */
import type { Value } from './value.ts';

export const BATCH_ROWS_MAX = 4096;

/** No value is below the first or above the second, in the order of numbers or of strings. */
export type Extremes = readonly [least: Value, greatest: Value];

export interface Vector {
  /** A page's columns know them, so that a comparison can pass over the whole page. */
  readonly extremes?: Extremes;
  /** No string is longer. A vector that can hold no long one may leave it out. */
  readonly longest?: number;
  get(row: number): Value;
}

function longestOf(values: readonly Value[]): number {
  let longest = 0;
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if (typeof value === 'string' && value.length > longest) longest = value.length;
  }
  return longest;
}

/** Any values. */
export class ValueVector implements Vector {
  readonly values: readonly Value[];

  readonly extremes?: Extremes;
  #longest?: number;

  constructor(values: readonly Value[], extremes?: Extremes) {
    this.extremes = extremes;
    this.values = values;
  }

  get longest(): number {
    this.#longest ??= longestOf(this.values);
    return this.#longest;
  }

  get(row: number): Value {
    return this.values[row];
  }
}

/** Floats, safe integers, dates or times. No value is NaN, so NaN stands for NULL. */
export class NumberVector implements Vector {
  readonly numbers: Float64Array;

  readonly extremes?: Extremes;

  constructor(numbers: Float64Array, extremes?: Extremes) {
    this.extremes = extremes;
    this.numbers = numbers;
  }

  get(row: number): Value {
    const number = this.numbers[row];
    return Number.isNaN(number) ? null : number;
  }
}

/** Values that repeat, so that work is done once per entry. Entries are distinct; one may be NULL, and some unused. */
export class DictionaryVector implements Vector {
  readonly codes: Uint16Array;
  readonly entries: readonly Value[];
  #longest?: number;

  constructor(codes: Uint16Array, entries: readonly Value[]) {
    this.codes = codes;
    this.entries = entries;
  }

  get longest(): number {
    this.#longest ??= longestOf(this.entries);
    return this.#longest;
  }

  get(row: number): Value {
    return this.entries[this.codes[row]];
  }
}

export interface Batch {
  /** Indexed by slot, with holes for the slots that the batch does not carry. */
  readonly columns: readonly Vector[];
  /** The positions in the vectors that belong to the batch, in order: from 1 to `BATCH_ROWS_MAX` of them. */
  readonly rows: Int32Array;
}

const ALL_ROWS = Int32Array.from({ length: BATCH_ROWS_MAX }, (_, row) => row);
const FIRST_ROWS_BY_COUNT: Int32Array[] = new Array(BATCH_ROWS_MAX + 1);

/** The rows 0 to `count` - 1. The array is shared. */
export function firstRows(count: number): Int32Array {
  FIRST_ROWS_BY_COUNT[count] ??= ALL_ROWS.subarray(0, count);
  return FIRST_ROWS_BY_COUNT[count];
}

/** A batch in which `slots[i]` holds the i-th value of each row. */
export function batchOfRows(slots: readonly number[], rows: readonly (readonly Value[])[]): Batch {
  const columns: Vector[] = [];
  for (let position = 0; position < slots.length; position++) {
    columns[slots[position]] = new ValueVector(rows.map((row) => row[position]));
  }
  return { columns, rows: firstRows(rows.length) };
}

/** The inverse of `batchOfRows`. */
export function rowsOfBatch(slots: readonly number[], { columns, rows }: Batch): Value[][] {
  const values: Value[][] = [];
  for (let index = 0; index < rows.length; index++) values.push(slots.map((slot) => columns[slot].get(rows[index])));
  return values;
}
