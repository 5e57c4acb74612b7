/** The storage-node service. This is its read side; `Replica` keeps what it reads up to date. */
import { join } from 'node:path';
import { type ExecutionContext, inputsOf, MemoryBudget, runPlan, scanOf } from '@syndrdb/execution';
import { BATCH_ROWS_MAX, type Batch, keySpace, type Mutation, type PlacementRecord, prefixRange } from '@syndrdb/model';
import {
  type BundleSample,
  type BundleScope,
  type Cancellation,
  type CommitFeed,
  DatabaseError,
  type FragmentRequest,
  type NodeProfile,
  type Plan,
  type ReadScope,
  type StorageNode,
  type StorageStatus,
  type Version,
} from '@syndrdb/protocol';
import { type Host, MEBIBYTE, Pacer, type Settings } from '@syndrdb/runtime';
import { EntryMaker } from './indexes/index-entries.ts';
import { IndexScan } from './indexes/index-scan.ts';
import { checkpointDuration, registerGauges } from './metrics.ts';
import { scanDocuments, scanKeys } from './reading/document-scan.ts';
import { scanPages } from './reading/page-scan.ts';
import { sampleDocuments } from './reading/sample.ts';
import { maskOf, type Scan, shapeOf } from './reading/scan-request.ts';
import { Replica } from './replica.ts';
import type { HeldSnapshot } from './store/history.ts';
import { Store } from './store/store.ts';

/** A scan that will stop within this many documents is not worth building a page for. */
const SHORT_SCAN_ROWS = 256;

export interface StorageOptions {
  readonly directory: string;
  readonly nodeId: string;
  readonly feed: CommitFeed;
  readonly settings: Settings;
  readonly host: Host;
  readonly onFatal: (error: Error) => void;
  /** Tests make pages small, so that a little data spans many. */
  readonly pageRowsMax?: number;
}

function chainOf(plan: Plan): Plan[] {
  return [plan, ...inputsOf(plan).flatMap(chainOf)];
}

export class Storage implements StorageNode {
  readonly #options: StorageOptions;
  readonly #store: Store;
  readonly #replica: Replica;
  readonly #spillDirectory: string;
  readonly #heldPartitions = new WeakMap<PlacementRecord, ReadonlySet<number>>();

  static async open(options: StorageOptions): Promise<Storage> {
    const store = new Store(options.directory, options.onFatal);
    try {
      return new Storage(options, store);
    } catch (error) {
      await store.close();
      throw error;
    }
  }

