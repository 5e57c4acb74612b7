/**
 * The groups that the log has given and the node has yet to apply. A large commit takes seconds, and a read waits until its
 * version is applied. So while one is, this reads on in the log: if nothing up to the reader's version touches its bundle,
 * the applied version holds the very same documents.
 */
import { isCatalogKey, type Key, keySpaceOf } from '@syndrdb/model';
import { Cancellation, type CommitGroup, type Version } from '@syndrdb/protocol';
import { type Clock, MEBIBYTE, Pacer } from '@syndrdb/runtime';

const AHEAD_BYTES_MAX = 32 * MEBIBYTE;
const MUTATION_OVERHEAD_BYTES = 200;
/** Stands for the key spaces of a group that changes the catalog, and so may change any bundle. */
const EVERY_SPACE = '';

interface Summary {
  readonly group: CommitGroup;
  readonly spaces: ReadonlySet<Key>;
  readonly bytes: number;
}

function summaryOf(group: CommitGroup): Summary {
  const spaces = new Set<Key>();
  let [bytes, space] = [MUTATION_OVERHEAD_BYTES, '\xff'];
  for (const { mutations } of group.commits) {
    for (const { key, value } of mutations) {
      bytes += MUTATION_OVERHEAD_BYTES + (value?.length ?? 0);
      if (key.startsWith(space)) continue;
      space = keySpaceOf(key);
      spaces.add(isCatalogKey(key) ? EVERY_SPACE : space);
    }
  }
  return { group, spaces, bytes };
}

/** Long work on a group tells the backlog whenever it pauses. */
class ReadingPacer extends Pacer {
  readonly #onPause: () => void;

  constructor(clock: Clock, onPause: () => void) {
    super(clock, new Cancellation());
    this.#onPause = onPause;
  }

  override pause(): Promise<void> {
    this.#onPause();
    return super.pause();
  }
}

export class Backlog {
  readonly #groups: AsyncIterator<CommitGroup>;
  readonly #clock: Clock;
  readonly #onArrival: () => void;
  /** The current group and those that were read after it, oldest first. It is empty unless the current one has paused. */
  readonly #known: Summary[] = [];
  /** For each key space, the versions of the known groups that write it, in order. */
  readonly #writes = new Map<Key, Version[]>();
  #aheadBytes = 0;
  #current?: CommitGroup;
  #reading?: Promise<IteratorResult<CommitGroup>>;

  constructor(groups: AsyncIterable<CommitGroup>, clock: Clock, onArrival: () => void) {
    this.#groups = groups[Symbol.asyncIterator]();
    this.#clock = clock;
    this.#onArrival = onArrival;
  }

  /** The group before it must have been applied. Undefined at the log's end. */
  async next(): Promise<CommitGroup | undefined> {
    for (const space of this.#known.shift()?.spaces ?? []) {
      const versions = this.#writes.get(space) ?? [];
      if (versions.length > 1) versions.shift();
      else this.#writes.delete(space);
    }
    const ahead: Summary | undefined = this.#known[0];
    this.#current = ahead?.group;
    if (ahead) this.#aheadBytes -= ahead.bytes;
    else {
      this.#current = (await (this.#reading ?? this.#groups.next())).value;
      this.#reading = undefined;
    }
    return this.#current;
  }

  /** For applying the current group. */
  newPacer(): Pacer {
    return new ReadingPacer(this.#clock, () => this.#readAhead());
  }

  /** Whether the bundle is known to be the same at `version` as before the current group. */
  isUnchangedAt(space: Key, version: Version): boolean {
    const isWritten = (one: Key): boolean => (this.#writes.get(one)?.[0] ?? Number.POSITIVE_INFINITY) <= version;
    return version <= (this.#known.at(-1)?.group.version ?? 0) && !isWritten(space) && !isWritten(EVERY_SPACE);
  }

  #readAhead(): void {
    if (this.#current && this.#known.length === 0) this.#add(summaryOf(this.#current));
    if (this.#reading || this.#aheadBytes >= AHEAD_BYTES_MAX) return;
    this.#reading = this.#groups.next();
    // An end, a failure, or a group that `next` is already waiting for, is left for it to find.
    this.#reading.then(
      ({ done, value: group }) => {
        if (done || !this.#current) return;
        const summary = summaryOf(group);
        this.#aheadBytes += summary.bytes;
        this.#reading = undefined;
        this.#add(summary);
        this.#readAhead();
      },
      () => undefined,
    );
  }

  #add(summary: Summary): void {
    this.#known.push(summary);
    for (const space of summary.spaces) {
      const versions = this.#writes.get(space) ?? [];
      this.#writes.set(space, versions);
      versions.push(summary.group.version);
    }
    this.#onArrival();
  }
}
