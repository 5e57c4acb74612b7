/** ORDER BY. When only the first rows are wanted, those that cannot be among them are dropped as they come. */
import type { Batch } from '@syndrdb/model';
import type { SortPlan } from '@syndrdb/protocol';
import type { ExecutionContext } from '../context.ts';
import { contenders } from '../kernels/top-rows.ts';
import { paced } from '../pacing/paced.ts';
import { lightSlices } from '../pacing/weight.ts';
import { outputSlots } from '../plan-tree.ts';
import { runPlan } from '../run-plan.ts';
import { distinctKeys } from '../sorting/order.ts';
import { Sorter } from '../sorting/sorter.ts';
import { boundsOf, sliceStream } from './limit.ts';

export async function* sort(plan: SortPlan, context: ExecutionContext): AsyncIterable<Batch> {
  const { pace, memory } = context;
  const [, wantedCount] = plan.top ? await paced(boundsOf(plan.top, context.parameters), pace) : [0, Infinity];
  if (wantedCount === 0) return;
  const keys = distinctKeys(plan.keys);
  const slots = outputSlots(plan);
  // Comparing JSON with the cutoff would read the cutoff again for each row.
  const dropsEarly = plan.top && keys.every(({ type }) => type !== 'json');
  const sorter = new Sorter(slots, keys, context, wantedCount);
  try {
    for await (const input of runPlan(plan.input, context)) {
      for (const batch of lightSlices(input, slots, memory)) {
        const rows = dropsEarly ? contenders(batch, keys, wantedCount, sorter.cutoff) : batch.rows;
        if (rows.length > 0) await sorter.add({ columns: batch.columns, rows });
        if (pace.isDue()) await pace.pause();
      }
    }
    yield* sliceStream(sorter.sorted(), 0, wantedCount, pace);
  } finally {
    await sorter.close();
  }
}
