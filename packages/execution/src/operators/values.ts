/** Rows that are written out in the statement. */
import { type Batch, batchOfRows, type Expression, type Steps, type Value } from '@syndrdb/model';
import type { ValuesPlan } from '@syndrdb/protocol';
import type { ExecutionContext } from '../context.ts';
import { NO_ROW } from '../expressions/row.ts';
import { evaluateInSteps } from '../expressions/stepwise.ts';
import { ALLOWANCE } from '../limits.ts';
import { lengthOf } from '../pacing/allowance.ts';
import { paced } from '../pacing/paced.ts';

const BATCH_ROWS = 512;

/** As many of the first rows as make a light batch. */
function* valuesOf(
  rows: readonly (readonly Expression[])[],
  { parameters, memory }: ExecutionContext,
): Steps<Value[][]> {
  const results: Value[][] = [];
  for (let total = 0; results.length < rows.length && total < ALLOWANCE; ) {
    const values: Value[] = [];
    let length = 0;
    for (const cell of rows[results.length]) {
      const value = cell.kind === 'constant' ? cell.value : yield* evaluateInSteps(cell, NO_ROW, parameters);
      values.push(value);
      length += lengthOf(value);
      memory.checkRowLength(length);
    }
    results.push(values);
    total += length + values.length;
  }
  return results;
}

export async function* values(plan: ValuesPlan, context: ExecutionContext, rowsWanted: number): AsyncIterable<Batch> {
  const { pace } = context;
  const count = Math.min(plan.rows.length, rowsWanted);
  for (let start = 0; start < count; ) {
    if (pace.isDue()) await pace.pause();
    const rows = await paced(valuesOf(plan.rows.slice(start, Math.min(start + BATCH_ROWS, count)), context), pace);
    yield batchOfRows(plan.slots, rows);
    start += rows.length;
  }
}
