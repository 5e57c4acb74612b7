/** Filters and projections keep nothing between batches, so a chain of them runs as one loop. */
import type { Batch, Value } from '@syndrdb/model';
import type { FilterPlan, Plan, ProjectPlan } from '@syndrdb/protocol';
import type { ExecutionContext } from '../context.ts';
import { costOf } from '../expressions/analysis.ts';
import { selectRows } from '../kernels/select.ts';
import { sliceBatch } from '../kernels/vectors.ts';
import { memoize } from '../memoize.ts';
import { runPlan } from '../run-plan.ts';
import { project } from './project.ts';

type Step = FilterPlan | ProjectPlan;

interface Chain {
  readonly source: Plan;
  /** Up to and including the last filter. */
  readonly narrowing: readonly Step[];
  /** The projections after it, which need only be done for rows that are wanted. */
  readonly finishing: readonly Step[];
  /** How many rows to take between two looks at the pace. It is below a batch only for huge expressions. */
  readonly sliceRows: number;
}

const SLICE_COST_MAX = 2 ** 19;

function costOfStep(step: Step): number {
  if (step.kind === 'filter') return costOf(step.predicate);
  return step.columns.reduce((total, { expression }) => total + costOf(expression), 1);
}

/** `steps` are in the order in which they run. */
function chainOf(steps: readonly Step[]): Chain {
  const narrowingCount = steps.findLastIndex((step) => step.kind === 'filter') + 1;
  return {
    source: steps[0].input,
    narrowing: steps.slice(0, narrowingCount),
    finishing: steps.slice(narrowingCount),
    sliceRows: Math.ceil(SLICE_COST_MAX / steps.reduce((total, step) => total + costOfStep(step), 0)),
  };
}

const longestChainFrom = memoize((last: Step): Chain => {
  const steps = [last];
  for (let plan = last.input; plan.kind === 'filter' || plan.kind === 'project'; plan = plan.input) steps.unshift(plan);
  return chainOf(steps);
});

/** The result may have no rows. */
function apply(steps: readonly Step[], input: Batch, parameters: readonly Value[]): Batch {
  let batch = input;
  for (const step of steps) {
    if (batch.rows.length === 0) break;
    batch =
      step.kind === 'project'
        ? project(step.columns, batch, parameters)
        : { columns: batch.columns, rows: selectRows(step.predicate, batch, parameters) };
  }
  return batch;
}

export async function* pipeline(plan: Step, context: ExecutionContext, rowsWanted: number): AsyncIterable<Batch> {
  const { parameters, pace } = context;
  const { source, narrowing, finishing, sliceRows } = context.profiling ? chainOf([plan]) : longestChainFrom(plan);
  let remaining = rowsWanted;
  for await (const input of runPlan(source, context, narrowing.length === 0 ? rowsWanted : Infinity)) {
    for (let start = 0; start < input.rows.length; start += sliceRows) {
      const slice = sliceBatch(input, start, start + sliceRows);
      const batch = sliceBatch(apply(narrowing, slice, parameters), 0, remaining);
      if (batch.rows.length > 0) yield apply(finishing, batch, parameters);
      remaining -= batch.rows.length;
      if (remaining === 0) return;
      if (pace.isDue()) await pace.pause();
    }
  }
}
