/** What a storage node offers: reads at a version, over a set of partitions. Writes reach it only through the log. */
import type { Batch, Key, KeyRange, Mutation, Value } from '@syndrdb/model';
import type { Cancellation } from '../cancellation.ts';
import type { NodeProfile, Plan } from '../plan.ts';
import type { Version } from './wal-replication.ts';

/** How long a snapshot stays readable after a later one replaced it, or after it was last listed as in use. */
export const SNAPSHOT_RETENTION_MS = 5000;

/**
 * A node answers once it has applied `version`. It refuses with `ERR_SNAPSHOT_TOO_OLD` if it no longer has that
 * snapshot, and with `ERR_UNAVAILABLE` if it does not hold one of the partitions at that version.
 */
export interface ReadScope {
  readonly version: Version;
  /** Ascending. */
  readonly partitions: readonly number[];
}

export interface FragmentRequest extends ReadScope {
  /** A chain of operators that ends in a scan. The same object is passed for each run of a cached plan. */
  readonly plan: Plan;
  readonly parameters: readonly Value[];
  /** What the scan reads: ascending, disjoint, of any length. Undefined means the whole bundle, or the whole index. */
  readonly ranges?: readonly KeyRange[];
  /** The keys of documents to leave out, because the transaction has its own versions of them. */
  readonly hiddenKeys: readonly Key[];
  /** For EXPLAIN ANALYZE: called when the fragment ends, with a profile per operator from the top down. */
  readonly onProfile?: (profiles: readonly NodeProfile[]) => void;
}

export interface BundleScope extends ReadScope {
  readonly databaseId: number;
  readonly bundleId: number;
}

/** An index that lacks some document's entry, and so is not read. */
export interface InvalidIndex {
  readonly id: number;
  /** It may quote a document's value. */
  readonly reason: string;
}

export interface BundleSample {
  /** Close to the number of documents in the partitions: it may be of a later version. */
  readonly documentCount: number;
  /** Stored documents from across the bundle; all of them if there are no more than were asked for. */
  readonly documents: readonly Buffer[];
  readonly invalidIndexes: readonly InvalidIndex[];
  /** Whether one of its indexes is being built, and so may yet prove invalid. */
  readonly isBuilding: boolean;
}

export interface PageCacheStats {
  readonly sizeBytes: number;
  readonly hits: number;
  readonly misses: number;
}

export interface VacuumOutcome {
  /** Of dropped documents and index entries. */
  readonly keyCount: number;
  /** Given back to the disk. */
  readonly returnedBytes: number;
}

export interface StorageNode {
  /** Every catalog record at `version`. */
  readCatalog(version: Version, cancellation: Cancellation): Promise<readonly Mutation[]>;

  /** Work follows demand, and leaving the loop ends it. The snapshot is kept for as long as this runs. */
  runFragment(request: FragmentRequest, cancellation: Cancellation): AsyncIterable<Batch>;

  /** For the optimizer's statistics. With a `sampleSize` of 0 it takes constant time. */
  sampleBundle(scope: BundleScope, sampleSize: number, cancellation: Cancellation): Promise<BundleSample>;

  /** A planner's heartbeat: the snapshots that it still reads. */
  retainSnapshots(versions: readonly Version[]): Promise<void>;

  pageCacheStats(): Promise<PageCacheStats>;

  /** Resolves once everything up to `version` is flushed to the node's store. */
  checkpoint(version: Version, cancellation: Cancellation): Promise<void>;

  /** Resolves once what was dropped up to `version` is deleted. With `isFull` it also shrinks the store to its data. */
  vacuum(version: Version, isFull: boolean, cancellation: Cancellation): Promise<VacuumOutcome>;
}
