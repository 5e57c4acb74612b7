/** The storage-node service. This is its read side; `Replica` keeps what it reads up to date. */
import { type ExecutionContext, inputsOf, type MemoryBudget, runPlan, scanOf } from '@syndrdb/execution';
import {
  ALL_PARTITIONS,
  BATCH_ROWS_MAX,
  type Batch,
  type Key,
  keySpace,
  type Mutation,
  partitionOf,
  prefixRange,
} from '@syndrdb/model';
import {
  type BundleSample,
  type BundleScope,
  Cancellation,
  type CommitFeed,
  DatabaseError,
  type FragmentRequest,
  hasCode,
  type NodeProfile,
  type PageCacheStats,
  type PartitionSource,
  type Plan,
  type ReadScope,
  type StorageNode,
  type StorageStatus,
  type VacuumOutcome,
  type Version,
} from '@syndrdb/protocol';
import { type Host, memoryBudgetSource, Pacer, type Settings } from '@syndrdb/runtime';
import { Reserve } from './disk/reserve.ts';
import { EntryMaker } from './indexes/index-entries.ts';
import { IndexScan, invalidIndex } from './indexes/index-scan.ts';
import { checkpointDuration, registerGauges } from './metrics.ts';
import { documentsOfPartitions, soundDocuments } from './partitions/partition-copy.ts';
import { Receiver } from './partitions/receiver.ts';
import { Repairer } from './partitions/repairer.ts';
import { scanDocuments, scanKeys } from './reading/document-scan.ts';
import { scanPages } from './reading/page-scan.ts';
import { sampleDocuments } from './reading/sample.ts';
import { maskOf, type Scan, shapeOf } from './reading/scan-request.ts';
import { Replica } from './replica.ts';
import type { HeldSnapshot } from './store/history.ts';
import { Store } from './store/store.ts';
import { Vacuum } from './vacuum.ts';

/** A scan that will stop within this many documents is not worth building a page for. */
const SHORT_SCAN_ROWS = 256;

export interface StorageOptions {
  readonly directory: string;
  readonly nodeId: string;
  readonly feed: CommitFeed;
  readonly settings: Settings;
  readonly host: Host;
  readonly onFatal: (error: Error) => void;
  /** In a cluster, the other storage nodes that are alive. */
  readonly peers?: (nodeId: string) => PartitionSource | undefined;
  /** Tests make pages small, so that a little data spans many. */
  readonly pageRowsMax?: number;
  /** In place of the one in `directory`: a simulation has its own. */
  readonly store?: Store;
}

function chainOf(plan: Plan): Plan[] {
  return [plan, ...inputsOf(plan).flatMap(chainOf)];
}

export class Storage implements StorageNode, PartitionSource {
  readonly #options: StorageOptions;
  readonly #store: Store;
  readonly #replica: Replica;
  readonly #newMemoryBudget: () => MemoryBudget;
  readonly #closing = new Cancellation();
  readonly #receiver?: Receiver;
  readonly #reserve?: Reserve;
  readonly #vacuum: Vacuum;
  readonly #loops: Promise<void>[];

