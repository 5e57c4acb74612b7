/** The log's past: the archive, and then the live log. Trimming may move a part from one to the other while it is read. */
import { databaseIdOf } from '@syndrdb/model';
import {
  type Cancellation,
  DatabaseError,
  type HistoryRequest,
  type LoggedCommit,
  type LogHistory,
  type LogRange,
  type Version,
} from '@syndrdb/protocol';
import { commitBytes, decodeCommits, type LogRecord } from '@syndrdb/protocol/log';
import { type Clock, MEBIBYTE, Pacer } from '@syndrdb/runtime';
import type { Archive, ArchivedPart } from './archive.ts';

const BATCH_BYTES = MEBIBYTE;

export interface LiveLog {
  readonly clusterId: string;
  readonly firstVersion: Version;
  readonly lastVersion: Version;
  /** Records of commits, from one at or before that version. They may end early, or start late if it was just trimmed. */
  recordsFrom(version: Version, cancellation: Cancellation): AsyncIterable<LogRecord>;
}

export class History implements LogHistory {
  readonly #live: LiveLog;
  readonly #archive: Archive;
  readonly #clock: Clock;

  constructor(live: LiveLog, archive: Archive, clock: Clock) {
    this.#live = live;
    this.#archive = archive;
    this.#clock = clock;
  }

  async logRange(cancellation: Cancellation): Promise<LogRange> {
    let { clusterId, firstVersion, lastVersion } = this.#live;
    for (const part of (await this.#archive.parts()).toReversed())
      if (part.lastVersion + 1 >= firstVersion) firstVersion = Math.min(firstVersion, part.firstVersion);
    let firstTimestampMs = this.#clock.nowMs();
    for await (const record of firstVersion <= lastVersion ? this.#recordsFrom(firstVersion, cancellation) : []) {
      firstTimestampMs = decodeCommits(record).commits[0].timestampMs;
      break;
    }
    return { clusterId, firstVersion, firstTimestampMs, lastVersion };
  }

  async *readHistory(request: HistoryRequest, cancellation: Cancellation): AsyncIterable<readonly LoggedCommit[]> {
    const pacer = new Pacer(this.#clock, cancellation);
    let [batch, batchBytes]: [LoggedCommit[], number] = [[], 0];
    for await (const commit of this.#commits(request.afterVersion + 1, request.lastVersion, cancellation)) {
      if (commit.timestampMs > request.lastTimestampMs) break;
      const mutations = commit.mutations.filter(({ key }) => databaseIdOf(key) === request.databaseId);
      if (mutations.length > 0) {
        batch.push({ ...commit, mutations });
        batchBytes += commitBytes(commit);
      }
      if (batchBytes >= BATCH_BYTES) {
        yield batch;
        [batch, batchBytes] = [[], 0];
      }
      if (pacer.isDue()) await pacer.pause();
    }
    if (batch.length > 0) yield batch;
  }

  async *#commits(first: Version, last: Version, cancellation: Cancellation): AsyncIterable<LoggedCommit> {
    for (let [next, idleRounds] = [first, 0]; next <= last; idleRounds++) {
      // One round finds nothing if its part is archived just then.
      if (idleRounds > 2)
        throw new DatabaseError('ERR_BACKUP', `the log archive is damaged or pruned: it lacks version ${next}`);
      for await (const record of this.#recordsFrom(next, cancellation)) {
        if (record.version < next) continue;
        const { commits, clusterId } = decodeCommits(record);
        if (commits[0].version > next || clusterId !== this.#live.clusterId) break;
        yield* commits.filter(({ version }) => version >= next && version <= last);
        [next, idleRounds] = [record.version + 1, 0];
        if (next > last) return;
      }
    }
  }

  async *#recordsFrom(version: Version, cancellation: Cancellation): AsyncIterable<LogRecord> {
    if (version >= this.#live.firstVersion) return yield* this.#live.recordsFrom(version, cancellation);
    const holds = (part: ArchivedPart): boolean => part.firstVersion <= version && version <= part.lastVersion;
    const part = (await this.#archive.parts()).find(holds);
    if (!part) return;
    try {
      let lastVersion = 0;
      for await (const record of this.#archive.records(part)) {
        lastVersion = record.version;
        yield record;
      }
      if (lastVersion < part.lastVersion) throw new Error('it is damaged, and lacks its last versions');
    } catch (error) {
      throw new DatabaseError('ERR_BACKUP', `cannot read ${part.name} of the log archive: ${(error as Error).message}`);
    }
  }
}
