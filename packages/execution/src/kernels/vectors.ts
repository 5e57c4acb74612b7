/** Rearranging vectors. A vector is dense for a list of rows when it holds the value of the i-th of them at i. */
import {
  BATCH_ROWS_MAX,
  type Batch,
  DictionaryVector,
  firstRows,
  NumberVector,
  type Slot,
  type Value,
  ValueVector,
  type Vector,
} from '@syndrdb/model';
import { KERNEL_ROWS_MIN } from '../limits.ts';

const ZERO_CODES = new Uint16Array(BATCH_ROWS_MAX);

/** Reads nothing until asked, so a lazy vector stays lazy. */
class GatheredVector implements Vector {
  readonly #source: Vector;
  readonly #rows: Int32Array;

  constructor(source: Vector, rows: Int32Array) {
    this.#source = source;
    this.#rows = rows;
  }

  get longest(): number | undefined {
    return this.#source.longest;
  }

  get(row: number): Value {
    return this.#source.get(this.#rows[row]);
  }
}

function isFirstRows(rows: Int32Array): boolean {
  return rows === firstRows(rows.length);
}

/** The dense form of `vector` for `rows`. It may be longer than they are. Numbers go into `room`, if that is given. */
export function gather(vector: Vector, rows: Int32Array, room?: () => Float64Array): Vector {
  if (isFirstRows(rows)) return vector;
  if (rows.length < KERNEL_ROWS_MIN) return new GatheredVector(vector, rows);
  if (vector instanceof NumberVector) {
    const source = vector.numbers;
    const numbers = room?.() ?? new Float64Array(rows.length);
    for (let index = 0; index < rows.length; index++) numbers[index] = source[rows[index]];
    return new NumberVector(numbers);
  }
  if (vector instanceof DictionaryVector) {
    const source = vector.codes;
    const codes = new Uint16Array(rows.length);
    for (let index = 0; index < rows.length; index++) codes[index] = source[rows[index]];
    return new DictionaryVector(codes, vector.entries);
  }
  return new GatheredVector(vector, rows);
}

export function gatherColumns({ columns, rows }: Batch, slots: Iterable<Slot>): Vector[] {
  const gathered: Vector[] = [];
  for (const slot of slots) gathered[slot] = gather(columns[slot], rows);
  return gathered;
}

/** `source[indexes[i]]` for each i. */
export function pick(source: Int32Array, indexes: Int32Array): Int32Array {
  const picked = new Int32Array(indexes.length);
  for (let index = 0; index < indexes.length; index++) picked[index] = source[indexes[index]];
  return picked;
}

/** A NumberVector where that is possible and worth it. */
export function vectorOf(values: readonly Value[]): Vector {
  if (values.length < KERNEL_ROWS_MIN || !values.every((value) => value === null || typeof value === 'number')) {
    return new ValueVector(values);
  }
  const numbers = new Float64Array(values.length);
  for (let index = 0; index < values.length; index++) numbers[index] = (values[index] as number | null) ?? Number.NaN;
  return new NumberVector(numbers);
}

export function repeatedVector(value: Value): Vector {
  return new DictionaryVector(ZERO_CODES, [value]);
}

export function sliceBatch(batch: Batch, start: number, end: number): Batch {
  const { columns, rows } = batch;
  if (start === 0 && end >= rows.length) return batch;
  return { columns, rows: start === 0 && isFirstRows(rows) ? firstRows(end) : rows.subarray(start, end) };
}

/** Splits any number of rows into batches. */
export function* batchesOf(
  columns: readonly Vector[],
  rows: Int32Array,
  size: number = BATCH_ROWS_MAX,
): Iterable<Batch> {
  for (let start = 0; start < rows.length; start += size) yield { columns, rows: rows.subarray(start, start + size) };
}

/** `count` consecutive positions. */
export function rowRange(start: number, count: number): Int32Array {
  if (start === 0 && count <= BATCH_ROWS_MAX) return firstRows(count);
  const rows = new Int32Array(count);
  for (let index = 0; index < count; index++) rows[index] = start + index;
  return rows;
}

/** `array`, or a longer copy of it, with room for `length` items. The new ones are `filler`. */
export function withRoom<Items extends Uint16Array | Int32Array | Float64Array>(
  array: Items,
  length: number,
  filler: number = 0,
): Items {
  if (length <= array.length) return array;
  const longer = new (array.constructor as new (length: number) => Items)(Math.max(length, 2 * array.length));
  longer.set(array);
  if (filler !== 0) longer.fill(filler, array.length);
  return longer;
}
