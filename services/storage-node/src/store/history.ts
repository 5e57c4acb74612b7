/**
 * Which versions can still be read. An era begins at each checkpoint, and serves the versions up to the next one from a
 * reader of its checkpoint and the memtable written since. It is retired once nobody may ask for one of them.
 */
import type { Catalog, KeyRange } from '@syndrdb/model';
import { DatabaseError, SNAPSHOT_RETENTION_MS, type Version } from '@syndrdb/protocol';
import { Memtable, type Revision } from './memtable.ts';
import { Snapshot } from './snapshot.ts';
import { READERS_MAX } from './store-file.ts';
import type { StoreReader } from './store-reader.ts';

/** Time is counted in ticks, so that a stalled event loop does not expire a snapshot that is in use. */
export const TICK_MS = 1000;
const RETENTION_TICKS = SNAPSHOT_RETENTION_MS / TICK_MS + 1;
const ERAS_MAX = READERS_MAX / 2;

interface Era {
  readonly start: Version;
  /** Excluded. */
  end: Version;
  readonly reader: StoreReader;
  /** Newest first. While a checkpoint is being written, all but the first are its. */
  memtables: readonly Memtable[];
  /** Each from its version on, oldest first. */
  readonly catalogs: { readonly version: Version; readonly catalog: Catalog }[];
  userCount: number;
}

export interface HeldSnapshot {
  readonly snapshot: Snapshot;
  release(): void;
}

function bytesOf({ memtables }: Era): number {
  return memtables.reduce((total, { sizeBytes }) => total + sizeBytes, 0);
}

export class History {
  readonly #retainedBytesMax: number;
  #current: Era;
  #past: Era[] = [];
  /** The applied version at each of the last few ticks. */
  readonly #recentVersions: Version[];
  /** Ticks left, for each version that a planner has listed. */
  readonly #listed = new Map<Version, number>();
  /** A retired memtable, whose memory the next one can have. It is let go if no checkpoint comes soon. */
  #spare?: { readonly memtable: Memtable; ticksLeft: number };
  #version: Version;
  #localVersion: Version = 0;
  #firstVersion: Version = 0;

