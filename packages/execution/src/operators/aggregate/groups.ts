/** The groups that are in memory together: their keys, and the state of each call. */
import { BATCH_ROWS_MAX, type Batch, firstRows, type Value, type Vector } from '@syndrdb/model';
import type { Accumulator } from '../../aggregates/accumulator.ts';
import type { ExecutionContext } from '../../context.ts';
import { SpillingKeyTable } from '../../hashing/spilling-key-table.ts';
import { gather, rowRange, vectorOf } from '../../kernels/vectors.ts';
import { ALLOWANCE } from '../../limits.ts';
import { RowBuffer } from '../../memory/row-buffer.ts';
import { lengthOf } from '../../pacing/allowance.ts';
import { CallState } from './call-state.ts';
import { type Grouping, type Layout, layoutOf } from './layout.ts';

const RESULTS_PER_BATCH_MAX = 2 ** 17;

function resultsOf(accumulator: Accumulator, groups: Int32Array): Value[] {
  const results: Value[] = new Array(groups.length);
  for (let index = 0; index < groups.length; index++) results[index] = accumulator.result(groups[index]);
  return results;
}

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
    this.table = new SpillingKeyTable(this.#layout, context, depth);
    this.#keys = new RowBuffer(this.#layout.keys.map(({ slot }) => slot));
    this.#calls = this.#layout.calls.map((call) => new CallState(call, grouping.isPartial, context));
    for (const call of this.#calls) call.grow(this.table.size);
  }

  /** Takes a batch of the layout's projection, and says whether the groups still fit in memory. */
  async add({ columns, rows: offered }: Batch): Promise<boolean> {
    const { rows, ids, newRows } = await this.table.admit({ columns, rows: offered });
    if (newRows.length > 0) this.#keys.append({ columns, rows: newRows });
    const dense: Vector[] = [];
    for (const slot of this.#layout.callSlots)
      dense[slot] = gather(columns[slot], rows, () => (this.#rooms[slot] ??= new Float64Array(BATCH_ROWS_MAX)));
    const { pace, memory } = this.#context;
    let [bytes, textBytes] = [this.#keys.bytes, 0];
    for (const call of this.#calls) {
      call.grow(this.table.size);
      await call.add(dense, ids);
      bytes += call.accumulator.bytes;
      textBytes += call.accumulator.text?.textBytes ?? 0;
      if (pace.isDue()) await pace.pause();
    }
    // A lone group is never evicted. Its text takes up to twice its length.
    if (this.table.size === 1) memory.checkRowLength(textBytes / 2);
    return this.table.fits(bytes) && this.#calls.every((call) => call.fits);
  }

  /** Yields each group's row, and then lets go of the groups. */
  async *drain(): AsyncIterable<Batch> {
    const { pace } = this.#context;
    for (const call of this.#calls) await call.finish();
    const batchRows = Math.min(Math.ceil(RESULTS_PER_BATCH_MAX / this.#calls.length), BATCH_ROWS_MAX);
    for (let start = 0; start < this.table.size; ) {
      const { count, texts } = await this.#textResults(start, Math.min(batchRows, this.table.size - start));
      yield this.#rowsOf(rowRange(start, count), texts);
      start += count;
      if (pace.isDue()) await pace.pause();
    }
    await this.#release();
  }

  async close(): Promise<void> {
    await Promise.all([this.#release(), this.table.close()]);
  }

  /** By call, the results of those that hold text, for as many groups from `start` as make a light batch. */
  async #textResults(start: number, countMax: number): Promise<{ count: number; texts: Map<CallState, Value[]> }> {
    const { pace, memory } = this.#context;
    const texts = new Map<CallState, Value[]>();
    for (const call of this.#calls) if (call.accumulator.text) texts.set(call, []);
    let count = texts.size === 0 ? countMax : 0;
    for (let total = 0; count < countMax && total < ALLOWANCE; count++) {
      let length = 0;
      for (const [call, results] of texts) {
        const result = call.result(start + count);
        results.push(result instanceof Promise ? await result : result);
        length += lengthOf(results[count]);
        memory.checkRowLength(length);
        if (length > ALLOWANCE && pace.isDue()) await pace.pause();
      }
      total += length;
    }
    return { count, texts };
  }

  #rowsOf(groups: Int32Array, texts: ReadonlyMap<CallState, Value[]>): Batch {
    const columns: Vector[] = [];
    for (const [position, { slot }] of this.#grouping.keys.entries()) {
      columns[slot] = this.#keys.take(this.#layout.keys[position].slot, groups);
    }
    for (const [position, { slot }] of this.#grouping.calls.entries()) {
      const call = this.#calls[position];
      columns[slot] = vectorOf(texts.get(call) ?? resultsOf(call.accumulator, groups));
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
