/** A stable sort of any number of rows: those that fit in memory are sorted and spilled as a run, and the runs merged. */
import type { Batch, Slot, Steps, Value, Vector } from '@syndrdb/model';
import type { SortKey } from '@syndrdb/protocol';
import type { Batches, ExecutionContext, Pace } from '../context.ts';
import { batchesOf } from '../kernels/vectors.ts';
import { MERGED_BYTES_MAX, SPILL_FAN_OUT } from '../limits.ts';
import type { MemoryBudget, Reservation } from '../memory/budget.ts';
import { RowBuffer } from '../memory/row-buffer.ts';
import { SpillFile } from '../memory/spill-file.ts';
import { Spool } from '../memory/spool.ts';
import { CALL_COST } from '../pacing/allowance.ts';
import { paced } from '../pacing/paced.ts';
import { lightSlices, rowLengthBound } from '../pacing/weight.ts';
import { sortPositions, stepRowsFor } from './merge-sort.ts';
import { mergeStreams } from './merge-streams.ts';
import { comparableColumns, comparableKeys, positionOrder, readKey } from './order.ts';

const POSITION_BYTES_PER_ROW = 2 * Int32Array.BYTES_PER_ELEMENT;

function* sortedPositions(given: readonly SortKey[], columns: readonly Vector[], count: number): Steps<Int32Array> {
  const [keys, vectors] = [comparableKeys(given), yield* comparableColumns(given, columns, count)];
  const slots = keys.map(({ slot }) => slot);
  const stepRows = stepRowsFor(rowLengthBound(vectors, slots) + keys.length * CALL_COST);
  return yield* sortPositions(count, yield* positionOrder(keys, vectors, count), stepRows);
}

export class Sorter {
  /** Once known: the key of a row that has `wantedCount` - 1 rows before it. Only a row that precedes it can matter. */
  cutoff: readonly Value[] | undefined;
  readonly #slots: readonly Slot[];
  readonly #keys: readonly SortKey[];
  readonly #wantedCount: number;
  readonly #pace: Pace;
  readonly #reservation: Reservation;
  readonly #memory: MemoryBudget;
  /** The runs are in the last. While they are merged into longer ones, there are two. */
  readonly #files: SpillFile[];
  #buffer: RowBuffer;
  #runs: Spool[] = [];

  /** Rows after the first `wantedCount` may be left out. */
  constructor(
    slots: readonly Slot[],
    keys: readonly SortKey[],
    context: ExecutionContext,
    wantedCount: number = Infinity,
  ) {
    this.#slots = slots;
    this.#keys = keys;
    this.#wantedCount = wantedCount;
    this.#pace = context.pace;
    this.#reservation = context.memory.reserve();
    this.#memory = context.memory;
    this.#files = [new SpillFile(context.memory.spill)];
    this.#buffer = new RowBuffer(slots);
  }

  /** Takes a light batch. */
  async add(batch: Batch): Promise<void> {
    this.#buffer.append(batch);
    if (this.#buffer.rowCount >= 2 * this.#wantedCount) {
      for (const kept of await this.#drain()) this.#buffer.append(kept);
    }
    if (!this.#reservation.resize(this.#buffer.bytes + this.#buffer.rowCount * POSITION_BYTES_PER_ROW)) {
      await this.#spill();
    }
  }

  /** In light batches. */
  async *sorted(): AsyncIterable<Batch> {
    if (this.#runs.length === 0) {
      yield* await this.#drain();
      return;
    }
    await this.#spill();
    const blockBytes = this.#runs.reduce((longest, run) => Math.max(longest, run.longestBlockBytes), 1);
    const fanIn = Math.min(Math.max(Math.floor(MERGED_BYTES_MAX / blockBytes), 2), SPILL_FAN_OUT);
    while (this.#runs.length > fanIn) {
      const longer: Spool[] = [];
      this.#files.push(new SpillFile(this.#memory.spill));
      while (this.#runs.length > 0) longer.push(await this.#write(this.#merge(this.#runs.splice(0, fanIn))));
      this.#runs = longer;
      await this.#files.shift()?.close();
    }
    yield* this.#merge(this.#runs);
  }

  async close(): Promise<void> {
    this.#reservation.release();
    await Promise.all(this.#files.map((file) => file.close()));
  }

  /** Empties the buffer, and gives its wanted rows in order. */
  async #drain(): Promise<Iterable<Batch>> {
    const { columns, rowCount } = this.#buffer;
    this.#buffer = new RowBuffer(this.#slots);
    const positions = await paced(sortedPositions(this.#keys, columns, rowCount), this.#pace);
    if (rowCount < this.#wantedCount) return this.#lightBatches(columns, positions);
    this.cutoff = readKey(this.#keys, columns, positions[this.#wantedCount - 1]);
    return this.#lightBatches(columns, positions.subarray(0, this.#wantedCount));
  }

  *#lightBatches(columns: readonly Vector[], positions: Int32Array): Iterable<Batch> {
    for (const batch of batchesOf(columns, positions)) yield* lightSlices(batch, this.#slots);
  }

  async #spill(): Promise<void> {
    this.#runs.push(await this.#write(await this.#drain()));
    this.#reservation.release();
  }

  #merge(runs: readonly Spool[]): AsyncIterable<Batch> {
    return mergeStreams(runs, this.#keys, this.#slots, this.#pace);
  }

  async #write(batches: Batches): Promise<Spool> {
    const run = new Spool(this.#slots, this.#files[this.#files.length - 1]);
    for await (const batch of batches) {
      await run.append(batch);
      if (this.#pace.isDue()) await this.#pace.pause();
    }
    await run.flush();
    return run;
  }
}
