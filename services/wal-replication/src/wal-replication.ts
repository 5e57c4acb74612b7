/** The wal-replication service: the one place where commits are put in order, and those that conflict are turned away. */
import type { Key, Mutation } from '@syndrdb/model';
import {
  type Cancellation,
  type CommitOutcome,
  type CommitRequest,
  type Committer,
  DatabaseError,
  type ReadPoint,
  type StorageProgress,
  type TurnRequest,
  type Version,
} from '@syndrdb/protocol';
import { durabilityOf, type Host, type Settings } from '@syndrdb/runtime';
import type { CommitLog } from './commit-log.ts';
import { ConflictHistory } from './committer/conflict-history.ts';
import { addedBytes, diskFull } from './committer/disk-room.ts';
import { GroupCommit } from './committer/group-commit.ts';
import { RecentCommits } from './committer/recent-commits.ts';
import { RetryQueues } from './committer/retry-queues.ts';
import { Turns } from './committer/turns.ts';
import { type CommitterMetrics, committerMetrics } from './metrics.ts';

const CONFLICT: CommitOutcome = { kind: 'conflict' };

export interface WalReplicationOptions {
  readonly log: CommitLog;
  readonly settings: Settings;
  readonly host: Host;
  readonly onFatal: (error: Error) => void;
  /** The first commit, if the log is empty. */
  readonly genesis: () => readonly Mutation[] | Promise<readonly Mutation[]>;
  /** The commits of earlier terms, from following the log. */
  readonly recent?: RecentCommits;
}

export class WalReplication implements Committer {
  readonly #log: CommitLog;
  readonly #metrics: CommitterMetrics;
  readonly #history: ConflictHistory;
  readonly #recent: RecentCommits;
  readonly #groups: GroupCommit;
  readonly #turns: Turns;
  readonly #retries: RetryQueues;
  readonly #running = new Map<string, Promise<CommitOutcome>>();
  /** Commits that wait for a turn to end or for storage to catch up: at most one for each session. */
  #held: (() => void)[] = [];
  #isStorageBehind = false;
  #isStopping = false;

  static async start(options: WalReplicationOptions): Promise<WalReplication> {
    const service = new WalReplication(options);
    if (options.log.lastVersion === 0) await service.#groups.add('genesis', await options.genesis());
    return service;
  }

