/** Filters and projections keep nothing between batches, so a chain of them runs as one loop. */
import type { Batch } from '@syndrdb/model';
import type { FilterPlan, Plan, ProjectPlan } from '@syndrdb/protocol';
import type { ExecutionContext } from '../context.ts';
import { sliceBatch } from '../kernels/vectors.ts';
import { memoize } from '../memoize.ts';
import { Projection, Selection, type Slicer } from '../pacing/slicer.ts';
import { runPlan } from '../run-plan.ts';

type Step = FilterPlan | ProjectPlan;

interface Chain {
  readonly source: Plan;
  /** In the order in which they run. */
  readonly steps: readonly Step[];
  /** Up to and including the last filter. The projections after it need only be done for rows that are wanted. */
  readonly narrowingCount: number;
}

function chainOf(steps: readonly Step[]): Chain {
  return { source: steps[0].input, steps, narrowingCount: steps.findLastIndex((step) => step.kind === 'filter') + 1 };
}

const longestChainFrom = memoize((last: Step): Chain => {
  const steps = [last];
  for (let plan = last.input; plan.kind === 'filter' || plan.kind === 'project'; plan = plan.input) steps.unshift(plan);
  return chainOf(steps);
});

class ChainRun {
  remaining: number;
  readonly #slicers: readonly Slicer[];
  readonly #narrowingCount: number;

  constructor({ steps, narrowingCount }: Chain, context: ExecutionContext, rowsWanted: number) {
    this.remaining = rowsWanted;
    this.#narrowingCount = narrowingCount;
    this.#slicers = steps.map((step) =>
      step.kind === 'filter' ? new Selection(step.predicate, context) : new Projection(step.columns, context),
    );
  }

  /** What the steps from `position` on make of a batch, with undefined wherever the caller may pause. */
  *outputsOf(input: Batch, position: number): Iterable<Batch | undefined> {
    const batch = position === this.#narrowingCount ? sliceBatch(input, 0, this.remaining) : input;
    if (position === this.#slicers.length) {
      this.remaining -= batch.rows.length;
      yield batch;
      return;
    }
    for (const slice of this.#slicers[position].slices(batch)) {
      if (slice && slice.output.rows.length > 0) yield* this.outputsOf(slice.output, position + 1);
      else yield undefined;
      if (this.remaining === 0) return;
    }
  }
}

export async function* pipeline(plan: Step, context: ExecutionContext, rowsWanted: number): AsyncIterable<Batch> {
  const { pace } = context;
  const chain = context.profiling ? chainOf([plan]) : longestChainFrom(plan);
  const run = new ChainRun(chain, context, rowsWanted);
  for await (const input of runPlan(chain.source, context, chain.narrowingCount === 0 ? rowsWanted : Infinity)) {
    for (const output of run.outputsOf(input, 0)) {
      if (output) yield output;
      if (run.remaining === 0) return;
      if (pace.isDue()) await pace.pause();
    }
  }
}
