/**
 * Both inputs ascend by key, so a left batch can only match the right rows up to its own last key, and is joined with
 * just those. The right rows that have exactly that key are carried over, since the next batch may start with it.
 */
import type { Batch, Value, Vector } from '@syndrdb/model';
import type { JoinPlan } from '@syndrdb/protocol';
import type { ExecutionContext } from '../../context.ts';
import { computeColumns } from '../../kernels/compute.ts';
import { sliceBatch } from '../../kernels/vectors.ts';
import { SpillFile } from '../../memory/spill-file.ts';
import { Spool } from '../../memory/spool.ts';
import { runPlan } from '../../run-plan.ts';
import { keyOrder, type Order } from '../../sorting/order.ts';
import { hashJoin } from './hash-join.ts';
import { type Side, shapeOf } from './shape.ts';

export async function* mergeJoin(plan: JoinPlan, context: ExecutionContext): AsyncIterable<Batch> {
  const shape = shapeOf(plan);
  const right = new RightRows(shape.right, runPlan(plan.right, context), context);
  try {
    for await (const batch of runPlan(plan.left, context)) {
      const lastRow = sliceBatch(batch, batch.rows.length - 1, batch.rows.length);
      const lastKey = keyAt(computeColumns(shape.left.keys, lastRow, context.parameters), 0);
      yield* hashJoin(shape, () => [batch], right.upTo(lastKey), context);
      if (context.pace.isDue()) await context.pace.pause();
    }
  } finally {
    await right.close();
  }
}

function keyAt(keys: readonly Vector[], index: number): Value[] {
  return keys.map((key) => key.get(index));
}

/** The first index below `count` that passes `test`, which no earlier one may pass; else `count`. */
function firstPassing(count: number, test: (index: number) => boolean): number {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

class RightRows {
  readonly #side: Side;
  readonly #context: ExecutionContext;
  readonly #order: Order<readonly Value[]>;
  readonly #iterator: AsyncIterator<Batch>;
  /** Pulled, but beyond the last key that was asked for. */
  #ahead: Batch | undefined;
  #carried: { readonly key: readonly Value[]; readonly file: SpillFile; readonly rows: Spool } | undefined;

  constructor(side: Side, batches: AsyncIterable<Batch>, context: ExecutionContext) {
    this.#side = side;
    this.#context = context;
    this.#order = keyOrder(side.keyTypes.map((type) => ({ type, descending: false, nullsFirst: false })));
    this.#iterator = batches[Symbol.asyncIterator]();
  }

  /** The rows from the previous call's key to this one's, both included. */
  async *upTo(key: readonly Value[]): AsyncIterable<Batch> {
    if (this.#carried) {
      yield* this.#carried.rows;
      if (this.#order(this.#carried.key, key) === 0) return;
      await this.#carried.file.close();
    }
    const file = new SpillFile(this.#context.memory.spillDirectory);
    const carried = new Spool(this.#side.slots, file);
    this.#carried = { key, file, rows: carried };
    for (let batch = await this.#pull(); batch; batch = await this.#pull()) {
      const count = batch.rows.length;
      const keys = computeColumns(this.#side.keys, batch, this.#context.parameters);
      const start = firstPassing(count, (index) => this.#order(keyAt(keys, index), key) >= 0);
      const end = firstPassing(count, (index) => this.#order(keyAt(keys, index), key) > 0);
      if (start < end && !key.includes(null)) await carried.append(sliceBatch(batch, start, end));
      if (end > 0) yield sliceBatch(batch, 0, end);
      if (end < count) {
        this.#ahead = sliceBatch(batch, end, count);
        return;
      }
    }
  }

  async close(): Promise<void> {
    await Promise.all([this.#carried?.file.close(), this.#iterator.return?.()]);
  }

  async #pull(): Promise<Batch | undefined> {
    const ahead = this.#ahead;
    this.#ahead = undefined;
    if (ahead) return ahead;
    const result = await this.#iterator.next();
    return result.done ? undefined : result.value;
  }
}
