/** ORDER BY. When only the first rows are wanted, those that cannot be among them are dropped as they come. */
import type { Batch } from '@syndrdb/model';
import type { SortPlan } from '@syndrdb/protocol';
import type { ExecutionContext } from '../context.ts';
import { contenders } from '../kernels/top-rows.ts';
import { outputSlots } from '../plan-tree.ts';
import { runPlan } from '../run-plan.ts';
import { Sorter } from '../sorting/sorter.ts';
import { boundsOf, sliceStream } from './limit.ts';

export async function* sort(plan: SortPlan, context: ExecutionContext): AsyncIterable<Batch> {
  const { pace } = context;
  const [, wantedCount] = boundsOf(plan.top ?? {}, context.parameters);
  if (wantedCount === 0) return;
  const sorter = new Sorter(outputSlots(plan), plan.keys, context, wantedCount);
  try {
    for await (const batch of runPlan(plan.input, context)) {
      const rows = plan.top ? contenders(batch, plan.keys, wantedCount, sorter.cutoff) : batch.rows;
      if (rows.length > 0) await sorter.add({ columns: batch.columns, rows });
      if (pace.isDue()) await pace.pause();
    }
    yield* sliceStream(sorter.sorted(), 0, wantedCount, pace);
  } finally {
    await sorter.close();
  }
}
