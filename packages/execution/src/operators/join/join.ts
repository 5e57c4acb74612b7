/** The methods differ in which right rows they bring to each left row; all of them match rows with the hash join. */
import type { Batch } from '@syndrdb/model';
import type { JoinPlan } from '@syndrdb/protocol';
import type { ExecutionContext } from '../../context.ts';
import { runPlan } from '../../run-plan.ts';
import { hashJoin } from './hash-join.ts';
import { lookupJoin } from './lookup-join.ts';
import { mergeJoin } from './merge-join.ts';
import { shapeOf } from './shape.ts';

export function join(plan: JoinPlan, context: ExecutionContext): AsyncIterable<Batch> {
  switch (plan.method) {
    case 'hash':
      return hashJoin(shapeOf(plan), () => runPlan(plan.left, context), runPlan(plan.right, context), context);
    case 'merge':
      return mergeJoin(plan, context);
    case 'lookup':
      return lookupJoin(plan, context);
  }
}