  private constructor({ log, settings, host, onFatal, recent }: WalReplicationOptions) {
    this.#log = log;
    this.#metrics = committerMetrics(host);
    this.#history = new ConflictHistory(log.lastVersion);
    this.#recent = recent ?? new RecentCommits(log.lastVersion);
    this.#turns = new Turns(host.clock, () => this.#retryHeld());
    this.#retries = new RetryQueues(host.clock);
    this.#groups = new GroupCommit({
      log,
      sharesRecords: durabilityOf(settings) !== 'strict',
      clock: host.clock,
      metrics: this.#metrics,
      onLogged: (commits) => {
        for (const { id, version } of commits) this.#recent.add(id, version);
      },
      onRefused: () => this.#history.forgetAfter(this.lastVersion),
      onFatal: (error) => {
        this.#isStopping = true;
        onFatal(error);
      },
    });
  }

  /** The last that is logged. */
  get lastVersion(): Version {
    return this.#groups.readPoint.version;
  }

  async readPoint(): Promise<ReadPoint> {
    return this.#groups.readPoint;
  }

  async commit(request: CommitRequest): Promise<CommitOutcome> {
    const { id, readVersion } = request;
    const version = this.#recent.versionOf(id);
    if (version !== undefined) return { kind: 'committed', version };
    const running = this.#running.get(id);
    if (running) return running;
    if (request.isResend && readVersion < this.#recent.floor) {
      throw new DatabaseError(
        'ERR_COMMIT_UNKNOWN',
        'the commit may or may not be saved: its answer was lost, and it is too old to look up',
      );
    }
    const writtenKeys = request.mutations.map(({ key }) => key).concat(request.touchedKeys);
    const outcome = new Promise<CommitOutcome>((resolve) => this.#attempt(request, writtenKeys, resolve));
    this.#running.set(id, outcome);
    try {
      return await outcome;
    } finally {
      this.#running.delete(id);
    }
  }

  async takeTurn(request: TurnRequest, cancellation: Cancellation): Promise<void> {
    await cancellation.race(this.#turns.take(request));
    const pending = this.#history.conflictWith(request.footprint, this.lastVersion);
    if (pending !== undefined) await this.#groups.whenSettled(this.#groups.lastVersion);
  }

  async renewTurn(id: string): Promise<void> {
    this.#turns.renew(id);
  }

  async endTurn(id: string): Promise<void> {
    this.#turns.end(id);
  }

  /** Of all the storage nodes. The worst decides whether commits go on, wait or fail. */
  noteStorage(nodes: readonly Pick<StorageProgress, 'pressure' | 'roomBytes'>[]): void {
    // A node of an earlier release does not tell its room.
    const rooms = nodes.map(({ pressure, roomBytes = Number.POSITIVE_INFINITY }) =>
      pressure === 'diskFull' ? 0 : roomBytes,
    );
    const isBehind = nodes.some(({ pressure }) => pressure === 'behind');
    this.#log.roomBytes = Math.min(...rooms);
    if (isBehind === this.#isStorageBehind && this.#log.roomBytes > 0) return;
    this.#isStorageBehind = isBehind;
    this.#retryHeld();
  }

  /** Lets the commits that were accepted reach the log. */
  async stop(): Promise<void> {
    this.#isStopping = true;
    this.#turns.endAll();
    this.#retryHeld();
    await Promise.allSettled(this.#running.values());
  }

  #attempt(
    request: CommitRequest,
    writtenKeys: readonly Key[],
    settle: (outcome: Promise<CommitOutcome>) => void,
  ): void {
    const outcome = this.#decide(request, writtenKeys);
    if (outcome) settle(outcome);
    else this.#held.push(() => this.#attempt(request, writtenKeys, settle));
  }

  /** Undefined if the commit must wait. The check and the numbering happen with nothing between them. */
  #decide(
    { id, reads, readVersion, accounts, mutations, touchedKeys, turnId }: CommitRequest,
    writtenKeys: readonly Key[],
  ): Promise<CommitOutcome> | undefined {
    if (this.#isStopping) return Promise.reject(new DatabaseError('ERR_UNAVAILABLE', 'the server is shutting down'));
    const winner =
      this.#history.conflictWith(reads, readVersion) ??
      (accounts && this.#history.conflictWith({ keys: accounts.keys, ranges: [] }, accounts.version));
    if (winner !== undefined) {
      this.#metrics.commits.inc({ outcome: 'conflict' });
      const contested = turnId === undefined ? this.#history.mostContested(writtenKeys, readVersion) : undefined;
      return this.#lose(winner, contested);
    }
    if (addedBytes(mutations, touchedKeys) > this.#log.roomBytes) return Promise.reject(diskFull());
    if (this.#isStorageBehind || this.#turns.holdsBack(writtenKeys, turnId)) return undefined;
    const logged = this.#groups.add(id, mutations);
    const version = this.#groups.lastVersion;
    this.#history.record(writtenKeys, version);
    return logged.then(() => {
      this.#retries.noteWritten(writtenKeys);
      return { kind: 'committed', version };
    });
  }

  /** The answer waits until another attempt has a chance. */
  async #lose(winner: Version, contested: Key | undefined): Promise<CommitOutcome> {
    await this.#groups.whenSettled(winner);
    if (contested !== undefined) await this.#retries.wait(contested);
    return CONFLICT;
  }

  #retryHeld(): void {
    const held = this.#held;
    this.#held = [];
    for (const retry of held) retry();
  }
}
