/** What the node keeps beside documents and index entries, under keys that no database can have. */
import {
  Catalog,
  FORMAT_VERSION,
  type Key,
  keySpace,
  type Mutation,
  PARTITION_COUNT,
  prefixRange,
} from '@syndrdb/model';
import type { LogPosition, Version } from '@syndrdb/protocol';
import { StartupError } from '@syndrdb/runtime';
import { type BuildStarts, IndexBuilds } from '../indexes/index-builds.ts';
import { Holdings } from '../partitions/holdings.ts';
import type { StoreReader } from './store-reader.ts';

const OWN_SPACE = keySpace(0, 0xffff_ffff);
const PROGRESS_KEY = `${OWN_SPACE}progress`;
const COUNTS_PREFIX = `${OWN_SPACE}counts`;
const CATALOG_PREFIX = `${OWN_SPACE}catalog`;

interface Progress {
  readonly formatVersion: number;
  readonly position?: LogPosition;
  readonly builds: BuildStarts;
  readonly garbage: Key[];
  readonly validFrom?: (Version | null)[];
}

export function storedCatalogKey(key: Key): Key {
  return CATALOG_PREFIX + key;
}

function entriesUnder(reader: StoreReader, prefix: Key): { key: Key; value: Buffer }[] {
  const entries: { key: Key; value: Buffer }[] = [];
  reader.scan(prefixRange(prefix), false, (key, value) => {
    entries.push({ key: key.slice(prefix.length), value: Buffer.from(value) });
    return true;
  });
  return entries;
}

export function readCatalog(reader: StoreReader): Catalog {
  return Catalog.EMPTY.with(entriesUnder(reader, CATALOG_PREFIX));
}

export class NodeState {
  position?: LogPosition;
  readonly holdings: Holdings;
  readonly builds: IndexBuilds;
  /** The key spaces of bundles in which a damaged document was met, and that are yet to be repaired. */
  readonly damagedBundles = new Set<Key>();
  /** The key spaces of dropped bundles and indexes that still hold keys. */
  readonly garbage: Set<Key>;
  /** For each bundle, by its key space, the number of documents in each partition. */
  readonly #counts = new Map<Key, Float64Array>();
  readonly #changedCounts = new Set<Key>();

  constructor(reader: StoreReader, path: string) {
    const bytes = reader.get(PROGRESS_KEY);
    const progress: Progress = bytes
      ? JSON.parse(bytes.toString())
      : { formatVersion: FORMAT_VERSION, builds: [], garbage: [] };
    if (progress.formatVersion > FORMAT_VERSION) {
      throw new StartupError(
        `${path} has format version ${progress.formatVersion}, but this server reads up to ${FORMAT_VERSION}: run a newer SyndrDB`,
      );
    }
    this.position = progress.position;
    this.holdings = new Holdings(progress.validFrom);
    this.builds = new IndexBuilds(progress.builds);
    this.garbage = new Set(progress.garbage);
    for (const { key, value } of entriesUnder(reader, COUNTS_PREFIX))
      this.#counts.set(key, Float64Array.from(JSON.parse(value.toString())));
  }

  countIn(space: Key, partitions: readonly number[]): number {
    const counts = this.#counts.get(space);
    return counts ? partitions.reduce((total, partition) => total + counts[partition], 0) : 0;
  }

  totalIn(partitions: readonly number[]): number {
    return [...this.#counts.keys()].reduce((total, space) => total + this.countIn(space, partitions), 0);
  }

  /** A bundle that has documents in any of the partitions. */
  anySpaceIn(partitions: readonly number[]): Key | undefined {
    return [...this.#counts.keys()].find((space) => this.countIn(space, partitions) > 0);
  }

  addToCount(space: Key, partition: number, change: number): void {
    const counts = this.#counts.get(space) ?? new Float64Array(PARTITION_COUNT);
    counts[partition] += change;
    this.#counts.set(space, counts);
    this.#changedCounts.add(space);
  }

  clearCounts(space: Key, partitions: readonly number[]): void {
    const counts = this.#counts.get(space);
    for (const partition of partitions) if (counts?.[partition]) this.addToCount(space, partition, -counts[partition]);
  }

  /** For a fault that may lie in any bundle. */
  suspectAllBundles(): void {
    for (const space of this.#counts.keys()) this.damagedBundles.add(space);
  }

  drop(space: Key): void {
    this.builds.drop(space);
    this.damagedBundles.delete(space);
    this.garbage.add(space);
    if (this.#counts.delete(space)) this.#changedCounts.add(space);
  }

  /** What a checkpoint must write, with the data, to record this state. */
  takeMutations(): Mutation[] {
    const json = (value: unknown): Buffer => Buffer.from(JSON.stringify(value));
    const counts = [...this.#changedCounts].map((space) => {
      const current = this.#counts.get(space);
      return { key: COUNTS_PREFIX + space, value: current ? json([...current]) : null };
    });
    this.#changedCounts.clear();
    const progress: Progress = {
      formatVersion: FORMAT_VERSION,
      position: this.position,
      builds: this.builds.starts,
      garbage: [...this.garbage],
      validFrom: this.holdings.validFrom,
    };
    return [...counts, { key: PROGRESS_KEY, value: json(progress) }];
  }
}
