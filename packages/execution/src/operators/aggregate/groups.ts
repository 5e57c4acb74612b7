/** The groups that are in memory together: their keys, and the state of each call. */
import { BATCH_ROWS_MAX, type Batch, firstRows, type Value, type Vector } from '@syndrdb/model';
import type { ExecutionContext } from '../../context.ts';
import { SpillingKeyTable } from '../../hashing/spilling-key-table.ts';
import { gather, rowRange, vectorOf } from '../../kernels/vectors.ts';
import { RowBuffer } from '../../memory/row-buffer.ts';
import { CallState } from './call-state.ts';
import { type Grouping, type Layout, layoutOf } from './layout.ts';

export class Groups {
  readonly table: SpillingKeyTable;
  readonly #grouping: Grouping;
  readonly #layout: Layout;
  readonly #context: ExecutionContext;
  /** By slot. The calls copy what they keep of a batch, so the next one can take its place. */
  readonly #rooms: Float64Array[] = [];
  #keys: RowBuffer;
  #calls: readonly CallState[];

  constructor(grouping: Grouping, context: ExecutionContext, depth: number) {
    this.#grouping = grouping;
    this.#layout = layoutOf(grouping);
    this.#context = context;
    this.table = new SpillingKeyTable(this.#layout, context.memory, depth);
    this.#keys = new RowBuffer(this.#layout.keys.map(({ slot }) => slot));
    this.#calls = this.#layout.calls.map((call) => new CallState(call, context));
    for (const { accumulator } of this.#calls) accumulator.grow(this.table.size);
  }

  /** Takes a batch of the layout's projection, and says whether the groups still fit in memory. */
  async add({ columns, rows: offered }: Batch): Promise<boolean> {
    const { rows, ids, newRows } = await this.table.admit({ columns, rows: offered });
    if (newRows.length > 0) this.#keys.append({ columns, rows: newRows });
    const dense: Vector[] = [];
    for (const slot of this.#layout.callSlots)
      dense[slot] = gather(columns[slot], rows, () => (this.#rooms[slot] ??= new Float64Array(BATCH_ROWS_MAX)));
    let bytes = this.#keys.bytes;
    for (const call of this.#calls) {
      call.accumulator.grow(this.table.size);
      await call.add(dense, ids);
      bytes += call.accumulator.bytes;
    }
    return this.table.fits(bytes);
  }

  /** Yields each group's row, and then lets go of the groups. */
  async *drain(): AsyncIterable<Batch> {
    const { pace } = this.#context;
    for (const call of this.#calls) await call.finish();
    for (let start = 0; start < this.table.size; start += BATCH_ROWS_MAX) {
      yield this.#rowsOf(rowRange(start, Math.min(BATCH_ROWS_MAX, this.table.size - start)));
      if (pace.isDue()) await pace.pause();
    }
    await this.#release();
  }

  async close(): Promise<void> {
    await Promise.all([this.#release(), this.table.close()]);
  }

  #rowsOf(groups: Int32Array): Batch {
    const columns: Vector[] = [];
    for (const [position, { slot }] of this.#grouping.keys.entries()) {
      columns[slot] = this.#keys.take(this.#layout.keys[position].slot, groups);
    }
    for (const [position, { slot }] of this.#grouping.calls.entries()) {
      const { accumulator } = this.#calls[position];
      const results: Value[] = new Array(groups.length);
      for (let index = 0; index < groups.length; index++) results[index] = accumulator.result(groups[index]);
      columns[slot] = vectorOf(results);
    }
    return { columns, rows: firstRows(groups.length) };
  }

  async #release(): Promise<void> {
    const calls = this.#calls;
    this.#calls = [];
    this.#keys = new RowBuffer([]);
    await Promise.all(calls.map((call) => call.close()));
  }
}
