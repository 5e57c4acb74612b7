/** Rows that are written out in the statement. */
import { type Batch, batchOfRows } from '@syndrdb/model';
import type { ValuesPlan } from '@syndrdb/protocol';
import type { ExecutionContext } from '../context.ts';
import { evaluate } from '../expressions/compile.ts';

/** Every cell is an expression of its own that may need compiling, so a full batch would take too long. */
const STEP_ROWS = 512;

export async function* values(plan: ValuesPlan, context: ExecutionContext, rowsWanted: number): AsyncIterable<Batch> {
  const { parameters, pace } = context;
  const count = Math.min(plan.rows.length, rowsWanted);
  for (let start = 0; start < count; start += STEP_ROWS) {
    if (pace.isDue()) await pace.pause();
    const rows = plan.rows.slice(start, Math.min(start + STEP_ROWS, count));
    yield batchOfRows(
      plan.slots,
      rows.map((row) => row.map((expression) => evaluate(expression, parameters))),
    );
  }
}
