/**
 * Which keys recent commits wrote. It keeps two generations of exact keys; of older writes it remembers only the last
 * version that touched each bundle or index. So it may report a conflict that is not one, but never misses one.
 */
import { type Key, type KeyRange, keySpaceOf, NO_NODE, SortedKeys } from '@syndrdb/model';
import type { Footprint, Version } from '@syndrdb/protocol';
import { isInRanges, merged } from './key-region.ts';

const GENERATION_BYTES = 8 * 1024 * 1024;
const KEY_OVERHEAD_BYTES = 80;
const SPACE_OVERHEAD_BYTES = 1024;
const COARSE_SPACES_MAX = 100_000;

/** One key space's writes in one generation. */
class SpaceWrites {
  /** The number of each is the position of its last write in the lists, which are in order of version. */
  readonly #keys = new SortedKeys();
  readonly #nodes: number[] = [];
  readonly #versions: Version[] = [];

  get lastVersion(): Version {
    return this.#versions[this.#versions.length - 1];
  }

  add(key: Key, version: Version): void {
    const node = this.#keys.add(key);
    this.#keys.setNumber(node, this.#nodes.push(node) - 1);
    this.#versions.push(version);
  }

  /** Like `lastWriteIn`, it may give 0 for a write that is not later than `after`. */
  lastWriteOf(key: Key, after: Version): Version {
    const node = this.lastVersion > after ? this.#keys.find(key) : NO_NODE;
    return node === NO_NODE ? 0 : this.#versions[this.#keys.numberOf(node)];
  }

  lastWriteIn(ranges: readonly KeyRange[], after: Version): Version {
    const versions = this.#versions;
    for (let position = versions.length - 1; position >= 0 && versions[position] > after; position--) {
      if (isInRanges(ranges, this.#keys.keyOf(this.#nodes[position]))) return versions[position];
    }
    return 0;
  }
}

type Generation = Map<Key, SpaceWrites>;

export class ConflictHistory {
  readonly #generationBytesMax: number;
  /** Nothing is known of writes up to this version. */
  #floor: Version;
  #coarse = new Map<Key, Version>();
  #generations: [current: Generation, previous: Generation] = [new Map(), new Map()];
  #currentBytes = 0;

  constructor(floor: Version, generationBytesMax = GENERATION_BYTES) {
    this.#floor = floor;
    this.#generationBytesMax = generationBytesMax;
  }

  /** The version of a commit after `readVersion` that wrote inside the footprint, if there is one. */
  conflictWith({ keys, ranges }: Footprint, readVersion: Version): Version | undefined {
    if (readVersion < this.#floor) return this.#floor;
    for (const key of keys) {
      const space = keySpaceOf(key);
      let version = this.#coarse.get(space) ?? 0;
      for (const generation of this.#generations)
        version = Math.max(version, generation.get(space)?.lastWriteOf(key, readVersion) ?? 0);
      if (version > readVersion) return version;
    }
    if (ranges.length === 0) return undefined;
    const ordered = ranges.length > 1 ? merged(ranges) : ranges;
    for (const space of new Set(ranges.map(({ start }) => keySpaceOf(start)))) {
      let version = this.#coarse.get(space) ?? 0;
      for (const generation of this.#generations)
        version = Math.max(version, generation.get(space)?.lastWriteIn(ordered, readVersion) ?? 0);
      if (version > readVersion) return version;
    }
    return undefined;
  }

  record(keys: readonly Key[], version: Version): void {
    const isHuge = keys.length * KEY_OVERHEAD_BYTES > this.#generationBytesMax;
    const [current] = this.#generations;
    let space: Key | undefined;
    let writes: SpaceWrites | undefined;
    for (const key of keys) {
      if (space === undefined || !key.startsWith(space)) {
        space = keySpaceOf(key);
        writes = isHuge ? undefined : (current.get(space) ?? this.#open(space));
        if (!writes) this.#coarsen(space, version);
      }
      if (!writes) continue;
      writes.add(key, version);
      this.#currentBytes += KEY_OVERHEAD_BYTES + key.length;
    }
    if (this.#currentBytes > this.#generationBytesMax) this.#age();
  }

  /** The commits after `version` were never logged. Their writes are taken to be that version's, which is safe. */
  forgetAfter(version: Version): void {
    this.#age();
    this.#age();
    this.#coarse = new Map([...this.#coarse].map(([space, last]) => [space, Math.min(last, version)]));
    this.#floor = Math.min(this.#floor, version);
  }

  #open(space: Key): SpaceWrites {
    const writes = new SpaceWrites();
    this.#generations[0].set(space, writes);
    this.#currentBytes += SPACE_OVERHEAD_BYTES;
    return writes;
  }

  #coarsen(space: Key, version: Version): void {
    this.#coarse.set(space, Math.max(version, this.#coarse.get(space) ?? 0));
    if (this.#coarse.size <= COARSE_SPACES_MAX) return;
    for (const last of this.#coarse.values()) this.#floor = Math.max(this.#floor, last);
    this.#coarse.clear();
  }

  #age(): void {
    const [current, previous] = this.#generations;
    for (const [space, { lastVersion }] of previous) this.#coarsen(space, lastVersion);
    this.#generations = [new Map(), current];
    this.#currentBytes = 0;
  }
}
