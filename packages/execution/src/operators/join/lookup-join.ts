/** For each left batch, asks the right input for just the rows that have its keys, and joins the two. */
import type { Batch, Value } from '@syndrdb/model';
import type { JoinPlan } from '@syndrdb/protocol';
import type { ExecutionContext } from '../../context.ts';
import { hashable, matchKey } from '../../expressions/match-key.ts';
import { ValueSet } from '../../expressions/value-set.ts';
import { memoize } from '../../memoize.ts';
import { paced } from '../../pacing/paced.ts';
import { runPlan } from '../../run-plan.ts';
import { hashJoin } from './hash-join.ts';
import { keyed } from './keyed.ts';
import { shapeOf } from './shape.ts';

const lookupKeyOf = memoize(({ keys: [{ left }] }: JoinPlan) => ({
  keyColumns: [{ slot: 0, expression: left }],
  keyTypes: [left.type],
}));

export async function* lookupJoin(plan: JoinPlan, context: ExecutionContext): AsyncIterable<Batch> {
  const key = lookupKeyOf(plan);
  for await (const { batch, keys } of keyed(runPlan(plan.left, context), key, context, false)) {
    const [hashKeys] = await paced(hashable(keys, key.keyTypes, batch.rows.length), context.pace);
    const seen = new ValueSet();
    const lookup: Value[] = [];
    for (let index = 0; index < batch.rows.length; index++) {
      const value = keys[0].get(index);
      if (value !== null && seen.addKey(matchKey(hashKeys.get(index), key.keyTypes[0]))) lookup.push(value);
    }
    const right = lookup.length > 0 ? runPlan(plan.right, { ...context, lookup }) : [];
    yield* hashJoin(shapeOf(plan), () => [batch], right, context);
  }
}
