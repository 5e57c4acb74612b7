/** For each left batch, asks the right input for just the rows that have its keys, and joins the two. */
import type { Batch, Value } from '@syndrdb/model';
import type { JoinPlan } from '@syndrdb/protocol';
import type { ExecutionContext } from '../../context.ts';
import { ValueSet } from '../../expressions/comparison.ts';
import { computeColumn } from '../../kernels/compute.ts';
import { runPlan } from '../../run-plan.ts';
import { hashJoin } from './hash-join.ts';
import { shapeOf } from './shape.ts';

export async function* lookupJoin(plan: JoinPlan, context: ExecutionContext): AsyncIterable<Batch> {
  const key = plan.keys[0].left;
  for await (const batch of runPlan(plan.left, context)) {
    const keys = computeColumn(key, batch, context.parameters);
    const seen = new ValueSet();
    const lookup: Value[] = [];
    for (let index = 0; index < batch.rows.length; index++) {
      const value = keys.get(index);
      if (value !== null && seen.add(value, key.type)) lookup.push(value);
    }
    const right = lookup.length > 0 ? runPlan(plan.right, { ...context, lookup }) : [];
    yield* hashJoin(shapeOf(plan), () => [batch], right, context);
    if (context.pace.isDue()) await context.pace.pause();
  }
}
