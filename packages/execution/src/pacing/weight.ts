/**
 * A batch has a bound on its rows, but not on their length: a join can repeat one long string in each. Whatever copies,
 * hashes or compares a batch therefore takes it in light slices, each either within the allowance or a single row.
 */
import type { Batch, Slot, Vector } from '@syndrdb/model';
import { sliceBatch } from '../kernels/vectors.ts';
import { ALLOWANCE } from '../limits.ts';
import type { MemoryBudget } from '../memory/budget.ts';
import { lengthOf } from './allowance.ts';

/** No row has more characters than this. */
export function rowLengthBound(columns: readonly Vector[], slots: readonly Slot[]): number {
  let bound = 0;
  for (const slot of slots) bound += columns[slot].longest ?? 0;
  return bound;
}

export function rowLength(columns: readonly Vector[], slots: readonly Slot[], row: number): number {
  let length = 0;
  for (const slot of slots) if (columns[slot].longest) length += lengthOf(columns[slot].get(row));
  return length;
}

/** The characters of one column in these rows, or a little more. */
export function columnLength(vector: Vector, rows: Int32Array): number {
  const bound = (vector.longest ?? 0) * rows.length;
  if (bound <= ALLOWANCE / 16) return bound;
  let length = 0;
  for (let index = 0; index < rows.length; index++) length += lengthOf(vector.get(rows[index]));
  return length;
}

/** With `memory`, a row that is too large for it is refused. */
export function lightSlices(
  batch: Batch,
  slots: readonly Slot[],
  memory?: MemoryBudget,
  lengthMax: number = ALLOWANCE,
): Batch[] {
  const { columns, rows } = batch;
  if (rowLengthBound(columns, slots) * rows.length <= lengthMax) return [batch];
  const textSlots = slots.filter((slot) => columns[slot].longest);
  const slices: Batch[] = [];
  let start = 0;
  for (let index = 0, total = 0; index < rows.length; index++) {
    const length = rowLength(columns, textSlots, rows[index]);
    memory?.checkRowLength(length);
    if (index > start && total + length > lengthMax) {
      slices.push(sliceBatch(batch, start, index));
      [start, total] = [index, 0];
    }
    total += length;
  }
  slices.push(sliceBatch(batch, start, rows.length));
  return slices;
}
