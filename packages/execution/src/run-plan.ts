/** A plan runs as a tree of async iterables. Nothing happens until its batches are pulled. */
import { type Batch, unreachable } from '@syndrdb/model';
import type { Plan } from '@syndrdb/protocol';
import type { ExecutionContext } from './context.ts';
import { aggregate } from './operators/aggregate/aggregate.ts';
import { join } from './operators/join/join.ts';
import { limit } from './operators/limit.ts';
import { pipeline } from './operators/pipeline.ts';
import { setOperation } from './operators/set-operation.ts';
import { sort } from './operators/sort.ts';
import { subquery } from './operators/subquery/subquery.ts';
import { values } from './operators/values.ts';

/** A consumer that will stop after `rowsWanted` rows says so, and later rows' projections are not evaluated. */
export function runPlan(plan: Plan, context: ExecutionContext, rowsWanted: number = Infinity): AsyncIterable<Batch> {
  const batches = startOperator(plan, context, rowsWanted);
  return context.profiling ? profiled(plan, batches, context.profiling) : batches;
}

function startOperator(plan: Plan, context: ExecutionContext, rowsWanted: number): AsyncIterable<Batch> {
  switch (plan.kind) {
    case 'scan':
    case 'gather':
    case 'supplied':
      return context.read(plan, context);
    case 'values':
      return values(plan, context, rowsWanted);
    case 'filter':
    case 'project':
      return pipeline(plan, context, rowsWanted);
    case 'aggregate':
      return aggregate(plan, runPlan(plan.input, context), context);
    case 'sort':
      return sort(plan, context);
    case 'limit':
      return limit(plan, context);
    case 'join':
      return join(plan, context);
    case 'setOperation':
      return setOperation(plan, context, rowsWanted);
    case 'subquery':
      return subquery(plan, context, rowsWanted);
    default:
      return unreachable(plan);
  }
}

async function* profiled(
  plan: Plan,
  batches: AsyncIterable<Batch>,
  { profiles, nowMs }: NonNullable<ExecutionContext['profiling']>,
): AsyncIterable<Batch> {
  const profile = profiles.get(plan) ?? { rows: 0, timeMs: 0 };
  profiles.set(plan, profile);
  let resumedAtMs = nowMs();
  for await (const batch of batches) {
    profile.rows += batch.rows.length;
    profile.timeMs += nowMs() - resumedAtMs;
    yield batch;
    resumedAtMs = nowMs();
  }
  profile.timeMs += nowMs() - resumedAtMs;
}
