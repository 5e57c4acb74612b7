/**
 * Both inputs ascend by key, so a left batch can only match the right rows up to its own last key, and is joined with
 * just those. The right rows that have exactly that key are carried over, since the next batch may start with it.
 */
import type { Batch, Value, Vector } from '@syndrdb/model';
import type { JoinPlan } from '@syndrdb/protocol';
import type { ExecutionContext } from '../../context.ts';
import { sliceBatch } from '../../kernels/vectors.ts';
import { SpillFile } from '../../memory/spill-file.ts';
import { Spool } from '../../memory/spool.ts';
import { runPlan } from '../../run-plan.ts';
import { keyOrder, type Order } from '../../sorting/order.ts';
import { hashJoin } from './hash-join.ts';
import { type Keyed, keyed } from './keyed.ts';
import { type Side, shapeOf } from './shape.ts';

export async function* mergeJoin(plan: JoinPlan, context: ExecutionContext): AsyncIterable<Batch> {
  const shape = shapeOf(plan);
  const right = new RightRows(shape.right, runPlan(plan.right, context), context);
  try {
    for await (const { batch, keys } of keyed(runPlan(plan.left, context), shape.left, context, false))
      yield* hashJoin(shape, () => [batch], right.upTo(keyAt(keys, batch.rows.length - 1)), context);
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

type Pulled = Keyed & { readonly first?: number };

class RightRows {
  readonly #side: Side;
  readonly #context: ExecutionContext;
  readonly #order: Order<readonly Value[]>;
  readonly #iterator: AsyncIterator<Keyed>;
  /** Pulled, but from `first` on beyond the last key that was asked for. */
  #ahead: Pulled | undefined;
  #carried: { readonly key: readonly Value[]; readonly file: SpillFile; readonly rows: Spool } | undefined;

  constructor(side: Side, batches: AsyncIterable<Batch>, context: ExecutionContext) {
    this.#side = side;
    this.#context = context;
    this.#order = keyOrder(side.keyTypes.map((type) => ({ type, descending: false, nullsFirst: false })));
    this.#iterator = keyed(batches, side, context, false)[Symbol.asyncIterator]();
  }

  /** The rows from the previous call's key to this one's, both included. */
  async *upTo(key: readonly Value[]): AsyncIterable<Batch> {
    if (this.#carried) {
      yield* this.#carried.rows;
      if (this.#order(this.#carried.key, key) === 0) return;
      await this.#carried.file.close();
    }
    const file = new SpillFile(this.#context.memory.spill);
    const carried = new Spool(this.#side.slots, file);
    this.#carried = { key, file, rows: carried };
    for (let pulled = await this.#pull(); pulled; pulled = await this.#pull()) {
      const { batch, keys, first = 0 } = pulled;
      const count = batch.rows.length;
      const start = firstPassing(count, (index) => this.#order(keyAt(keys, index), key) >= 0);
      const end = firstPassing(count, (index) => this.#order(keyAt(keys, index), key) > 0);
      if (start < end && !key.includes(null)) await carried.append(sliceBatch(batch, start, end));
      if (end > first) yield sliceBatch(batch, first, end);
      if (end < count) {
        this.#ahead = { batch, keys, first: end };
        return;
      }
    }
  }

  async close(): Promise<void> {
    await Promise.all([this.#carried?.file.close(), this.#iterator.return?.()]);
  }

  async #pull(): Promise<Pulled | undefined> {
    const ahead = this.#ahead;
    this.#ahead = undefined;
    if (ahead) return ahead;
    const result = await this.#iterator.next();
    return result.done ? undefined : result.value;
  }
}
