/** Filters and projections keep nothing between batches, so a chain of them runs as one loop. */
import { BATCH_ROWS_MAX, type Batch, type Expression, type Value } from '@syndrdb/model';
import type { FilterPlan, Plan, ProjectPlan } from '@syndrdb/protocol';
import type { ExecutionContext } from '../context.ts';
import { costOf, hasOpenCost } from '../expressions/analysis.ts';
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
  /** The most rows to take between two looks at the pace. It is below a batch only for huge expressions. */
  readonly sliceRowsMax: number;
  /** Whether slices should start small, and grow only while they prove quick. */
  readonly isCautious: boolean;
}

const SLICE_COST_MAX = 2 ** 19;
const CAUTIOUS_SLICE_ROWS = 8;

function expressionsOf(step: Step): Expression[] {
  return step.kind === 'filter' ? [step.predicate] : step.columns.map(({ expression }) => expression);
}

/** `steps` are in the order in which they run. */
function chainOf(steps: readonly Step[]): Chain {
  const narrowingCount = steps.findLastIndex((step) => step.kind === 'filter') + 1;
  const expressions = steps.flatMap(expressionsOf);
  return {
    source: steps[0].input,
    narrowing: steps.slice(0, narrowingCount),
    finishing: steps.slice(narrowingCount),
    sliceRowsMax: Math.ceil(SLICE_COST_MAX / expressions.reduce((total, expression) => total + costOf(expression), 1)),
    isCautious: expressions.some(hasOpenCost),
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
  const chain = context.profiling ? chainOf([plan]) : longestChainFrom(plan);
  const { source, narrowing, finishing, sliceRowsMax, isCautious } = chain;
  let sliceRows = isCautious ? Math.min(CAUTIOUS_SLICE_ROWS, sliceRowsMax) : sliceRowsMax;
  let remaining = rowsWanted;
  for await (const input of runPlan(source, context, narrowing.length === 0 ? rowsWanted : Infinity)) {
    for (let start = 0; start < input.rows.length; ) {
      const slice = sliceBatch(input, start, start + sliceRows);
      start += sliceRows;
      if (isCautious && pace.isDue()) await pace.pause();
      const batch = sliceBatch(apply(narrowing, slice, parameters), 0, remaining);
      const finished = apply(finishing, batch, parameters);
      if (isCautious)
        sliceRows = pace.isDue() ? Math.ceil(sliceRows / 2) : Math.min(2 * sliceRows, BATCH_ROWS_MAX, sliceRowsMax);
      if (finished.rows.length > 0) yield finished;
      remaining -= batch.rows.length;
      if (remaining === 0) return;
      if (pace.isDue()) await pace.pause();
    }
  }
}
