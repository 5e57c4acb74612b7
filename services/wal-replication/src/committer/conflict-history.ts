/**
 * Which keys recent commits wrote. It keeps two generations of exact keys; of older writes it remembers only the last
 * version that touched each bundle or index. So it may report a conflict that is not one, but never misses one.
 */
import { type Key, keySpaceOf } from '@syndrdb/model';
import type { Footprint, Version } from '@syndrdb/protocol';
import { KeyRegion } from './key-region.ts';

const GENERATION_BYTES = 8 * 1024 * 1024;
const KEY_OVERHEAD_BYTES = 80;
const SPACE_OVERHEAD_BYTES = 1024;
const COARSE_SPACES_MAX = 100_000;
const BUCKET_BITS = 16;

/** By FNV-1a. */
function bucketOf(key: Key): number {
  let hash = 0x811c_9dc5;
  for (let at = 0; at < key.length; at++) hash = Math.imul(hash ^ key.charCodeAt(at), 0x0100_0193);
  return (hash ^ (hash >>> BUCKET_BITS)) & (2 ** BUCKET_BITS - 1);
}

/** One key space's writes in one generation, in order of version. The keys lie end to end, out of the collector's way. */
class SpaceWrites {
  #keyBytes = Buffer.alloc(0);
  readonly #keyStarts = [0];
  readonly #buckets: number[] = [];
  readonly #versions: Version[] = [];

  get lastVersion(): Version {
    return this.#versions[this.#versions.length - 1];
  }

  add(key: Key, bucket: number, version: Version): void {
    const start = this.#keyStarts[this.#versions.length];
    const end = start + key.length;
    if (end > this.#keyBytes.length) this.#keyBytes = Buffer.concat([this.#keyBytes], 2 * end);
    this.#keyBytes.write(key, start, 'latin1');
    this.#keyStarts.push(end);
    this.#buckets.push(bucket);
    this.#versions.push(version);
  }

  /** 0 if there is none later than `after`. A region without ranges gives its keys' `buckets`, which spare reading the others. */
  lastWriteIn(region: KeyRegion, after: Version, buckets: ReadonlySet<number> | undefined): Version {
    const [starts, versions] = [this.#keyStarts, this.#versions];
    for (let position = versions.length - 1; position >= 0 && versions[position] > after; position--) {
      if (buckets && !buckets.has(this.#buckets[position])) continue;
      if (region.has(this.#keyBytes.toString('latin1', starts[position], starts[position + 1])))
        return versions[position];
    }
    return 0;
  }
}

type Generation = Map<Key, SpaceWrites>;

export class ConflictHistory {
  readonly #generationBytesMax: number;
  /** Nothing is known of writes up to this version. */
  #floor: Version;
  /** No key was written later than its bucket says, which clears nearly every key without a search. */
  readonly #buckets = new Float64Array(2 ** BUCKET_BITS);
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
    const suspects = keys.filter((key) => this.#buckets[bucketOf(key)] > readVersion);
    if (suspects.length === 0 && ranges.length === 0) return undefined;
    const region = new KeyRegion({ keys: suspects, ranges });
    const buckets = ranges.length === 0 ? new Set(suspects.map(bucketOf)) : undefined;
    for (const space of new Set([...suspects, ...ranges.map(({ start }) => start)].map(keySpaceOf))) {
      let version = this.#coarse.get(space) ?? 0;
      for (const generation of this.#generations)
        version = Math.max(version, generation.get(space)?.lastWriteIn(region, readVersion, buckets) ?? 0);
      if (version > readVersion) return version;
    }
    return undefined;
  }

  /** The one of the keys that was written last, if that was after `readVersion`. Rarely, one that only shares its bucket. */
  mostContested(keys: readonly Key[], readVersion: Version): Key | undefined {
    let [contested, latest]: [Key | undefined, Version] = [undefined, readVersion];
    for (const key of keys) {
      const version = this.#buckets[bucketOf(key)];
      if (version > latest) [contested, latest] = [key, version];
    }
    return contested;
  }

  record(keys: readonly Key[], version: Version): void {
    const isHuge = keys.reduce((bytes, key) => bytes + KEY_OVERHEAD_BYTES + key.length, 0) > this.#generationBytesMax;
    const [current] = this.#generations;
    // So many keys would reach most buckets anyway, and take long to hash.
    const isHashed = !isHuge || keys.length <= this.#buckets.length;
    if (!isHashed) this.#buckets.fill(version);
    let space: Key | undefined;
    let writes: SpaceWrites | undefined;
    for (const key of keys) {
      const bucket = isHashed ? bucketOf(key) : 0;
      if (isHashed) this.#buckets[bucket] = version;
      if (space === undefined || !key.startsWith(space)) {
        space = keySpaceOf(key);
        writes = isHuge ? undefined : (current.get(space) ?? this.#open(space));
        if (!writes) this.#coarsen(space, version);
      }
      if (!writes) continue;
      writes.add(key, bucket, version);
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
