/** One aggregate call at work. Its rows pass its FILTER, DISTINCT and ORDER BY, if it has them, to its accumulator. */
import { type Batch, firstRows, NumberVector } from '@syndrdb/model';
import type { Accumulator } from '../../aggregates/accumulator.ts';
import type { ExecutionContext } from '../../context.ts';
import { selectRows } from '../../kernels/select.ts';
import { gather } from '../../kernels/vectors.ts';
import { Sorter } from '../../sorting/sorter.ts';
import { Deduplicator } from './deduplicator.ts';
import { type CallLayout, GROUP_SLOT } from './layout.ts';

export class CallState {
  readonly accumulator: Accumulator;
  readonly #layout: CallLayout;
  readonly #context: ExecutionContext;
  readonly #deduplicator: Deduplicator | undefined;
  readonly #sorter: Sorter | undefined;

  constructor(layout: CallLayout, context: ExecutionContext) {
    const { distinct, order, slots } = layout;
    this.accumulator = layout.create();
    this.#layout = layout;
    this.#context = context;
    this.#deduplicator = distinct && new Deduplicator(distinct, context);
    this.#sorter = order.length > 0 ? new Sorter([GROUP_SLOT, ...slots], order, context) : undefined;
  }

  /** `columns` are dense for `groups`. */
  async add(columns: Batch['columns'], groups: Int32Array): Promise<void> {
    const { argSlots, filter } = this.#layout;
    if (!filter && !this.#deduplicator && !this.#sorter) {
      this.accumulator.add(
        groups,
        argSlots.map((slot) => columns[slot]),
      );
      return;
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
      this.#accumulate(batch);
      if (pace.isDue()) await pace.pause();
    }
  }

  async close(): Promise<void> {
    await Promise.all([this.#deduplicator?.close(), this.#sorter?.close()]);
  }

  async #addUnsorted(batch: Batch): Promise<void> {
    if (this.#sorter) await this.#sorter.add(batch);
    else this.#accumulate(batch);
  }

  #accumulate({ columns, rows }: Batch): void {
    const groupIds = columns[GROUP_SLOT];
    const groups = new Int32Array(rows.length);
    for (let index = 0; index < rows.length; index++) groups[index] = groupIds.get(rows[index]) as number;
    this.accumulator.add(
      groups,
      this.#layout.argSlots.map((slot) => gather(columns[slot], rows)),
    );
  }
}
