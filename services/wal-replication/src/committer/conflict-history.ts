/**
 * Which keys recent commits wrote. It keeps two generations of exact keys; of older writes it remembers only the last
 * version that touched each bundle or index. So it may report a conflict that is not one, but never misses one.
 */
import { type Key, type KeyRange, keySpaceOf } from '@syndrdb/model';
import type { Footprint, Version } from '@syndrdb/protocol';
import { isInRanges, merged } from './key-region.ts';

const GENERATION_BYTES = 8 * 1024 * 1024;
const KEY_OVERHEAD_BYTES = 80;
const COARSE_SPACES_MAX = 100_000;

/** One key space's writes in one generation. The lists are in order of version. */
interface SpaceWrites {
  readonly versionByKey: Map<Key, Version>;
  readonly keys: Key[];
  readonly versions: Version[];
}

type Generation = Map<Key, SpaceWrites>;

function lastWriteIn({ keys, versions }: SpaceWrites, ranges: readonly KeyRange[], after: Version): Version {
  for (let position = keys.length - 1; position >= 0 && versions[position] > after; position--) {
    if (isInRanges(ranges, keys[position])) return versions[position];
  }
  return 0;
}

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
        version = Math.max(version, generation.get(space)?.versionByKey.get(key) ?? 0);
      if (version > readVersion) return version;
    }
    const ordered = ranges.length > 1 ? merged(ranges) : ranges;
    for (const space of new Set(ranges.map(({ start }) => keySpaceOf(start)))) {
      let version = this.#coarse.get(space) ?? 0;
      for (const generation of this.#generations) {
        const writes = generation.get(space);
        if (writes) version = Math.max(version, lastWriteIn(writes, ordered, readVersion));
      }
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
        writes = isHuge ? undefined : (current.get(space) ?? { versionByKey: new Map(), keys: [], versions: [] });
        if (writes) current.set(space, writes);
        else this.#coarsen(space, version);
      }
      if (!writes) continue;
      writes.versionByKey.set(key, version);
      writes.keys.push(key);
      writes.versions.push(version);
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

  #coarsen(space: Key, version: Version): void {
    this.#coarse.set(space, Math.max(version, this.#coarse.get(space) ?? 0));
    if (this.#coarse.size <= COARSE_SPACES_MAX) return;
    for (const last of this.#coarse.values()) this.#floor = Math.max(this.#floor, last);
    this.#coarse.clear();
  }

  #age(): void {
    const [current, previous] = this.#generations;
    for (const [space, { versions }] of previous) this.#coarsen(space, versions[versions.length - 1]);
    this.#generations = [new Map(), current];
    this.#currentBytes = 0;
  }
}