  constructor(version: Version, catalog: Catalog, reader: StoreReader, retainedBytesMax: number) {
    this.#retainedBytesMax = retainedBytesMax;
    this.#version = version;
    this.#recentVersions = [version];
    this.#current = {
      start: version,
      end: Number.POSITIVE_INFINITY,
      reader,
      memtables: [new Memtable()],
      catalogs: [{ version, catalog }],
      userCount: 0,
    };
  }

  /** The last that is readable. */
  get version(): Version {
    return this.#version;
  }

  /** What a checkpoint begun now would reach. */
  get writtenVersion(): Version {
    return Math.max(this.#version, this.#localVersion);
  }

  /** For documents that a partition's move adds or removes. It lies between two commits, so no snapshot changes under its reader. */
  takeLocalVersion(): Version {
    this.#localVersion = this.#version + 0.5;
    return this.#localVersion;
  }

  /** The node has skipped to this version, and knows nothing of those on the way. */
  forgetBefore(version: Version): void {
    this.#firstVersion = version;
  }

  /** The one being written. */
  get memtable(): Memtable {
    return this.#current.memtables[0];
  }

  /** Of those that are not yet in the store. */
  get pendingBytes(): number {
    return bytesOf(this.#current);
  }

  /** The last checkpoint, without what was applied since. It stays open until the next one ends. */
  get stored(): StoreReader {
    return this.#current.reader;
  }

  /** Whether an earlier checkpoint is still kept, and with it the pages that have been freed since. */
  get hasPast(): boolean {
    return this.#past.length > 0;
  }

  /** For use before the next `await`. It includes writes that are not yet published. */
  latest(): Snapshot {
    const { catalogs, memtables, reader } = this.#current;
    return new Snapshot(Number.POSITIVE_INFINITY, catalogs[catalogs.length - 1].catalog, memtables, reader);
  }

  publish(version: Version, catalog: Catalog): void {
    const { catalogs } = this.#current;
    if (catalog !== catalogs[catalogs.length - 1].catalog) catalogs.push({ version, catalog });
    this.#version = version;
  }

  hold(version: Version): HeldSnapshot {
    const era =
      version >= this.#current.start
        ? this.#current
        : this.#past.findLast(({ start, end }) => start <= version && version < end);
    const catalog = era?.catalogs.findLast((entry) => entry.version <= version)?.catalog;
    if (!era || !catalog || version < this.#firstVersion)
      throw new DatabaseError('ERR_SNAPSHOT_TOO_OLD', `snapshot too old: version ${version} is no longer kept`);
    era.userCount++;
    return { snapshot: new Snapshot(version, catalog, era.memtables, era.reader), release: () => void era.userCount-- };
  }

  /** Oldest first. Undefined if a checkpoint has put some of them out of reach. */
  revisionsAfter(range: KeyRange, version: Version): Revision[] | undefined {
    if (version < this.#current.start) return undefined;
    const revisions = this.#current.memtables.flatMap((memtable) => memtable.revisionsAfter(range, version));
    return revisions.sort((left, right) => left.version - right.version);
  }

  retain(versions: readonly Version[]): void {
    for (const version of versions) this.#listed.set(version, RETENTION_TICKS);
  }

  /** Starts a new memtable, and returns those to be checkpointed, newest first. */
  freeze(): readonly Memtable[] {
    const frozen = this.#current.memtables;
    this.#current.memtables = [new Memtable(this.#spare?.memtable), ...frozen];
    this.#spare = undefined;
    return frozen;
  }

  /** `reader` sees the checkpoint of the frozen memtables, which ended at `version`. */
  beginEra(version: Version, reader: StoreReader): void {
    const ended = this.#current;
    const [active, ...frozen] = ended.memtables;
    const catalogs = ended.catalogs.slice(ended.catalogs.findLastIndex((entry) => entry.version <= version));
    this.#current = {
      start: version,
      end: Number.POSITIVE_INFINITY,
      reader,
      memtables: [active],
      catalogs,
      userCount: 0,
    };
    ended.end = version;
    ended.memtables = frozen;
    this.#past.push(ended);
    this.#retire();
  }

  tick(): void {
    if (this.#spare && --this.#spare.ticksLeft === 0) this.#spare = undefined;
    if (this.#recentVersions.push(this.#version) > RETENTION_TICKS) this.#recentVersions.shift();
    for (const [version, ticks] of this.#listed) {
      if (ticks > 1) this.#listed.set(version, ticks - 1);
      else this.#listed.delete(version);
    }
    const { catalogs } = this.#current;
    const oldestNeeded = Math.min(this.#recentVersions[0], ...this.#listed.keys());
    catalogs.splice(
      0,
      Math.max(
        0,
        catalogs.findLastIndex(({ version }) => version <= oldestNeeded),
      ),
    );
    this.#retire();
  }

  close(): void {
    for (const { reader } of [...this.#past, this.#current]) reader.close();
    this.#past = [];
  }

  /** Over the bounds, the oldest go even though they may be asked for; their readers get a retryable error. */
  #retire(): void {
    const listed = [...this.#listed.keys()];
    const isWanted = ({ start, end }: Era): boolean =>
      start < end && (end > this.#recentVersions[0] || listed.some((version) => start <= version && version < end));
    // A snapshot that was taken during a checkpoint also reads the memtable of the era after its own.
    const isPastInUse = this.#past.some(({ userCount }) => userCount > 0);
    let [keptBytes, keptCount] = [0, 0];
    const kept = this.#past.toReversed().filter((era) => {
      const hasRoom = keptCount === 0 || (keptBytes < this.#retainedBytesMax && keptCount < ERAS_MAX);
      if (era.userCount === 0 && !(hasRoom && isWanted(era))) {
        era.reader.close();
        if (!isPastInUse) this.#spare = { memtable: era.memtables[0], ticksLeft: RETENTION_TICKS };
        return false;
      }
      keptBytes += bytesOf(era);
      keptCount++;
      return true;
    });
    this.#past = kept.reverse();
  }
}
