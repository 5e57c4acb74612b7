/**
 * The loops that narrow a list of rows. Each writes every row to a scratch list and advances only past those that it
 * keeps, which leaves the processor no branch to mispredict.
 */
import { BATCH_ROWS_MAX, type ComparisonOperator, firstRows } from '@syndrdb/model';

const UNTESTED = 0;
const REJECTED = 2;
const ACCEPTED = 3;

const kept = new Int32Array(BATCH_ROWS_MAX);
/** Holds the lists between one step of a predicate and the next, which would otherwise keep the collector busy. */
const arena = new Int32Array(16 * BATCH_ROWS_MAX);
/** Undefined while no predicate is being tested. */
let arenaUsed: number | undefined;
const double = new Float64Array(1);
const doubleBits = new BigInt64Array(double.buffer);

export const NO_ROWS: Int32Array = new Int32Array(0);

function finish(rows: Int32Array, count: number): Int32Array {
  if (count === rows.length || count === 0) return count === 0 ? NO_ROWS : rows;
  if (arenaUsed === undefined || arenaUsed + count > arena.length) return kept.slice(0, count);
  arena.set(kept.subarray(0, count), arenaUsed);
  arenaUsed += count;
  return arena.subarray(arenaUsed - count, arenaUsed);
}

/** Of the lists that `select` makes, only the one that it returns may be kept. */
export function withPassingLists(select: () => Int32Array): Int32Array {
  const usedBefore = arenaUsed;
  arenaUsed ??= 0;
  try {
    const rows = select();
    return rows.buffer === arena.buffer ? rows.slice() : rows;
  } finally {
    arenaUsed = usedBefore;
  }
}

/** `test` must not narrow a list itself. */
export function rowsWhere(rows: Int32Array, test: (row: number) => boolean): Int32Array {
  let count = 0;
  for (let index = 0; index < rows.length; index++) if (test(rows[index])) kept[count++] = rows[index];
  return finish(rows, count);
}

/** `part` is a subsequence of `rows`. */
export function rowsExcept(rows: Int32Array, part: Int32Array): Int32Array {
  if (part.length === 0) return rows;
  let count = 0;
  let index = 0;
  for (let next = 0; next < part.length; index++) {
    const isInPart = +(rows[index] === part[next]);
    kept[count] = rows[index];
    count += 1 - isInPart;
    next += isInPart;
  }
  while (index < rows.length) kept[count++] = rows[index++];
  return finish(rows, count);
}

/**
 * Tests a code when a row first has it, so that an entry which no row here uses cannot raise an error. `verdicts` has a
 * place for each entry, and starts as zeros.
 */
export function rowsByCode(
  rows: Int32Array,
  codes: Uint16Array,
  verdicts: Uint8Array,
  test: (row: number) => boolean,
): Int32Array {
  const at = { index: 0, count: 0 };
  for (keepAccepted(rows, codes, verdicts, at); at.index < rows.length; keepAccepted(rows, codes, verdicts, at))
    verdicts[codes[rows[at.index]]] = test(rows[at.index]) ? ACCEPTED : REJECTED;
  return finish(rows, at.count);
}

/** Goes on from `at` up to a code that is untested. A loop without calls is several times faster. */
function keepAccepted(
  rows: Int32Array,
  codes: Uint16Array,
  verdicts: Uint8Array,
  at: { index: number; count: number },
): void {
  let { index, count } = at;
  for (; index < rows.length; index++) {
    const row = rows[index];
    const verdict = verdicts[codes[row]];
    if (verdict === UNTESTED) break;
    kept[count] = row;
    count += verdict & 1;
  }
  at.index = index;
  at.count = count;
}

export function rowsBetween(rows: Int32Array, numbers: Float64Array, low: number, high: number): Int32Array {
  let count = 0;
  if (rows === firstRows(rows.length)) {
    for (let row = 0, end = rows.length; row < end; row++) {
      const number = numbers[row];
      kept[count] = row;
      count += +(number >= low) & +(number <= high);
    }
    return finish(rows, count);
  }
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    const number = numbers[row];
    kept[count] = row;
    count += +(number >= low) & +(number <= high);
  }
  return finish(rows, count);
}

/** The nearest double above. */
function successor(number: number): number {
  double[0] = number + 0;
  doubleBits[0] += number < 0 ? -1n : 1n;
  return double[0];
}

/** The least and the greatest number that stand in this relation to `bound`. */
export function intervalOf(operator: Exclude<ComparisonOperator, '<>'>, bound: number): [low: number, high: number] {
  switch (operator) {
    case '=':
      return [bound, bound];
    case '<':
      return [-Infinity, -successor(-bound)];
    case '<=':
      return [-Infinity, bound];
    case '>':
      return [successor(bound), Infinity];
    case '>=':
      return [bound, Infinity];
  }
}

export function rowsComparing(
  rows: Int32Array,
  numbers: Float64Array,
  operator: ComparisonOperator,
  bound: number,
): Int32Array {
  if (operator === '<>') return rowsAmong(rows, numbers, Float64Array.of(bound), false);
  const [low, high] = intervalOf(operator, bound);
  return rowsBetween(rows, numbers, low, high);
}

export function rowsByNullness(rows: Int32Array, numbers: Float64Array, wantsNull: boolean): Int32Array {
  const flip = +wantsNull;
  let count = 0;
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    kept[count] = row;
    count += +(numbers[row] >= -Infinity) ^ flip;
  }
  return finish(rows, count);
}

/** The rows whose number is not NULL and is, or is not, one of a few `items`. */
export function rowsAmong(rows: Int32Array, numbers: Float64Array, items: Float64Array, wanted: boolean): Int32Array {
  const flip = +!wanted;
  let count = 0;
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    const number = numbers[row];
    let isAmong = 0;
    for (let item = 0; item < items.length; item++) isAmong |= +(number === items[item]);
    kept[count] = row;
    count += (isAmong ^ flip) & +(number >= -Infinity);
  }
  return finish(rows, count);
}
