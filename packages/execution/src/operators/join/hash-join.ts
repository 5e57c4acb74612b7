/**
 * Holds the right rows in a table and streams the left ones past it. If they do not fit, both sides are partitioned by
 * key and each pair of partitions is joined in the same way. Rows that partitioning cannot separate, because they share
 * a key or there is none, are taken a table at a time, with a pass over the left rows for each.
 */
import { BATCH_ROWS_MAX, type Batch, firstRows, type Vector } from '@syndrdb/model';
import type { Batches, ExecutionContext } from '../../context.ts';
import { rowsWhere } from '../../kernels/row-lists.ts';
import { batchesOf, repeatedVector, rowRange } from '../../kernels/vectors.ts';
import { Partitions } from '../../memory/partitions.ts';
import type { Spool } from '../../memory/spool.ts';
import { Selection } from '../../pacing/slicer.ts';
import { JoinTable } from './join-table.ts';
import { keyed } from './keyed.ts';
import { Probe } from './probe.ts';
import type { JoinShape, Side } from './shape.ts';

/** A partition that kept more of its parent's rows than this is not split again. */
const SKEWED_SHARE = 0.75;
const NULLS = repeatedVector(null);

/** `openLeft` is not called if no left row can matter. */
export async function* hashJoin(
  shape: JoinShape,
  openLeft: () => Batches,
  right: Batches,
  context: ExecutionContext,
  depth: number = 0,
): AsyncIterable<Batch> {
  const { memory } = context;
  const reservation = memory.reserve();
  let table = new JoinTable(shape.right);
  let overflow: Partitions | undefined;
  try {
    for await (const rows of keyed(right, shape.right, context, true)) {
      // The first batch is in memory already, so spilling it alone would gain nothing.
      if (!overflow && table.rows.rowCount > 0 && !reservation.resize(table.bytes)) {
        overflow = new Partitions(shape.right.slots, shape.right.keyTypes, memory, depth);
        await distribute(
          batchesOf(table.rows.columns, rowRange(0, table.rows.rowCount)),
          shape.right,
          overflow,
          context,
        );
        table = new JoinTable(shape.right);
        reservation.release();
      }
      if (overflow) await overflow.add(rows.batch, rows.keys);
      else table.add(rows);
    }
    reservation.resize(table.bytes);
    if (overflow) yield* joinPartitions(shape, openLeft(), await overflow.finish(), context, depth);
    else if (table.rows.rowCount > 0 || yieldsUnmatchedLeft(shape)) yield* probeAll(shape, table, openLeft(), context);
  } finally {
    reservation.release();
    await overflow?.close();
  }
}

function yieldsUnmatchedLeft({ type, left }: JoinShape): boolean {
  return left.isPreserved || type === 'anti';
}

async function distribute(
  batches: Batches,
  side: Side,
  partitions: Partitions,
  context: ExecutionContext,
): Promise<void> {
  for await (const { batch, keys } of keyed(batches, side, context, true)) await partitions.add(batch, keys);
}

async function* joinPartitions(
  shape: JoinShape,
  left: Batches,
  rights: readonly Spool[],
  context: ExecutionContext,
  depth: number,
): AsyncIterable<Batch> {
  const rightCount = rights.reduce((total, { rowCount }) => total + rowCount, 0);
  const partitions = new Partitions(shape.left.slots, shape.left.keyTypes, context.memory, depth);
  try {
    await distribute(left, shape.left, partitions, context);
    for (const [partition, lefts] of (await partitions.finish()).entries()) {
      if (lefts.rowCount === 0 && !shape.right.isPreserved) continue;
      if (rights[partition].rowCount > SKEWED_SHARE * rightCount)
        yield* joinInPasses(shape, lefts, rights[partition], context);
      else yield* hashJoin(shape, () => lefts, rights[partition], context, depth + 1);
    }
  } finally {
    await partitions.close();
  }
}

async function* joinInPasses(
  shape: JoinShape,
  left: Spool,
  right: Spool,
  context: ExecutionContext,
): AsyncIterable<Batch> {
  const reservation = context.memory.reserve();
  const matched = new Uint8Array(left.rowCount);
  let table = new JoinTable(shape.right);
  try {
    for await (const rows of keyed(right, shape.right, context, true)) {
      if (table.rows.rowCount > 0 && !reservation.resize(table.bytes)) {
        yield* probeAll(shape, table, left, context, { matched, isLast: false });
        table = new JoinTable(shape.right);
      }
      table.add(rows);
    }
    yield* probeAll(shape, table, left, context, { matched, isLast: true });
  } finally {
    reservation.release();
  }
}

/** `pass` is given when the table is one of several: it has a flag for each left row that any of them has matched. */
async function* probeAll(
  shape: JoinShape,
  table: JoinTable,
  left: Batches,
  context: ExecutionContext,
  pass?: { readonly matched: Uint8Array; readonly isLast: boolean },
): AsyncIterable<Batch> {
  const { pace } = context;
  const condition = shape.condition && new Selection(shape.condition, context);
  let seen = 0;
  for await (const rows of keyed(left, shape.left, context, true)) {
    const count = rows.batch.rows.length;
    const matched = pass?.matched.subarray(seen, seen + count) ?? new Uint8Array(count);
    seen += count;
    const probe = new Probe(shape, table, rows, condition, matched, pass?.isLast ?? true);
    while (!probe.isDone) {
      for (const joined of probe.step()) {
        if (joined) yield joined;
        else if (pace.isDue()) await pace.pause();
      }
      if (pace.isDue()) await pace.pause();
    }
  }
  for (let start = 0; shape.right.isPreserved && start < table.rows.rowCount; start += BATCH_ROWS_MAX) {
    const positions = rowRange(start, Math.min(BATCH_ROWS_MAX, table.rows.rowCount - start));
    const unmatched = rowsWhere(positions, (position) => table.matched[position] === 0);
    if (unmatched.length > 0) yield besideNulls(shape, table, unmatched);
    if (pace.isDue()) await pace.pause();
  }
}

function besideNulls({ left, right }: JoinShape, table: JoinTable, positions: Int32Array): Batch {
  const columns: Vector[] = [];
  for (const slot of left.outputSlots) columns[slot] = NULLS;
  for (const slot of right.outputSlots) columns[slot] = table.rows.take(slot, positions);
  return { columns, rows: firstRows(positions.length) };
}
