/** LIMIT and OFFSET. The input is left as soon as it has given enough. */
import type { Batch, Expression, Steps, Value } from '@syndrdb/model';
import type { LimitPlan, RowWindow } from '@syndrdb/protocol';
import type { Batches, ExecutionContext, Pace } from '../context.ts';
import { NO_ROW } from '../expressions/row.ts';
import { evaluateInSteps } from '../expressions/stepwise.ts';
import { invalidValue } from '../failures.ts';
import { sliceBatch } from '../kernels/vectors.ts';
import { paced } from '../pacing/paced.ts';
import { runPlan } from '../run-plan.ts';

function* countOf(
  clause: string,
  expression: Expression | undefined,
  parameters: readonly Value[],
): Steps<number | undefined> {
  const value = expression ? yield* evaluateInSteps(expression, NO_ROW, parameters) : null;
  if (value === null) return undefined;
  if (Number(value) < 0) throw invalidValue(`${clause} must not be negative`);
  return Number(value);
}

/** The first row to yield, and the first not to. */
export function* boundsOf(window: RowWindow, parameters: readonly Value[]): Steps<[start: number, end: number]> {
  const start = (yield* countOf('OFFSET', window.offset, parameters)) ?? 0;
  return [start, start + ((yield* countOf('LIMIT', window.limit, parameters)) ?? Infinity)];
}

export async function* sliceStream(batches: Batches, start: number, end: number, pace: Pace): AsyncIterable<Batch> {
  let seen = 0;
  for await (const batch of batches) {
    if (seen + batch.rows.length > start) yield sliceBatch(batch, Math.max(start - seen, 0), end - seen);
    seen += batch.rows.length;
    if (seen >= end) return;
    if (pace.isDue()) await pace.pause();
  }
}

export async function* limit(plan: LimitPlan, context: ExecutionContext): AsyncIterable<Batch> {
  const [start, end] = await paced(boundsOf(plan, context.parameters), context.pace);
  if (start < end) yield* sliceStream(runPlan(plan.input, context, end), plan.isPartial ? 0 : start, end, context.pace);
}
