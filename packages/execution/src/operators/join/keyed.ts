/** The rows of one side of a join, in light batches, beside their keys. */
import type { Batch, Vector } from '@syndrdb/model';
import type { Batches, ExecutionContext } from '../../context.ts';
import { hashable } from '../../expressions/match-key.ts';
import { gather, sliceBatch } from '../../kernels/vectors.ts';
import { paced } from '../../pacing/paced.ts';
import { Projection } from '../../pacing/slicer.ts';
import type { Side } from './shape.ts';

export interface Keyed {
  readonly batch: Batch;
  /** Dense for the batch's rows. */
  readonly keys: readonly Vector[];
}

/** Keys that are wanted `forHashing` are good for that alone. */
export async function* keyed(
  batches: Batches,
  { keyColumns, keyTypes }: Pick<Side, 'keyColumns' | 'keyTypes'>,
  context: ExecutionContext,
  forHashing: boolean,
): AsyncIterable<Keyed> {
  const { pace } = context;
  const projection = new Projection(keyColumns, context);
  for await (const batch of batches) {
    let start = 0;
    for (const slice of projection.slices(batch)) {
      if (slice) {
        const { rowCount, output } = slice;
        const keys = output.columns.map((vector) => gather(vector, output.rows));
        yield {
          batch: sliceBatch(batch, start, start + rowCount),
          keys: forHashing ? await paced(hashable(keys, keyTypes, rowCount), pace) : keys,
        };
        start += rowCount;
      }
      if (pace.isDue()) await pace.pause();
    }
  }
}
