/** Drops the rows that cannot be among the first few of a sort, mostly by looking at the first key alone. */
import { type Batch, type Expression, NumberVector, type Value } from '@syndrdb/model';
import type { SortKey } from '@syndrdb/protocol';
import { columnOf, isNull } from '../expressions/build.ts';
import { memoize } from '../memoize.ts';
import { keyOrder, readKey } from '../sorting/order.ts';
import { rowsWhere } from './row-lists.ts';
import { selectRows } from './select.ts';

/** Above this, keeping the best numbers of a batch by insertion costs more than it saves. */
const INSERTION_COUNT_MAX = 256;

/** True for the values that do not come after parameter 0. */
const notAfter = memoize(({ slot, type, descending, nullsFirst }: SortKey): Expression => {
  const left = columnOf(slot, type);
  const right: Expression = { kind: 'parameter', index: 0, type };
  const comparison: Expression = { kind: 'compare', operator: descending ? '>=' : '<=', left, right, type: 'bool' };
  return nullsFirst ? { kind: 'or', args: [comparison, isNull(left)], type: 'bool' } : comparison;
});

const isNullAt = memoize(({ slot, type }: SortKey): Expression => isNull(columnOf(slot, type)));

/** The `count`-th smallest of the rows' numbers times `sign`, or Infinity if there are fewer. */
function nthSmallest(numbers: Float64Array, rows: Int32Array, sign: number, count: number): number {
  const best = new Float64Array(count).fill(Infinity);
  const last = rows.length - 1;
  // Starting from the better end spares the insertions when the rows are in order, as timestamps usually are.
  const step = sign * numbers[rows[last]] < sign * numbers[rows[0]] ? -1 : 1;
  let worst = Infinity;
  for (let index = step < 0 ? last : 0; index >= 0 && index <= last; index += step) {
    const number = sign * numbers[rows[index]];
    if (!(number < worst)) continue;
    let at = count - 1;
    for (; at > 0 && best[at - 1] > number; at--) best[at] = best[at - 1];
    best[at] = number;
    worst = best[count - 1];
  }
  return worst;
}

/** The rows of `batch` that may be among the first `count`, given the key that a row must precede, if one is known. */
export function contenders(
  batch: Batch,
  keys: readonly SortKey[],
  count: number,
  cutoff: readonly Value[] | undefined,
): Int32Array {
  if (keys.length === 0) return batch.rows;
  const { columns } = batch;
  const [first] = keys;
  let { rows } = batch;
  if (cutoff && cutoff[0] !== null) rows = selectRows(notAfter(first), batch, cutoff);
  else if (cutoff && first.nullsFirst) rows = selectRows(isNullAt(first), batch, []);
  const vector = columns[first.slot];
  if (vector instanceof NumberVector && count <= INSERTION_COUNT_MAX && rows.length > 4 * count) {
    const sign = first.descending ? -1 : 1;
    const bound = nthSmallest(vector.numbers, rows, sign, count);
    if (bound < Infinity) rows = selectRows(notAfter(first), { columns, rows }, [sign * bound]);
  }
  if (!cutoff || rows.length === 0) return rows;
  const order = keyOrder(keys);
  const key: Value[] = [];
  return rowsWhere(rows, (row) => order(readKey(keys, columns, row, key), cutoff) < 0);
}