  private constructor(options: StorageOptions, store: Store) {
    const duration = checkpointDuration(options.host);
    const onCheckpoint = (durationMs: number): void => duration.observe(durationMs / 1000);
    this.#options = options;
    this.#store = store;
    this.#spillDirectory = join(options.directory, 'spill');
    this.#replica = new Replica(store, { pageRowsMax: BATCH_ROWS_MAX, ...options, onCheckpoint });
    registerGauges(options.host, this.#replica, store, () => this.status().documents);
  }

  status(): StorageStatus {
    const { history, checkpointer, state } = this.#replica;
    const partitions = history.version === 0 ? [] : [...this.#held(history.latest().catalog.placement)];
    const { flushedVersion, pressure } = checkpointer;
    return {
      appliedVersion: history.version,
      flushedVersion,
      pressure,
      partitions: partitions.length,
      documents: state.totalIn(partitions),
    };
  }

  whenApplied(version: Version, cancellation: Cancellation): Promise<void> {
    return this.#replica.whenApplied(version, cancellation);
  }

  async readCatalog(version: Version, cancellation: Cancellation): Promise<readonly Mutation[]> {
    await this.whenApplied(version, cancellation);
    const { snapshot, release } = this.#replica.history.hold(version);
    release();
    return snapshot.catalog.entries();
  }

  async *runFragment(request: FragmentRequest, cancellation: Cancellation): AsyncIterable<Batch> {
    const { history, state, conditions } = this.#replica;
    const { host, settings } = this.#options;
    const shape = shapeOf(scanOf(request.plan));
    const { databaseId, indexId } = shape.plan;
    if (history.version < request.version) await this.whenApplied(request.version, cancellation);
    if (indexId !== undefined && state.builds.size > 0) {
      await conditions.until(() => !state.builds.has(keySpace(databaseId, indexId)), cancellation);
    }
    const { snapshot, release } = this.#hold(request);
    const pacer = new Pacer(host.clock, cancellation);
    const profiles = request.onProfile && new Map<Plan, NodeProfile>();
    const context: ExecutionContext = {
      parameters: request.parameters,
      pace: pacer,
      memory: new MemoryBudget(settings.queryMaxMemoryMB * MEBIBYTE, this.#spillDirectory),
      read: () => this.#scan({ shape, request, snapshot, pacer, partitionMask: maskOf(request.partitions) }),
      profiling: profiles && { profiles, nowMs: host.clock.monotonicMs },
    };
    try {
      yield* runPlan(request.plan, context);
    } finally {
      release();
      request.onProfile?.(chainOf(request.plan).map((node) => profiles?.get(node) ?? { rows: 0, timeMs: 0 }));
    }
  }

  async sampleBundle(scope: BundleScope, sampleSize: number, cancellation: Cancellation): Promise<BundleSample> {
    await this.whenApplied(scope.version, cancellation);
    const { snapshot, release } = this.#hold(scope);
    try {
      const space = keySpace(scope.databaseId, scope.bundleId);
      const documentCount = this.#replica.state.countIn(space, scope.partitions);
      const documents =
        sampleSize > 0 ? sampleDocuments(snapshot, space, maskOf(scope.partitions), documentCount, sampleSize) : [];
      return { documentCount, documents };
    } finally {
      release();
    }
  }

  async retainSnapshots(versions: readonly Version[]): Promise<void> {
    this.#replica.history.retain(versions);
  }

  async checkpoint(version: Version, cancellation: Cancellation): Promise<void> {
    await this.whenApplied(version, cancellation);
    await this.#replica.flush(cancellation);
  }

  async vacuum(version: Version, cancellation: Cancellation): Promise<number> {
    const { background, conditions, state, checkpointer } = this.#replica;
    const countBefore = background.reclaimedCount;
    await this.whenApplied(version, cancellation);
    const spaces = [...state.garbage];
    await conditions.until(
      () => checkpointer.isDiskFull || !spaces.some((space) => state.garbage.has(space)),
      cancellation,
    );
    await this.#replica.flush(cancellation);
    return background.reclaimedCount - countBefore;
  }

  async close(): Promise<void> {
    await this.#replica.close();
    await this.#store.close();
  }

  #held(placement: PlacementRecord): ReadonlySet<number> {
    let held = this.#heldPartitions.get(placement);
    if (!held) {
      held = new Set(
        placement.partitions.flatMap(({ holders }, partition) =>
          holders.includes(this.#options.nodeId) ? [partition] : [],
        ),
      );
      this.#heldPartitions.set(placement, held);
    }
    return held;
  }

  #hold({ version, partitions }: ReadScope): HeldSnapshot {
    const holding = this.#replica.history.hold(version);
    const { placement } = holding.snapshot.catalog;
    const held = this.#held(placement);
    const missing =
      held.size === placement.partitions.length ? undefined : partitions.find((partition) => !held.has(partition));
    if (missing === undefined) return holding;
    holding.release();
    throw new DatabaseError(
      'ERR_UNAVAILABLE',
      `storage node ${this.#options.nodeId} does not hold partition ${missing}`,
    );
  }

  #scan(scan: Scan): AsyncIterable<Batch> {
    const { pages } = this.#replica;
    const { plan, bundleSpace, fields } = scan.shape;
    const { ranges } = scan.request;
    if (plan.indexId !== undefined) return this.#scanIndex(scan, plan.indexId);
    const isShort =
      (plan.expectedRows ?? Number.POSITIVE_INFINITY) <= SHORT_SCAN_ROWS && !pages.has(bundleSpace, fields);
    const isCold = ranges || plan.reverse || isShort || this.#options.settings.pageCacheSizeMB === 0;
    return isCold ? scanDocuments(scan, ranges ?? [prefixRange(bundleSpace)]) : scanPages(scan, pages);
  }

  #scanIndex(scan: Scan, indexId: number): AsyncIterable<Batch> {
    const { state, applier, history } = this.#replica;
    const { snapshot, shape, request } = scan;
    const { databaseId, bundleId, reverse, expectedRows } = shape.plan;
    const bundle = snapshot.catalog.schemas.get(databaseId)?.bundlesById.get(bundleId);
    const index = bundle?.indexes.find(({ id }) => id === indexId);
    if (!bundle || !index) throw new Error(`a fragment reads index ${indexId}, which its snapshot lacks`);
    const maker = EntryMaker.of(bundle, index);
    const ranges = request.ranges ?? [prefixRange(maker.space)];
    const scanAt = (at: Scan['snapshot']): IndexScan => new IndexScan(at, maker, shape.bundleSpace, reverse);
    if (snapshot.version >= (state.readyVersions.get(maker.space) ?? 0))
      return scanKeys(scan, scanAt(snapshot).through(ranges, expectedRows));

    // The build ended after this snapshot. If the bundle has not been written since, the latest entries are its own.
    const isStillThere = history.latest().catalog.schemas.get(databaseId)?.bundlesById.get(bundleId) === bundle;
    const isUnwritten = isStillThere && (applier.lastWriteVersions.get(shape.bundleSpace) ?? 0) <= snapshot.version;
    if (!isUnwritten) return scanKeys(scan, scanAt(snapshot).withoutEntries(ranges));
    const later = history.hold(history.version);
    return releasing(scanKeys(scan, scanAt(later.snapshot).through(ranges, expectedRows)), later);
  }
}

async function* releasing(batches: AsyncIterable<Batch>, { release }: HeldSnapshot): AsyncIterable<Batch> {
  try {
    yield* batches;
  } finally {
    release();
  }
}
