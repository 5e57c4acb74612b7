/**
 * A group that is in memory stays there, but the text that it has collected need not. When the budget runs out, each
 * group's text so far becomes a row of a sort by group. In the end the groups are put together again, one at a time.
 */
import { BATCH_ROWS_MAX, type Batch, batchOfRows, type Value, ValueVector } from '@syndrdb/model';
import type { SortKey } from '@syndrdb/protocol';
import type { Accumulator, HeldText } from '../../aggregates/accumulator.ts';
import type { ExecutionContext } from '../../context.ts';
import { gather, sliceBatch } from '../../kernels/vectors.ts';
import { ALLOWANCE } from '../../limits.ts';
import { lengthOf } from '../../pacing/allowance.ts';
import { Sorter } from '../../sorting/sorter.ts';
import { GROUP_SLOT } from './layout.ts';

/** The group, and the one or two arguments that stand for its text. */
const SLOTS = [GROUP_SLOT, 1, 2];
const BY_GROUP: readonly SortKey[] = [{ slot: GROUP_SLOT, type: 'int', descending: false, nullsFirst: false }];

export class EvictedText {
  readonly #held: HeldText;
  readonly #context: ExecutionContext;
  readonly #sorter: Sorter;
  #argCount = 0;
  #sorted: AsyncIterator<Batch> | undefined;
  /** Pulled, but of later groups. */
  #ahead: Batch | undefined;

  constructor(held: HeldText, context: ExecutionContext) {
    this.#held = held;
    this.#context = context;
    this.#sorter = new Sorter(SLOTS, BY_GROUP, context);
  }

  async evictAll(groupCount: number): Promise<void> {
    const { pace } = this.#context;
    for (let group = 0; group < groupCount; ) {
      const rows: Value[][] = [];
      for (let length = 0; group < groupCount && rows.length < BATCH_ROWS_MAX && length < ALLOWANCE; group++) {
        const args = this.#held.evict(group);
        if (!args) continue;
        this.#argCount = args.length;
        rows.push([group, args[0], args[1] ?? null]);
        length += lengthOf(args[0]);
      }
      if (rows.length > 0) await this.#sorter.add(batchOfRows(SLOTS, rows));
      if (pace.isDue()) await pace.pause();
    }
  }

  /** `whole` is a new accumulator. Groups must be asked for in order, and none left out. */
  async resultOf(group: number, whole: Accumulator): Promise<Value> {
    const { pace } = this.#context;
    whole.grow(1);
    for (let batch = await this.#pull(); batch; batch = await this.#pull()) {
      const { columns, rows } = batch;
      let count = 0;
      while (count < rows.length && columns[GROUP_SLOT].get(rows[count]) === group) count++;
      const args = SLOTS.slice(1, 1 + this.#argCount).map((slot) => gather(columns[slot], rows.subarray(0, count)));
      whole.add(new Int32Array(count), args);
      if (pace.isDue()) await pace.pause();
      if (count === rows.length) continue;
      this.#ahead = sliceBatch(batch, count, rows.length);
      break;
    }
    const latest = this.#held.evict(group)?.map((arg) => new ValueVector([arg]));
    if (latest) whole.add(new Int32Array(1), latest);
    return whole.result(0);
  }

  async close(): Promise<void> {
    await this.#sorted?.return?.();
    await this.#sorter.close();
  }

  async #pull(): Promise<Batch | undefined> {
    const ahead = this.#ahead;
    this.#ahead = undefined;
    this.#sorted ??= this.#sorter.sorted()[Symbol.asyncIterator]();
    return ahead ?? (await this.#sorted.next()).value;
  }
}
