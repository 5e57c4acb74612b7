/**
 * Copies one database's records and documents into another, which is nameless. Until the end its bundles have no
 * indexes, so the changes can be merged and cut into commits anywhere, whatever transactions they came from.
 */
import {
  Catalog,
  type DatabasePart,
  decodeRecord,
  encodeUint32,
  isCatalogKey,
  type Key,
  type Mutation,
  partsOf,
  putRecord,
  type Schema,
} from '@syndrdb/model';
import { MEBIBYTE } from '@syndrdb/runtime';
import type { Job } from '../job.ts';

const BATCH_BYTES = MEBIBYTE;
const DATABASE_ID_BYTES = 4;

export class Loader {
  readonly #sourceId: number;
  readonly #targetId: number;
  readonly #targetPrefix: Key;
  readonly #job: Job;
  /** The source's, as far as it has been copied. */
  #catalog = Catalog.EMPTY;
  #batch = new Map<Key, Buffer | null>();
  #batchBytes = 0;
  /** One commit is under way while the next is put together. */
  #committing: Promise<void> = Promise.resolve();

  constructor(sourceId: number, targetId: number, job: Job) {
    this.#sourceId = sourceId;
    this.#targetId = targetId;
    this.#targetPrefix = encodeUint32(targetId);
    this.#job = job;
  }

  /** Undefined once the source has been dropped. */
  get schema(): Schema | undefined {
    return this.#catalog.schemas.get(this.#sourceId);
  }

  /** The keys are the source's. */
  async add(mutations: readonly Mutation[]): Promise<void> {
    const records = mutations.filter(({ key }) => isCatalogKey(key));
    const before = this.#catalog;
    this.#catalog = before.with(records);
    for (const { key, value } of records) {
      const record = value ? decodeRecord(value) : before.record(key);
      if (record?.kind !== 'bundle') continue;
      this.#put(key, value && putRecord({ ...record, databaseId: this.#targetId, indexes: [] }).value);
    }
    for (const { key, value } of mutations) {
      if (!isCatalogKey(key)) this.#put(key, value);
      if (this.#batchBytes >= BATCH_BYTES) await this.#flush();
    }
  }

  /** Adds the records as they finally are, and so has the storage nodes build the indexes. */
  async finish(schema: Schema): Promise<void> {
    await this.#flush();
    for (const record of partsOf(schema)) {
      if (record.kind === 'database') continue;
      const { key, value } = putRecord({ ...record, databaseId: this.#targetId } satisfies DatabasePart);
      this.#put(key, value);
    }
    await this.#flush();
    await this.#committing;
  }

  /** Resolves once no commit is under way, however that ends. */
  async settle(): Promise<void> {
    await this.#committing.catch(() => undefined);
  }

  #put(key: Key, value: Buffer | null): void {
    this.#batch.set(this.#targetPrefix + key.slice(DATABASE_ID_BYTES), value);
    this.#batchBytes += key.length + (value?.length ?? 0);
  }

  async #flush(): Promise<void> {
    const { planner, cancellation } = this.#job;
    const mutations = Array.from(this.#batch, ([key, value]) => ({ key, value }));
    [this.#batch, this.#batchBytes] = [new Map(), 0];
    await this.#committing;
    if (mutations.length === 0) return;
    this.#committing = planner.load(this.#targetId, mutations, cancellation);
    void this.settle();
  }
}
