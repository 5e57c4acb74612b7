/** A stable sort of any number of rows: those that fit in memory are sorted and spilled as a run, and the runs merged. */
import type { Batch, Slot, Value } from '@syndrdb/model';
import type { SortKey } from '@syndrdb/protocol';
import type { Batches, ExecutionContext, Pace } from '../context.ts';
import { batchesOf } from '../kernels/vectors.ts';
import { SPILL_FAN_OUT } from '../limits.ts';
import type { Reservation } from '../memory/budget.ts';
import { RowBuffer } from '../memory/row-buffer.ts';
import { SpillFile } from '../memory/spill-file.ts';
import { Spool } from '../memory/spool.ts';
import { sortPositions } from './merge-sort.ts';
import { mergeStreams } from './merge-streams.ts';
import { positionOrder, readKey } from './order.ts';

const POSITION_BYTES_PER_ROW = 2 * Int32Array.BYTES_PER_ELEMENT;

export class Sorter {
  /** Once known: the key of a row that has `wantedCount` - 1 rows before it. Only a row that precedes it can matter. */
  cutoff: readonly Value[] | undefined;
  readonly #slots: readonly Slot[];
  readonly #keys: readonly SortKey[];
  readonly #wantedCount: number;
  readonly #pace: Pace;
  readonly #reservation: Reservation;
  readonly #file: SpillFile;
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
    this.#file = new SpillFile(context.memory.spillDirectory);
    this.#buffer = new RowBuffer(slots);
  }

  async add(batch: Batch): Promise<void> {
    this.#buffer.append(batch);
    if (this.#buffer.rowCount >= 2 * this.#wantedCount) {
      for (const kept of await this.#drain()) this.#buffer.append(kept);
    }
    if (!this.#reservation.resize(this.#buffer.bytes + this.#buffer.rowCount * POSITION_BYTES_PER_ROW)) {
      await this.#spill();
    }
  }

  async *sorted(): AsyncIterable<Batch> {
    if (this.#runs.length === 0) {
      yield* await this.#drain();
      return;
    }
    await this.#spill();
    while (this.#runs.length > SPILL_FAN_OUT) {
      const longer: Spool[] = [];
      while (this.#runs.length > 0) longer.push(await this.#write(this.#merge(this.#runs.splice(0, SPILL_FAN_OUT))));
      this.#runs = longer;
    }
    yield* this.#merge(this.#runs);
  }

  close(): Promise<void> {
    this.#reservation.release();
    return this.#file.close();
  }

  /** Empties the buffer, and gives its wanted rows in order. */
  async #drain(): Promise<Iterable<Batch>> {
    const { columns, rowCount } = this.#buffer;
    this.#buffer = new RowBuffer(this.#slots);
    const order = await positionOrder(this.#keys, columns, rowCount, this.#pace);
    const positions = await sortPositions(rowCount, order, this.#pace);
    if (rowCount < this.#wantedCount) return batchesOf(columns, positions);
    this.cutoff = readKey(this.#keys, columns, positions[this.#wantedCount - 1]);
    return batchesOf(columns, positions.subarray(0, this.#wantedCount));
  }

  async #spill(): Promise<void> {
    this.#runs.push(await this.#write(await this.#drain()));
    this.#reservation.release();
  }

  #merge(runs: readonly Spool[]): AsyncIterable<Batch> {
    return mergeStreams(runs, this.#keys, this.#slots);
  }

  async #write(batches: Batches): Promise<Spool> {
    const run = new Spool(this.#slots, this.#file);
    for await (const batch of batches) {
      await run.append(batch);
      if (this.#pace.isDue()) await this.#pace.pause();
    }
    await run.flush();
    return run;
  }
}
