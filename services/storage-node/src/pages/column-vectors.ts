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

/**
 * The same column with its neighbour's entries, and any others after them. Where pages have the very same entries, a
 * query judges each once, and not once for each page.
 */
function sharingEntries(vector: DictionaryVector, { entries: known }: DictionaryVector): DictionaryVector {
  const codeOf = new Map(known.map((entry, code) => [entry, code]));
  const missing = vector.entries.filter((entry) => !codeOf.has(entry));
  const entries = missing.length === 0 ? known : [...known, ...missing];
  if (entries.length > DICTIONARY_ENTRIES_MAX || valueBytes(entries) > 2 * valueBytes(vector.entries)) return vector;
  for (const entry of missing) codeOf.set(entry, codeOf.size);
  const translations = Uint16Array.from(vector.entries, (entry) => codeOf.get(entry) as number);
  const codes = new Uint16Array(vector.codes.length);
  for (let row = 0; row < codes.length; row++) codes[row] = translations[vector.codes[row]];
  return new DictionaryVector(codes, entries);
}

/** `neighbour` is the same field's column in a page nearby. */
export function vectorOf(values: Value[], neighbour?: Vector): Vector {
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
  const vector = new DictionaryVector(codes, [...codeOf.keys()]);
  return neighbour instanceof DictionaryVector ? sharingEntries(vector, neighbour) : vector;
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
    return new DictionaryVector(codes, entries.length > vector.entries.length ? entries : vector.entries);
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

/** What the column holds in typed arrays, and what in the heap. */
export function vectorBytes(vector: Vector): { arrayBytes: number; heapBytes: number } {
  if (vector instanceof NumberVector) return { arrayBytes: vector.numbers.byteLength, heapBytes: 0 };
  if (vector instanceof DictionaryVector)
    return { arrayBytes: vector.codes.byteLength, heapBytes: valueBytes(vector.entries) };
  return { arrayBytes: 0, heapBytes: vector instanceof ValueVector ? valueBytes(vector.values) : 0 };
}
