/**
 * GROUP BY, by hashing. When memory runs out, a partial aggregate yields its groups and starts afresh. Any other keeps
 * the groups that it has, sets the rows of new ones aside, and then groups those one partition at a time.
 */
import type { Batch } from '@syndrdb/model';
import type { Batches, ExecutionContext } from '../../context.ts';
import { Projection } from '../../pacing/slicer.ts';
import { Groups } from './groups.ts';
import { type Grouping, layoutOf } from './layout.ts';

/** Rows at a `depth` above 0 were set aside, and so are already projected. */
export async function* aggregate(
  grouping: Grouping,
  input: Batches,
  context: ExecutionContext,
  depth: number = 0,
): AsyncIterable<Batch> {
  const { pace } = context;
  const projection = new Projection(layoutOf(grouping).projection, context);
  let groups = new Groups(grouping, context, depth);
  try {
    for await (const batch of input) {
      for (const slice of depth === 0 ? projection.slices(batch) : [{ output: batch }]) {
        const fits = !slice || (await groups.add(slice.output));
        if (!fits && grouping.isPartial) {
          yield* groups.drain();
          await groups.close();
          groups = new Groups(grouping, context, depth);
        } else if (!fits) {
          groups.table.freeze();
        }
        if (pace.isDue()) await pace.pause();
      }
    }
    yield* groups.drain();
    for (const partition of await groups.table.takeOverflow())
      yield* aggregate(grouping, partition, context, depth + 1);
  } finally {
    await groups.close();
  }
}