  static async open(options: StorageOptions): Promise<Storage> {
    const store = options.store ?? new Store(options.directory, options.onFatal);
    try {
      if (!options.store) store.removeLeftovers();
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
    this.#newMemoryBudget = memoryBudgetSource(options.settings);
    const reserve = options.store ? undefined : new Reserve(options.directory, options.settings, options.host.logger);
    this.#reserve = reserve;
    this.#replica = new Replica(store, { pageRowsMax: BATCH_ROWS_MAX, ...options, reserve, onCheckpoint });
    this.#vacuum = new Vacuum({ replica: this.#replica, store, reserve, host: options.host });
    registerGauges(options.host, this.#replica, store, () => this.status().documents);
    const amongPeers = options.peers && { ...options, peers: options.peers };
    this.#receiver = amongPeers && new Receiver(this.#replica, amongPeers);
    this.#loops = [this.#receiver, amongPeers && new Repairer(this.#replica, amongPeers)].map(async (loop) =>
      loop?.run(this.#closing).catch((error) => void (this.#closing.reason || options.onFatal(error))),
    );
  }

  status(): StorageStatus {
    const { history, checkpointer, state, room } = this.#replica;
    const { flushedVersion, pressure } = checkpointer;
    const completePartitions = state.holdings.whole().filter((partition) => !this.#receiver?.unflushed.has(partition));
    return {
      appliedVersion: history.version,
      flushedVersion,
      pressure,
      roomBytes: room.bytes,
      completePartitions,
      documents: state.totalIn(ALL_PARTITIONS),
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
    const { host } = this.#options;
    const shape = shapeOf(scanOf(request.plan));
    const { databaseId, indexId } = shape.plan;
    const isBuilding = (): boolean =>
      indexId !== undefined && state.builds.runningCount > 0 && state.builds.isRunning(keySpace(databaseId, indexId));
    let { version } = request;
    while (history.version < version || isBuilding()) {
      await conditions.until(() => !isBuilding(), cancellation);
      // An earlier version is kept for nobody, so it is chosen after the wait.
      version = await this.#replica.readableVersion(shape.bundleSpace, request.version, cancellation);
    }
    const { snapshot, release } = this.#hold(request, version);
    const pacer = new Pacer(host.clock, cancellation);
    const profiles = request.onProfile && new Map<Plan, NodeProfile>();
    const context: ExecutionContext = {
      parameters: request.parameters,
      pace: pacer,
      memory: this.#newMemoryBudget(),
      read: () => this.#scan({ shape, request, snapshot, pacer, partitionMask: maskOf(request.partitions) }),
      profiling: profiles && { profiles, nowMs: host.clock.monotonicMs },
    };
    try {
      yield* runPlan(request.plan, context);
    } catch (error) {
      if (hasCode(error, 'ERR_DATA_DAMAGED')) this.#replica.noteDamage(error, shape.bundleSpace);
      throw error;
    } finally {
      release();
      request.onProfile?.(chainOf(request.plan).map((node) => profiles?.get(node) ?? { rows: 0, timeMs: 0 }));
    }
  }

  async sampleBundle(scope: BundleScope, sampleSize: number, cancellation: Cancellation): Promise<BundleSample> {
    const space = keySpace(scope.databaseId, scope.bundleId);
    const { snapshot, release } = this.#hold(
      scope,
      await this.#replica.readableVersion(space, scope.version, cancellation),
    );
    try {
      const documentCount = this.#replica.state.countIn(space, scope.partitions);
      const documents =
        sampleSize > 0 ? sampleDocuments(snapshot, space, maskOf(scope.partitions), documentCount, sampleSize) : [];
      const { builds } = this.#replica.state;
      const indexes = snapshot.catalog.schemas.get(scope.databaseId)?.bundlesById.get(scope.bundleId)?.indexes ?? [];
      return { documentCount, documents, ...builds.stateOf(scope.databaseId, indexes) };
    } finally {
      release();
    }
  }

  async *copyPartitions(scope: ReadScope, cancellation: Cancellation): AsyncIterable<readonly Mutation[]> {
    await this.whenApplied(scope.version, cancellation);
    const { snapshot, release } = this.#hold(scope, scope.version);
    try {
      yield* documentsOfPartitions(
        snapshot,
        maskOf(scope.partitions),
        new Pacer(this.#options.host.clock, cancellation),
      );
    } catch (error) {
      if (hasCode(error, 'ERR_DATA_DAMAGED')) this.#replica.noteDamage(error);
      throw error;
    } finally {
      release();
    }
  }

  async *copyDocuments(
    version: Version,
    keys: readonly Key[],
    cancellation: Cancellation,
  ): AsyncIterable<readonly Mutation[]> {
    await this.whenApplied(version, cancellation);
    const { history, state } = this.#replica;
    const heldKeys = keys.filter((key) => state.holdings.isValidAt(partitionOf(key), version));
    const held = history.hold(version);
    yield* releasing(soundDocuments(held.snapshot, heldKeys, new Pacer(this.#options.host.clock, cancellation)), held);
  }

  async retainSnapshots(versions: readonly Version[]): Promise<void> {
    this.#replica.history.retain(versions);
  }

  async pageCacheStats(): Promise<PageCacheStats> {
    const { sizeBytes, lookups } = this.#replica.pages;
    return { sizeBytes, hits: lookups.hit, misses: lookups.miss };
  }

  async checkpoint(version: Version, cancellation: Cancellation): Promise<void> {
    await this.whenApplied(version, cancellation);
    await this.#replica.flush(cancellation);
  }

  async vacuum(version: Version, isFull: boolean, cancellation: Cancellation): Promise<VacuumOutcome> {
    const either = new Cancellation();
    const stops = [cancellation, this.#closing].map((one) => one.onCancel((reason) => either.cancel(reason)));
    try {
      await this.whenApplied(version, either);
      return await this.#vacuum.run(isFull, either);
    } finally {
      for (const stop of stops) stop();
    }
  }

  /** For a log on the same disk, when a commit that frees space does not fit. Returns whether there was any. */
  releaseReserve(): boolean {
    return this.#reserve?.release() ?? false;
  }

  async close(): Promise<void> {
    this.#closing.cancel(new DatabaseError('ERR_UNAVAILABLE', 'the storage node is shutting down'));
    await this.#vacuum.whenStopped();
    await Promise.all([this.#replica.close(), ...this.#loops]);
    await Promise.all([this.#store.close(), this.#reserve?.close()]);
  }

  #hold({ partitions }: ReadScope, version: Version): HeldSnapshot {
    const { holdings } = this.#replica.state;
    for (const partition of holdings.hasAllAt(version) ? [] : partitions) {
      if (holdings.isValidAt(partition, version)) continue;
      throw new DatabaseError(
        'ERR_UNAVAILABLE',
        `storage node ${this.#options.nodeId} does not hold partition ${partition}`,
      );
    }
    return this.#replica.history.hold(version);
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

  #hasRoomForPages({ shape: { bundleSpace, fields } }: Scan): boolean {
    const { pages, state } = this.#replica;
    return pages.couldHold(state.countIn(bundleSpace, ALL_PARTITIONS), fields);
  }

  #scanIndex(scan: Scan, indexId: number): AsyncIterable<Batch> {
    const { state, applier, history, pages } = this.#replica;
    const { snapshot, shape, request } = scan;
    const { databaseId, bundleId, expectedRows } = shape.plan;
    const bundle = snapshot.catalog.schemas.get(databaseId)?.bundlesById.get(bundleId);
    const index = bundle?.indexes.find(({ id }) => id === indexId);
    if (!bundle || !index) throw new Error(`a fragment reads index ${indexId}, which its snapshot lacks`);
    const maker = EntryMaker.of(bundle, index);
    if (!state.builds.isWhole(maker.space)) throw invalidIndex();
    const ranges = request.ranges ?? [prefixRange(maker.space)];
    const scanAt = (at: Scan['snapshot']): IndexScan => new IndexScan(at, maker, shape.bundleSpace, shape.plan);
    if (state.builds.isWholeAt(maker.space, snapshot.version)) {
      // The plan may have been made for another key, and without knowing what is cached.
      const takesPages = shape.plan.prefersPages && this.#hasRoomForPages(scan) && scanAt(snapshot).hasMany(ranges);
      return takesPages ? scanPages(scan, pages) : scanKeys(scan, scanAt(snapshot).through(ranges, expectedRows));
    }

    // The build ended after this snapshot. If the bundle has not been written since, the latest entries are its own.
    const isStillThere = history.latest().catalog.schemas.get(databaseId)?.bundlesById.get(bundleId) === bundle;
    const isUnwritten = isStillThere && (applier.lastWriteVersions.get(shape.bundleSpace) ?? 0) <= snapshot.version;
    if (!isUnwritten) return scanKeys(scan, scanAt(snapshot).withoutEntries(ranges));
    const later = history.hold(history.version);
    return releasing(scanKeys(scan, scanAt(later.snapshot).through(ranges, expectedRows)), later);
  }
}

async function* releasing<Item>(items: AsyncIterable<Item>, { release }: HeldSnapshot): AsyncIterable<Item> {
  try {
    yield* items;
  } finally {
    release();
  }
}
