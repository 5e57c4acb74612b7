/** Hands out versions to read at, each with its catalog, and tells the storage nodes which ones are still in use. */
import { Catalog } from '@syndrdb/model';
import { Cancellation, type Committer, type ReadPoint, SNAPSHOT_RETENTION_MS, type Version } from '@syndrdb/protocol';
import { type Clock, every } from '@syndrdb/runtime';
import type { StorageRouter } from '../reading/storage-router.ts';

const HEARTBEAT_PERIOD_MS = SNAPSHOT_RETENTION_MS / 5;

export interface Snapshot {
  readonly version: Version;
  readonly catalog: Catalog;
}

export class Snapshots {
  readonly #committer: Committer;
  readonly #router: StorageRouter;
  readonly #holdCounts = new Map<Version, number>();
  /** Statements that need the same catalog share one request for it. */
  readonly #loading = new Map<Version, Promise<Catalog>>();
  #newest = { catalogVersion: 0, catalog: Catalog.EMPTY };
  readonly stop: () => void;

  constructor(committer: Committer, router: StorageRouter, clock: Clock) {
    this.#committer = committer;
    this.#router = router;
    this.stop = every(clock, HEARTBEAT_PERIOD_MS, () => {
      // Forgotten here, since a map that is emptied and filled with each statement is rebuilt each time.
      for (const [version, count] of this.#holdCounts) if (count <= 0) this.#holdCounts.delete(version);
      if (this.#holdCounts.size > 0) router.retainSnapshots([...this.#holdCounts.keys()]);
    });
  }

  /** The latest snapshot, held once. */
  async open(cancellation: Cancellation): Promise<Snapshot> {
    const point = await this.#committer.readPoint(cancellation);
    const isCached = point.catalogVersion === this.#newest.catalogVersion;
    const catalog = isCached ? this.#newest.catalog : await cancellation.race(this.#load(point));
    const snapshot = { version: point.version, catalog };
    this.hold(snapshot);
    return snapshot;
  }

  async latestCatalog(cancellation: Cancellation): Promise<Catalog> {
    const snapshot = await this.open(cancellation);
    this.release(snapshot);
    return snapshot.catalog;
  }

  hold({ version }: Snapshot): void {
    this.#holdCounts.set(version, (this.#holdCounts.get(version) ?? 0) + 1);
  }

  release({ version }: Snapshot): void {
    const count = this.#holdCounts.get(version) ?? 0;
    this.#holdCounts.set(version, Math.max(count - 1, 0));
  }

  #load({ version, catalogVersion }: ReadPoint): Promise<Catalog> {
    let loading = this.#loading.get(catalogVersion);
    if (!loading) {
      loading = this.#router
        .readCatalog(version, new Cancellation())
        .then((entries) => {
          const catalog = this.#newest.catalog.replacedBy(entries);
          if (catalogVersion > this.#newest.catalogVersion) this.#newest = { catalogVersion, catalog };
          return catalog;
        })
        .finally(() => this.#loading.delete(catalogVersion));
      this.#loading.set(catalogVersion, loading);
    }
    return loading;
  }
}
