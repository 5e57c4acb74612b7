/** A sequence of rows that holds at most a block in memory, and can be read many times. Spools may share a file. */
import { BATCH_ROWS_MAX, type Batch, type Slot } from '@syndrdb/model';
import { batchesOf, rowRange } from '../kernels/vectors.ts';
import { SPILL_BLOCK_BYTES } from '../limits.ts';
import { lightSlices } from '../pacing/weight.ts';
import { decodeBatch, encodeBatch } from './batch-codec.ts';
import { RowBuffer } from './row-buffer.ts';
import type { Block, SpillFile } from './spill-file.ts';

export class Spool implements AsyncIterable<Batch> {
  rowCount = 0;
  longestBlockBytes = 0;
  readonly #slots: readonly Slot[];
  readonly #file: SpillFile;
  readonly #blocks: Block[] = [];
  #tail: RowBuffer;

  constructor(slots: readonly Slot[], file: SpillFile) {
    this.#slots = slots;
    this.#file = file;
    this.#tail = new RowBuffer(slots);
  }

  async append(batch: Batch): Promise<void> {
    this.#tail.append(batch);
    this.rowCount += batch.rows.length;
    if (this.#tail.bytes >= SPILL_BLOCK_BYTES) await this.flush();
  }

  /** Leaves nothing in memory. */
  async flush(): Promise<void> {
    for (const batch of this.#tailBatches()) {
      const block = await this.#file.write(encodeBatch(batch));
      this.#blocks.push(block);
      this.longestBlockBytes = Math.max(this.longestBlockBytes, block.length);
    }
    this.#tail = new RowBuffer(this.#slots);
  }

  /** Gives the same batches each time. */
  async *[Symbol.asyncIterator](): AsyncIterator<Batch> {
    for (const block of this.#blocks) yield decodeBatch(await this.#file.read(block));
    yield* this.#tailBatches();
  }

  *#tailBatches(): Iterable<Batch> {
    const { columns, rowCount, bytes } = this.#tail;
    const batchCount = Math.max(Math.floor(bytes / SPILL_BLOCK_BYTES), Math.ceil(rowCount / BATCH_ROWS_MAX), 1);
    for (const batch of batchesOf(columns, rowRange(0, rowCount), Math.ceil(rowCount / batchCount)))
      yield* lightSlices(batch, this.#slots, undefined, 2 * SPILL_BLOCK_BYTES);
  }
}
