/** One aggregate call at work. Its rows pass its FILTER, DISTINCT and ORDER BY, if it has them, to its accumulator. */
import { type Batch, firstRows, NumberVector, type Value, type Vector } from '@syndrdb/model';
import type { Accumulator } from '../../aggregates/accumulator.ts';
import type { ExecutionContext } from '../../context.ts';
import { selectRows } from '../../kernels/select.ts';
import { gather } from '../../kernels/vectors.ts';
import type { Reservation } from '../../memory/budget.ts';
import { paced } from '../../pacing/paced.ts';
import { Sorter } from '../../sorting/sorter.ts';
import { Deduplicator } from './deduplicator.ts';
import { EvictedText } from './evicted-text.ts';
import { type CallLayout, GROUP_SLOT } from './layout.ts';

export class CallState {
  readonly accumulator: Accumulator;
  /** False once the text of a partial aggregate is too much. Any other evicts it. */
  fits = true;
  readonly #layout: CallLayout;
  readonly #context: ExecutionContext;
  readonly #deduplicator: Deduplicator | undefined;
  readonly #sorter: Sorter | undefined;
  readonly #isPartial: boolean;
  /** For the accumulator's text, if it holds any. */
  readonly #reservation: Reservation | undefined;
  #evicted: EvictedText | undefined;
  #groupCount = 0;

  constructor(layout: CallLayout, isPartial: boolean, context: ExecutionContext) {
    const { distinct, order, slots } = layout;
    this.accumulator = layout.create();
    this.#layout = layout;
    this.#context = context;
    this.#deduplicator = distinct && new Deduplicator(distinct, context);
    this.#sorter = order.length > 0 ? new Sorter([GROUP_SLOT, ...slots], order, context) : undefined;
    this.#isPartial = isPartial;
    this.#reservation = this.accumulator.text && context.memory.reserve();
  }

  grow(groupCount: number): void {
    this.#groupCount = groupCount;
    this.accumulator.grow(groupCount);
  }

  /** `columns` are dense for `groups`. */
  async add(columns: Batch['columns'], groups: Int32Array): Promise<void> {
    const { argSlots, filter } = this.#layout;
    if (!filter && !this.#deduplicator && !this.#sorter) {
      return this.#accumulate(
        groups,
        argSlots.map((slot) => columns[slot]),
      );
    }
    const grouped = columns.slice();
    grouped[GROUP_SLOT] = new NumberVector(new Float64Array(groups));
    let batch: Batch = { columns: grouped, rows: firstRows(groups.length) };
    if (filter) batch = { columns: grouped, rows: selectRows(filter, batch, this.#context.parameters) };
    await this.#addUnsorted(this.#deduplicator ? await this.#deduplicator.add(batch) : batch);
  }

  /** Accumulates the rows that were held back. */
  async finish(): Promise<void> {
    const { pace } = this.#context;
    for await (const batch of this.#deduplicator?.rest() ?? []) {
      await this.#addUnsorted(batch);
      if (pace.isDue()) await pace.pause();
    }
    for await (const batch of this.#sorter?.sorted() ?? []) {
      await this.#accumulateRows(batch);
      if (pace.isDue()) await pace.pause();
    }
  }

  /** Groups must be asked for in order. */
  result(group: number): Value | Promise<Value> {
    return this.#evicted ? this.#evicted.resultOf(group, this.#layout.create()) : this.accumulator.result(group);
  }

  async close(): Promise<void> {
    this.#reservation?.release();
    await Promise.all([this.#deduplicator?.close(), this.#sorter?.close(), this.#evicted?.close()]);
  }

  async #addUnsorted(batch: Batch): Promise<void> {
    if (this.#sorter) await this.#sorter.add(batch);
    else await this.#accumulateRows(batch);
  }

  #accumulateRows({ columns, rows }: Batch): Promise<void> {
    const groupIds = columns[GROUP_SLOT];
    const groups = new Int32Array(rows.length);
    for (let index = 0; index < rows.length; index++) groups[index] = groupIds.get(rows[index]) as number;
    return this.#accumulate(
      groups,
      this.#layout.argSlots.map((slot) => gather(columns[slot], rows)),
    );
  }

  async #accumulate(groups: Int32Array, args: readonly Vector[]): Promise<void> {
    const { prepare } = this.#layout;
    const { text } = this.accumulator;
    this.accumulator.add(groups, prepare ? await paced(prepare(args, groups.length), this.#context.pace) : args);
    // A lone group would have to come back whole, so evicting it gains nothing.
    if (!text || this.#reservation?.resize(text.textBytes) || this.#groupCount === 1) return;
    this.fits = !this.#isPartial;
    if (this.#isPartial) return;
    this.#evicted ??= new EvictedText(text, this.#context);
    this.#reservation?.release();
    await this.#evicted.evictAll(this.#groupCount);
  }
}
