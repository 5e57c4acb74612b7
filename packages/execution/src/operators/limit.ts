/** LIMIT and OFFSET. The input is left as soon as it has given enough. */
import type { Batch, Expression, Value } from '@syndrdb/model';
import type { LimitPlan, RowWindow } from '@syndrdb/protocol';
import type { Batches, ExecutionContext, Pace } from '../context.ts';
import { evaluate } from '../expressions/compile.ts';
import { invalidValue } from '../failures.ts';
import { sliceBatch } from '../kernels/vectors.ts';
import { runPlan } from '../run-plan.ts';

function countOf(clause: string, expression: Expression | undefined, parameters: readonly Value[]): number | undefined {
  const value = expression ? evaluate(expression, parameters) : null;
  if (value === null) return undefined;
  if (Number(value) < 0) throw invalidValue(`${clause} must not be negative`);
  return Number(value);
}

/** The first row to yield, and the first not to. */
export function boundsOf(window: RowWindow, parameters: readonly Value[]): [start: number, end: number] {
  const start = countOf('OFFSET', window.offset, parameters) ?? 0;
  return [start, start + (countOf('LIMIT', window.limit, parameters) ?? Infinity)];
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
  const [start, end] = boundsOf(plan, context.parameters);
  if (start < end) yield* sliceStream(runPlan(plan.input, context, end), plan.isPartial ? 0 : start, end, context.pace);
}
