/**
 * Keeps statistics fresh without being asked. A bundle in use has its size checked about once a second, and is sampled
 * again when the size has moved, when this planner has written much of it, when an index has become invalid or valid,
 * or when the sample is old. While an index is being built, each statement checks.
 */
import { type BundleRecord, objectRecordKey } from '@syndrdb/model';
import type { Cancellation } from '@syndrdb/protocol';
import { type Clock, MEBIBYTE } from '@syndrdb/runtime';
import { LRUCache } from 'lru-cache';
import type { StorageRouter } from '../reading/storage-router.ts';
import type { Snapshot } from '../transaction/snapshots.ts';
import { BundleStatistics } from './bundle-statistics.ts';

const SAMPLE_DOCUMENTS = 500;
const SIZE_CHECK_PERIOD_MS = 1000;
const SAMPLE_AGE_MAX_MS = 300_000;
const STALE_FRACTION = 0.2;
/** Below this many changes no plan is wrong by enough to matter. */
const STALE_DOCUMENTS_MIN = 50;
const CACHE_BYTES_MAX = 64 * MEBIBYTE;
const ENTRY_OVERHEAD_BYTES = 1024;

interface Entry {
  readonly statistics: BundleStatistics;
  /** The field types that the sample's documents have. */
  readonly bundle: BundleRecord;
  readonly sampledAtMs: number;
  checkedAtMs: number;
  writeCount: number;
  isBuilding: boolean;
}

function staleThreshold({ documentCount }: BundleStatistics): number {
  return Math.max(STALE_DOCUMENTS_MIN, STALE_FRACTION * documentCount);
}

function stillHolds(known: BundleStatistics, { documentCount, invalidIndexIds }: BundleStatistics): boolean {
  return (
    Math.abs(documentCount - known.documentCount) < staleThreshold(known) &&
    invalidIndexIds.size === known.invalidIndexIds.size &&
    [...invalidIndexIds].every((id) => known.invalidIndexIds.has(id))
  );
}

const CACHE_KEYS = new WeakMap<BundleRecord, string>();

function cacheKey(bundle: BundleRecord): string {
  const key = CACHE_KEYS.get(bundle) ?? objectRecordKey(bundle.databaseId, bundle.id);
  CACHE_KEYS.set(bundle, key);
  return key;
}

export class StatisticsCache {
  readonly #router: StorageRouter;
  readonly #clock: Clock;
  readonly #entries = new LRUCache<string, Entry>({
    maxSize: CACHE_BYTES_MAX,
    sizeCalculation: ({ statistics }) => ENTRY_OVERHEAD_BYTES + statistics.sizeBytes,
  });

  constructor(router: StorageRouter, clock: Clock) {
    this.#router = router;
    this.#clock = clock;
  }

  /** The statistics, unless they are due for `refresh`. They are the same object for as long as they stand. */
  current(bundle: BundleRecord): BundleStatistics | undefined {
    const entry = this.#usableEntry(bundle);
    if (!entry || entry.isBuilding) return undefined;
    return this.#clock.monotonicMs() - entry.checkedAtMs < SIZE_CHECK_PERIOD_MS ? entry.statistics : undefined;
  }

  /** `bundle` is as the snapshot has it. */
  async refresh(bundle: BundleRecord, snapshot: Snapshot, cancellation: Cancellation): Promise<BundleStatistics> {
    const entry = this.#usableEntry(bundle);
    const nowMs = this.#clock.monotonicMs();
    if (entry && nowMs - entry.sampledAtMs < SAMPLE_AGE_MAX_MS) {
      // Set first, so that one statement makes the check and the others carry on.
      entry.checkedAtMs = nowMs;
      const sample = await this.#router.sample(snapshot, bundle, 0, cancellation);
      if (stillHolds(entry.statistics, new BundleStatistics(sample))) {
        entry.isBuilding = sample.isBuilding;
        return entry.statistics;
      }
    }
    return this.analyze(bundle, snapshot, cancellation);
  }

  async analyze(bundle: BundleRecord, snapshot: Snapshot, cancellation: Cancellation): Promise<BundleStatistics> {
    const sample = await this.#router.sample(snapshot, bundle, SAMPLE_DOCUMENTS, cancellation);
    const [statistics, { isBuilding }] = [new BundleStatistics(sample), sample];
    const nowMs = this.#clock.monotonicMs();
    this.#entries.set(cacheKey(bundle), {
      statistics,
      bundle,
      sampledAtMs: nowMs,
      checkedAtMs: nowMs,
      writeCount: 0,
      isBuilding,
    });
    return statistics;
  }

  noteWrites(bundle: BundleRecord, count: number): void {
    const entry = this.#entries.peek(cacheKey(bundle));
    if (entry) entry.writeCount += count;
  }

  #usableEntry(bundle: BundleRecord): Entry | undefined {
    const entry = this.#entries.get(cacheKey(bundle));
    return entry?.bundle === bundle && entry.writeCount < staleThreshold(entry.statistics) ? entry : undefined;
  }
}
