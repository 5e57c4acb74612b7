/** Lets the first row of each key through: at once while memory lasts, and otherwise at the end. */
import type { Batch } from '@syndrdb/model';
import type { ExecutionContext } from '../../context.ts';
import { type KeyedRows, SpillingKeyTable } from '../../hashing/spilling-key-table.ts';

export class Deduplicator {
  readonly #shape: KeyedRows;
  readonly #context: ExecutionContext;
  readonly #depth: number;
  readonly #table: SpillingKeyTable;

  constructor(shape: KeyedRows, context: ExecutionContext, depth: number = 0) {
    this.#shape = shape;
    this.#context = context;
    this.#depth = depth;
    this.#table = new SpillingKeyTable(shape, context, depth);
  }

  /** The rows that are known to be new. There may be none. */
  async add(batch: Batch): Promise<Batch> {
    const { newRows } = await this.#table.admit(batch);
    if (!this.#table.fits(0)) this.#table.freeze();
    return { columns: batch.columns, rows: newRows };
  }

  /** The other new rows. A batch may be empty. */
  async *rest(): AsyncIterable<Batch> {
    for (const partition of await this.#table.takeOverflow()) {
      const deduplicator = new Deduplicator(this.#shape, this.#context, this.#depth + 1);
      try {
        for await (const batch of partition) yield await deduplicator.add(batch);
        yield* deduplicator.rest();
      } finally {
        await deduplicator.close();
      }
    }
  }

  close(): Promise<void> {
    return this.#table.close();
  }
}
