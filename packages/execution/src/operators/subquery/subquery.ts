/** Adds the outcome of a test on a subquery to each row. */
import { BATCH_ROWS_MAX, type Batch, firstRows, type Value } from '@syndrdb/model';
import type { SubqueryPlan } from '@syndrdb/protocol';
import type { ExecutionContext } from '../../context.ts';
import { gatherColumns, sliceBatch, vectorOf } from '../../kernels/vectors.ts';
import { outputSlots } from '../../plan-tree.ts';
import { runPlan } from '../../run-plan.ts';
import { type Outcome, OutcomeVector } from './outcome.ts';
import { testerFor } from './testers.ts';

/** Each row may cost a whole query and the consumer may want only a few, so batches start small and double. */
const FIRST_CORRELATED_ROWS = 8;

function allSucceeded(outcomes: readonly Outcome[]): outcomes is readonly Value[] {
  return !outcomes.some((outcome) => outcome instanceof Error);
}

export async function* subquery(
  plan: SubqueryPlan,
  context: ExecutionContext,
  rowsWanted: number,
): AsyncIterable<Batch> {
  const slots = outputSlots(plan.input);
  const tester = testerFor(plan, context);
  let size = plan.correlation.length > 0 ? Math.min(FIRST_CORRELATED_ROWS, rowsWanted) : BATCH_ROWS_MAX;
  try {
    for await (const input of runPlan(plan.input, context, rowsWanted)) {
      for (let start = 0; start < input.rows.length; size = Math.min(2 * size, BATCH_ROWS_MAX)) {
        const batch = sliceBatch(input, start, start + size);
        const outcomes = await tester.outcomesOf(batch);
        const columns = gatherColumns(batch, slots);
        columns[plan.slot] = allSucceeded(outcomes) ? vectorOf(outcomes) : new OutcomeVector(outcomes);
        yield { columns, rows: firstRows(outcomes.length) };
        start += outcomes.length;
        if (context.pace.isDue()) await context.pace.pause();
      }
    }
  } finally {
    await tester.close?.();
  }
}
