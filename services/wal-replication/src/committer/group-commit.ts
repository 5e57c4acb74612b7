/** Numbers accepted commits and writes them to the log. Those that arrive while one record is being written share the next. */
import { isCatalogKey } from '@syndrdb/model';
import { DatabaseError, type LoggedCommit, type ReadPoint, type Version } from '@syndrdb/protocol';
import { commitBytes } from '@syndrdb/protocol/log';
import { type Clock, MEBIBYTE } from '@syndrdb/runtime';
import type { CommitLog } from '../commit-log.ts';
import type { CommitterMetrics } from '../metrics.ts';

/** A record is larger only if its first commit is. */
const RECORD_BYTES_MAX = 8 * MEBIBYTE;

interface Group {
  readonly commits: LoggedCommit[];
  readonly logged: Promise<void>;
  readonly resolve: () => void;
  readonly reject: (error: unknown) => void;
  sizeBytes: number;
}

export interface GroupCommitOptions {
  readonly log: CommitLog;
  /** Otherwise each commit is a record, and so a sync, of its own. */
  readonly sharesRecords: boolean;
  readonly clock: Clock;
  readonly metrics: CommitterMetrics;
  readonly onLogged: (commits: readonly LoggedCommit[]) => void;
  /** Every commit after the read point has failed, and its version will be given out again. */
  readonly onRefused: () => void;
  readonly onFatal: (error: Error) => void;
}

function newGroup(): Group {
  let settlers!: Pick<Group, 'resolve' | 'reject'>;
  const logged = new Promise<void>((resolve, reject) => {
    settlers = { resolve, reject };
  });
  return { commits: [], logged, sizeBytes: 0, ...settlers };
}

export class GroupCommit {
  /** The last version that is logged. Whatever the catalog was at the start, that version stands for it. */
  readPoint: ReadPoint;
  readonly #options: GroupCommitOptions;
  /** The first is being written, if `#writing` says so. */
  readonly #groups: Group[] = [];
  #writing?: Group;
  #lastVersion: Version;
  #lastTimestampMs: number;

  constructor(options: GroupCommitOptions) {
    const { lastVersion, lastTimestampMs } = options.log;
    this.#options = options;
    this.#lastVersion = lastVersion;
    this.#lastTimestampMs = lastTimestampMs;
    this.readPoint = { version: lastVersion, catalogVersion: lastVersion };
  }

  /** The last version given out. */
  get lastVersion(): Version {
    return this.#lastVersion;
  }

  /** The commit gets `lastVersion`. Resolves once it is logged. */
  add(id: string, mutations: LoggedCommit['mutations']): Promise<void> {
    this.#lastTimestampMs = Math.max(this.#lastTimestampMs, this.#options.clock.nowMs());
    const commit = { id, mutations, version: ++this.#lastVersion, timestampMs: this.#lastTimestampMs };
    const sizeBytes = commitBytes(commit);
    let group = this.#groups.at(-1);
    const roomBytes = this.#options.sharesRecords ? RECORD_BYTES_MAX : 0;
    if (!group || group === this.#writing || group.sizeBytes + sizeBytes > roomBytes) {
      group = newGroup();
      if (this.#groups.push(group) === 1) void this.#writeAll();
    }
    group.commits.push(commit);
    group.sizeBytes += sizeBytes;
    return group.logged;
  }

  /** Resolves once that version is logged, or has failed. */
  async whenSettled(version: Version): Promise<void> {
    if (version <= this.readPoint.version) return;
    await this.#groups.findLast(({ commits }) => commits[0].version <= version)?.logged.catch(() => undefined);
  }

  async #writeAll(): Promise<void> {
    const { log, clock, metrics, onLogged } = this.#options;
    while (this.#groups.length > 0) {
      // Commits whose requests were read in this turn of the event loop join the group.
      await clock.nextTurn();
      const [group] = this.#groups;
      const { commits } = group;
      const startMs = clock.monotonicMs();
      this.#writing = group;
      try {
        await log.append(commits);
      } catch (error) {
        return this.#fail(error);
      }
      const { version } = commits[commits.length - 1];
      const changesCatalog = commits.some(({ mutations }) => mutations.some(({ key }) => isCatalogKey(key)));
      this.readPoint = { version, catalogVersion: changesCatalog ? version : this.readPoint.catalogVersion };
      this.#groups.shift();
      onLogged(commits);
      group.resolve();
      metrics.appendDuration.observe((clock.monotonicMs() - startMs) / 1000);
      metrics.batchSize.observe(commits.length);
      metrics.commits.inc({ outcome: 'committed' }, commits.length);
    }
  }

  /** The commits behind the failed record were numbered after it, so they fail with it. */
  #fail(error: unknown): void {
    const { metrics, onRefused, onFatal } = this.#options;
    const isClean = error instanceof DatabaseError;
    if (!isClean) onFatal(error as Error);
    metrics.commits.inc({ outcome: 'failed' }, this.#lastVersion - this.readPoint.version);
    this.#lastVersion = this.readPoint.version;
    onRefused();
    const reason = isClean
      ? error
      : new DatabaseError('ERR_COMMIT_UNKNOWN', `the commit may or may not be saved: ${(error as Error).message}`);
    for (const group of this.#groups.splice(0)) group.reject(reason);
  }
}
