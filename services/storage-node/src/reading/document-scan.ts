/** The cold path: documents read one by one, by ranges of ids or through an index, taking only the wanted fields from each. */
import {
  type Batch,
  documentIdOf,
  firstRows,
  type Key,
  type KeyRange,
  partitionOf,
  type Value,
  ValueVector,
  type Vector,
} from '@syndrdb/model';
import { rangeBeyond } from '../store/snapshot.ts';
import type { Scan } from './scan-request.ts';

const COLD_BATCH_ROWS_MAX = 1024;
const BATCH_DOCUMENT_BYTES_MAX = 4 * 1024 * 1024;

/** Writes an id out only if it is read, which that of a point lookup seldom is. */
class KeyVector implements Vector {
  readonly #keys: readonly Key[];

  constructor(keys: readonly Key[]) {
    this.#keys = keys;
  }

  get(row: number): Value {
    return documentIdOf(this.#keys[row]);
  }
}

class BatchBuilder {
  readonly #scan: Scan;
  readonly #hiddenKeys?: ReadonlySet<Key>;
  #rowsMax: number;
  #keys: Key[] = [];
  #rows: Value[][] = [];
  #documentBytes = 0;
  #offeredCount = 0;

  constructor(scan: Scan) {
    const { hiddenKeys } = scan.request;
    this.#scan = scan;
    this.#hiddenKeys = hiddenKeys.length > 0 ? new Set(hiddenKeys) : undefined;
    this.#rowsMax = Math.min(scan.shape.plan.expectedRows ?? COLD_BATCH_ROWS_MAX, COLD_BATCH_ROWS_MAX);
  }

  /** Documents that were left out count too, so that the scan still pauses. */
  get isFull(): boolean {
    return (
      this.#keys.length >= this.#rowsMax ||
      this.#offeredCount >= COLD_BATCH_ROWS_MAX ||
      this.#documentBytes >= BATCH_DOCUMENT_BYTES_MAX
    );
  }

  /** The document is read from the snapshot unless it is given. */
  offer(key: Key, given?: Buffer): void {
    const { shape, snapshot, partitionMask } = this.#scan;
    this.#offeredCount++;
    if (this.#hiddenKeys?.has(key) || partitionMask?.[partitionOf(key)] === 0) return;
    const document = given ?? snapshot.get(key);
    if (!document) return;
    this.#keys.push(key);
    this.#rows.push(shape.reader.read(document));
    this.#documentBytes += document.length;
  }

  take(): Batch | undefined {
    const [keys, rows] = [this.#keys, this.#rows];
    [this.#keys, this.#rows, this.#documentBytes, this.#offeredCount] = [[], [], 0, 0];
    this.#rowsMax = Math.min(4 * this.#rowsMax, COLD_BATCH_ROWS_MAX);
    if (keys.length === 0) return undefined;
    const { slots, idSlot } = this.#scan.shape;
    const columns: Vector[] = [];
    for (let position = 0; position < slots.length; position++)
      columns[slots[position]] = new ValueVector(rows.map((row) => row[position]));
    if (idSlot !== undefined) columns[idSlot] = new KeyVector(keys);
    return { columns, rows: firstRows(keys.length) };
  }
}

export async function* scanKeys(scan: Scan, steps: Iterable<readonly Key[]>): AsyncIterable<Batch> {
  const builder = new BatchBuilder(scan);
  for (const keys of steps) {
    for (const key of keys) {
      builder.offer(key);
      const batch = builder.isFull && builder.take();
      if (batch) yield batch;
    }
    if (scan.pacer.isDue()) await scan.pacer.pause();
  }
  const batch = builder.take();
  if (batch) yield batch;
}

export async function* scanDocuments(scan: Scan, ranges: readonly KeyRange[]): AsyncIterable<Batch> {
  const { snapshot, pacer } = scan;
  const { reverse } = scan.shape.plan;
  const builder = new BatchBuilder(scan);
  for (const range of reverse ? ranges.toReversed() : ranges) {
    let rest: KeyRange | undefined = range;
    while (rest) {
      let last = '';
      const visit = (key: Key, document: Buffer): boolean => {
        builder.offer(key, document);
        last = key;
        return !builder.isFull;
      };
      if (range.isPoint) builder.offer(range.start);
      rest = range.isPoint || snapshot.scan(rest, reverse, visit) ? undefined : rangeBeyond(rest, last, reverse);
      if (!builder.isFull) continue;
      const batch = builder.take();
      if (batch) yield batch;
      if (pacer.isDue()) await pacer.pause();
    }
  }
  const batch = builder.take();
  if (batch) yield batch;
}
