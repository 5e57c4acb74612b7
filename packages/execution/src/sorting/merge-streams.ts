/** Several streams of batches as one. All are started at once, since each may be a request to another machine. */
import { BATCH_ROWS_MAX, type Batch, firstRows, type Slot, type Value, type Vector } from '@syndrdb/model';
import type { SortKey } from '@syndrdb/protocol';
import type { Pace } from '../context.ts';
import { gatherColumns, vectorOf } from '../kernels/vectors.ts';
import { ALLOWANCE } from '../limits.ts';
import { lengthOf } from '../pacing/allowance.ts';
import { paced } from '../pacing/paced.ts';
import { comparableColumns, comparableKeys, distinctKeys, keyOrder, type Order, readKey } from './order.ts';

interface Source {
  readonly iterator: AsyncIterator<Batch>;
  readonly first: Promise<IteratorResult<Batch>>;
}

/** The next row of one stream. */
interface Head {
  readonly rank: number;
  readonly key: Value[];
  readonly batch: Batch;
  /** Dense for the batch's rows. */
  readonly keyColumns: readonly Vector[];
  index: number;
}

/** Merges streams that are each sorted by `order`; ties go to the earlier stream. With no order, concatenates. */
export function mergeStreams(
  streams: readonly AsyncIterable<Batch>[],
  order: readonly SortKey[],
  slots: readonly Slot[],
  pace: Pace,
): AsyncIterable<Batch> {
  return streams.length === 1 ? streams[0] : combine(streams, order, slots, pace);
}

async function* combine(
  streams: readonly AsyncIterable<Batch>[],
  order: readonly SortKey[],
  slots: readonly Slot[],
  pace: Pace,
): AsyncIterable<Batch> {
  const sources = streams.map((stream): Source => {
    const iterator = stream[Symbol.asyncIterator]();
    const first = iterator.next();
    // A failure is reported when its stream's turn comes, and must not count as unhandled before then.
    first.catch(() => {});
    return { iterator, first };
  });
  try {
    yield* order.length === 0 ? concatenate(sources) : interleave(sources, distinctKeys(order), slots, pace);
  } finally {
    await Promise.allSettled(sources.map(({ iterator }) => iterator.return?.()));
  }
}

async function* concatenate(sources: readonly Source[]): AsyncIterable<Batch> {
  for (const { iterator, first } of sources) {
    for (let result = await first; !result.done; result = await iterator.next()) yield result.value;
  }
}

async function* interleave(
  sources: readonly Source[],
  order: readonly SortKey[],
  slots: readonly Slot[],
  pace: Pace,
): AsyncIterable<Batch> {
  const heads = new Heads(comparableKeys(order));
  const keySlots = order.map(({ slot }) => slot);
  const begin = async (rank: number, batch: Batch): Promise<void> => {
    const keyColumns = await paced(comparableColumns(order, gatherColumns(batch, keySlots), batch.rows.length), pace);
    heads.add({ rank, key: [], batch, keyColumns, index: 0 });
  };
  for (const [rank, result] of (await Promise.all(sources.map(({ first }) => first))).entries()) {
    if (!result.done) await begin(rank, result.value);
  }
  while (heads.size > 0) {
    const [batch, drained] = heads.take(slots);
    yield batch;
    if (pace.isDue()) await pace.pause();
    if (!drained) continue;
    const result = await sources[drained.rank].iterator.next();
    if (!result.done) await begin(drained.rank, result.value);
  }
}

/** The streams' next rows, with the first of them last. There are few, so a sorted array beats a heap. */
class Heads {
  readonly #keys: readonly SortKey[];
  readonly #order: Order<readonly Value[]>;
  readonly #heads: Head[] = [];

  constructor(keys: readonly SortKey[]) {
    this.#keys = keys;
    this.#order = keyOrder(keys);
  }

  get size(): number {
    return this.#heads.length;
  }

  add(head: Head): void {
    readKey(this.#keys, head.keyColumns, head.index, head.key);
    const heads = this.#heads;
    let at = heads.length;
    for (; at > 0 && (this.#order(heads[at - 1].key, head.key) || heads[at - 1].rank - head.rank) < 0; at--) {
      heads[at] = heads[at - 1];
    }
    heads[at] = head;
  }

  /** Takes rows until a batch is full or one stream's batch runs out; that stream's head is then left out. */
  take(slots: readonly Slot[]): [batch: Batch, drained: Head | undefined] {
    const values = slots.map((): Value[] => []);
    let count = 0;
    let drained: Head | undefined;
    for (let length = 0; count < BATCH_ROWS_MAX && length < ALLOWANCE && !drained; count++) {
      const head = this.#heads.pop() as Head;
      const { columns, rows } = head.batch;
      const row = rows[head.index++];
      for (let position = 0; position < slots.length; position++) {
        const value = columns[slots[position]].get(row);
        values[position].push(value);
        length += lengthOf(value);
      }
      if (head.index < rows.length) this.add(head);
      else drained = head;
    }
    const columns: Vector[] = [];
    for (const [position, slot] of slots.entries()) columns[slot] = vectorOf(values[position]);
    return [{ columns, rows: firstRows(count) }, drained];
  }
}
