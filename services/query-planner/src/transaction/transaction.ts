/**
 * An optimistic transaction. It reads one snapshot, keeps its writes to itself, and notes what it read; the committer
 * decides at the end whether any of that has changed. Nobody ever waits for it.
 */
import {
  type BundleRecord,
  type Catalog,
  type CatalogRecord,
  deleteRecord,
  type Index,
  type Key,
  type Mutation,
  objectRecordKey,
  putRecord,
  type Steps,
} from '@syndrdb/model';
import { type CommitRequest, type IsolationLevel, LOAD_ID_PREFIX, limitExceeded } from '@syndrdb/protocol';
import { guardHeap, MEBIBYTE } from '@syndrdb/runtime';
import { UsedRights } from '../access/used-rights.ts';
import { ReadSet } from './read-set.ts';
import type { Snapshot } from './snapshots.ts';
import { type DocumentWrite, WriteSet } from './write-set.ts';

const NO_RECORDS: ReadonlyMap<Key, Mutation> = new Map();

/** The transaction's state at one moment, which later writes do not change. */
export interface Savepoint {
  readonly writes: WriteSet;
  readonly catalog: Catalog;
  readonly records: ReadonlyMap<Key, Mutation>;
  readonly usedRightCount: number;
}

export interface TransactionOptions {
  readonly isolation: IsolationLevel;
  /** A lone query: it will never commit, so its reads need no noting. */
  readonly isReadOnly: boolean;
  /** What NOW() gives. */
  readonly nowMs: number;
  readonly maxSizeMB: number;
}

export class Transaction {
  readonly snapshot: Snapshot;
  readonly nowMs: number;
  /** Whether every read is noted, or only those that writes and constraints depend on. */
  readonly notesAllReads: boolean;
  readonly reads = new ReadSet();
  readonly usedRights = new UsedRights();
  readonly #maxSizeMB: number;
  #writes = new WriteSet();
  #catalog: Catalog;
  #records = NO_RECORDS;
  #verbatim?: readonly Mutation[];

  constructor(snapshot: Snapshot, { isolation, isReadOnly, nowMs, maxSizeMB }: TransactionOptions) {
    this.snapshot = snapshot;
    this.nowMs = nowMs;
    this.notesAllReads = isolation === 'serializable' && !isReadOnly;
    this.#maxSizeMB = maxSizeMB;
    this.#catalog = snapshot.catalog;
  }

  /** With the transaction's own schema changes. */
  get catalog(): Catalog {
    return this.#catalog;
  }

  get writes(): WriteSet {
    return this.#writes;
  }

  get hasChanges(): boolean {
    return !this.#writes.isEmpty || this.#records.size > 0 || this.#verbatim !== undefined;
  }

  get changesCatalog(): boolean {
    return this.#records.size > 0;
  }

  write(write: DocumentWrite): void {
    const mebibytesBefore = Math.floor(this.#writes.sizeBytes / MEBIBYTE);
    this.#writes.write(write);
    if (Math.floor(this.#writes.sizeBytes / MEBIBYTE) > mebibytesBefore) guardHeap();
    if (this.#writes.sizeBytes > this.#maxSizeMB * MEBIBYTE) {
      throw limitExceeded('the transaction is too large', 'maxTransactionSizeMB', this.#maxSizeMB);
    }
  }

  /** For a database that no statement can see yet: these are all that it commits, and nothing checks or reads them. */
  writeVerbatim(mutations: readonly Mutation[]): void {
    this.#verbatim = mutations;
  }

  changeCatalog(put: readonly CatalogRecord[], removed: readonly CatalogRecord[] = []): void {
    const mutations = [...removed.map(deleteRecord), ...put.map(putRecord)];
    const records = new Map(this.#records);
    for (const mutation of mutations) {
      this.reads.addKey(mutation.key);
      records.set(mutation.key, mutation);
    }
    this.#records = records;
    this.#catalog = this.#catalog.with(mutations);
  }

  /** Makes the transaction conflict with any change to the bundle's definition. */
  dependOn(bundle: BundleRecord): void {
    this.reads.addKey(objectRecordKey(bundle.databaseId, bundle.id));
  }

  /**
   * The bundle as the storage nodes know it. Undefined when they hold nothing that this transaction can read: it made
   * the bundle, or changed a field's type and so rewrote every document.
   */
  storedForm(bundle: BundleRecord): BundleRecord | undefined {
    if (this.#catalog === this.snapshot.catalog) return bundle;
    const stored = this.snapshot.catalog.schemas.get(bundle.databaseId)?.bundlesById.get(bundle.id);
    const isRetyped = stored?.fields.some(({ id, type }) =>
      bundle.fields.some((field) => field.id === id && field.type !== type),
    );
    return isRetyped ? undefined : stored;
  }

  /** The storage nodes learn of a new index only when it is committed. */
  canUseIndex(bundle: BundleRecord, index: Index): boolean {
    return this.storedForm(bundle)?.indexes.some(({ id }) => id === index.id) ?? true;
  }

  savepoint(): Savepoint {
    return {
      writes: this.#writes.copy(),
      catalog: this.#catalog,
      records: this.#records,
      usedRightCount: this.usedRights.count,
    };
  }

  /** The reads stay: what the client saw may have steered what it does next. */
  rollBackTo({ writes, catalog, records, usedRightCount }: Savepoint): void {
    this.usedRights.truncate(usedRightCount);
    this.#writes = writes.copy();
    this.#catalog = catalog;
    this.#records = records;
  }

  /** Refuses unless the rights that it used hold at `rightsAt`. The committer sees to it that they have not changed since. */
  *commitRequest(id: string, rightsAt: Snapshot, turnId?: string): Steps<CommitRequest> {
    const accounts =
      this.usedRights.count > 0
        ? { keys: this.usedRights.confirm(rightsAt.catalog.accounts), version: rightsAt.version }
        : undefined;
    const documents = this.#verbatim ?? (yield* this.#writes.mutations());
    return {
      id: this.#verbatim ? LOAD_ID_PREFIX + id : id,
      turnId,
      readVersion: this.snapshot.version,
      reads: this.reads.footprint(),
      accounts,
      mutations: this.#records.size > 0 ? [...this.#records.values()].concat(documents) : documents,
      touchedKeys: yield* this.#writes.touchedKeys(),
    };
  }
}
