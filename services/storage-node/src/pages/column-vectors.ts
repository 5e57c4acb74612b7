/** Picks the form of a page's column, and makes changed copies of one. */
import {
  compareStrings,
  DictionaryVector,
  DOCUMENT_ID_BYTES,
  type Extremes,
  formatDocumentId,
  NumberVector,
  type Value,
  ValueVector,
  type Vector,
} from '@syndrdb/model';

/** A dictionary pays only if its entries repeat. */
const DICTIONARY_ENTRIES_MAX = 1024;
const STRING_OVERHEAD_BYTES = 24;

/** DocumentIDs, kept as bytes and written out only for the rows that are read. */
export class IdVector implements Vector {
  readonly #ids: Buffer;

  constructor(ids: Buffer) {
    this.#ids = ids;
  }

  get(row: number): Value {
    return formatDocumentId(this.#ids, row * DOCUMENT_ID_BYTES);
  }
}

function isNumberOrNull(value: Value): value is number | null {
  return typeof value === 'number' || value === null;
}

function extremesOf(values: readonly Value[]): Extremes {
  const isBelow = (left: Value, right: Value): boolean =>
    typeof left === 'string' ? compareStrings(left, right as string) < 0 : (left as number) < (right as number);
  let [least, greatest]: Value[] = [null, null];
  for (const value of values) {
    if (value === null) continue;
    if (least === null || isBelow(value, least)) least = value;
    if (greatest === null || isBelow(greatest, value)) greatest = value;
  }
  return [least, greatest];
}

export function vectorOf(values: Value[]): Vector {
  if (values.every(isNumberOrNull)) {
    const numbers = new Float64Array(values.length);
    for (let row = 0; row < values.length; row++) numbers[row] = values[row] ?? Number.NaN;
    return new NumberVector(numbers, extremesOf(values));
  }
  const codeOf = new Map<Value, number>();
  const codes = new Uint16Array(values.length);
  for (let row = 0; row < values.length; row++) {
    let code = codeOf.get(values[row]);
    if (code === undefined) {
      code = codeOf.size;
      if (code === DICTIONARY_ENTRIES_MAX) return new ValueVector(values, extremesOf(values));
      codeOf.set(values[row], code);
    }
    codes[row] = code;
  }
  return new DictionaryVector(codes, [...codeOf.keys()]);
}

/** A copy of a column of `length` rows with some of them changed; the column itself if none really is. */
export function patched(
  vector: Vector,
  length: number,
  changes: readonly (readonly [row: number, value: Value])[],
): Vector {
  const real = changes.filter(([row, value]) => vector.get(row) !== value);
  if (real.length === 0) return vector;
  // The old extremes may be gone, which leaves these wider than they need be, but true.
  const widened = (): Extremes => extremesOf([...(vector.extremes ?? []), ...real.map(([, value]) => value)]);
  if (vector instanceof NumberVector && real.every(([, value]) => isNumberOrNull(value))) {
    const numbers = vector.numbers.slice();
    for (const [row, value] of real) numbers[row] = (value as number | null) ?? Number.NaN;
    return new NumberVector(numbers, widened());
  }
  if (vector instanceof DictionaryVector && vector.entries.length + real.length <= DICTIONARY_ENTRIES_MAX) {
    const [codes, entries] = [vector.codes.slice(), vector.entries.slice()];
    for (const [row, value] of real) {
      const code = entries.indexOf(value);
      codes[row] = code >= 0 ? code : entries.push(value) - 1;
    }
    return new DictionaryVector(codes, entries);
  }
  const values =
    vector instanceof ValueVector ? vector.values.slice() : Array.from({ length }, (_, row) => vector.get(row));
  for (const [row, value] of real) values[row] = value;
  return vector instanceof ValueVector ? new ValueVector(values, widened()) : vectorOf(values);
}

function valueBytes(values: readonly Value[]): number {
  let bytes = 8 * values.length;
  for (const value of values) if (typeof value === 'string') bytes += STRING_OVERHEAD_BYTES + value.length;
  return bytes;
}

export function vectorBytes(vector: Vector): number {
  if (vector instanceof NumberVector) return vector.numbers.byteLength;
  if (vector instanceof DictionaryVector) return vector.codes.byteLength + valueBytes(vector.entries);
  return vector instanceof ValueVector ? valueBytes(vector.values) : 0;
}
