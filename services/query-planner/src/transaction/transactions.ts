/** Begins and commits transactions, and runs those that the server owns until they commit. */
import { keySpaceOf } from '@syndrdb/model';
import {
  Cancellation,
  type CommitRequest,
  type Committer,
  type Footprint,
  hasCode,
  type IsolationLevel,
  TURN_LEASE_MS,
} from '@syndrdb/protocol';
import { every, type Host, Pacer, randomHex, type Settings } from '@syndrdb/runtime';
import { ReadSet } from './read-set.ts';
import type { Snapshot, Snapshots } from './snapshots.ts';
import { Transaction } from './transaction.ts';

/** A read can fail because a partition moved, a node went away or an index's build failed just after the snapshot was taken. */
const RESTARTS_MAX = 2;
/** When each attempt reads different keys, a turn on the last one's is no help; then it is taken on whole bundles. */
const NARROW_TURNS_MAX = 2;
/** A commit is sent again when the catalog changed just after its rights were checked, since that may be why it lost. */
const RIGHTS_CHECKS_MAX = 4;

interface Turn {
  readonly id: string;
  end(): void;
}

export function mayRestart(error: unknown, restartCount: number): boolean {
  return restartCount < RESTARTS_MAX && hasCode(error, 'ERR_SNAPSHOT_TOO_OLD', 'ERR_UNAVAILABLE', 'ERR_INDEX_INVALID');
}

export class Transactions {
  readonly snapshots: Snapshots;
  readonly #committer: Committer;
  readonly #settings: Settings;
  readonly #host: Host;
  readonly #idPrefix: string;
  #idCount = 0;

  constructor(committer: Committer, snapshots: Snapshots, settings: Settings, host: Host) {
    this.snapshots = snapshots;
    this.#committer = committer;
    this.#settings = settings;
    this.#host = host;
    this.#idPrefix = randomHex(host, 8);
  }

  /** The caller must `end` it. */
  async begin(isolation: IsolationLevel, isReadOnly: boolean, cancellation: Cancellation): Promise<Transaction> {
    const snapshot = await this.snapshots.open(cancellation);
    const nowMs = this.#host.clock.nowMs();
    return new Transaction(snapshot, { isolation, isReadOnly, nowMs, maxSizeMB: this.#settings.maxTransactionSizeMB });
  }

  end(transaction: Transaction): void {
    this.snapshots.release(transaction.snapshot);
  }

  /** False if it lost a conflict, as it also does if the rights that it used have changed since `rightsAt`. */
  async commit(transaction: Transaction, rightsAt = transaction.snapshot): Promise<boolean> {
    if (!transaction.hasChanges) return true;
    return (await this.#committer.commit(await this.#requestOf(transaction, rightsAt))).kind === 'committed';
  }

  /** For a client's transaction, which cannot be run again: a change of rights stops it only if it takes away one that it used. */
  async commitWithLatestRights(transaction: Transaction, cancellation: Cancellation): Promise<boolean> {
    if (!transaction.hasChanges || transaction.usedRights.count === 0) return this.commit(transaction);
    let checked: Snapshot | undefined;
    for (let checkCount = 0; checkCount < RIGHTS_CHECKS_MAX; checkCount++) {
      const latest = await this.snapshots.open(cancellation);
      this.snapshots.release(latest);
      if (latest.catalog === checked?.catalog) break;
      if (await this.commit(transaction, latest)) return true;
      checked = latest;
    }
    return false;
  }

  /**
   * Runs `work` in a transaction of its own, again and again until that commits. After `maxOCCRetries` lost attempts
   * it takes a turn on what it needs, so that it finishes even under steady competing writes.
   */
  async runToCommit<Result>(
    isolation: IsolationLevel,
    cancellation: Cancellation,
    work: (transaction: Transaction) => Promise<Result>,
  ): Promise<Result> {
    let needed: ReadSet | undefined;
    let turn: Turn | undefined;
    try {
      for (let lostCount = 0, restartCount = 0; ; ) {
        const transaction = await this.begin(isolation, false, cancellation);
        let result: Result;
        try {
          result = await work(transaction);
        } catch (error) {
          if (mayRestart(error, restartCount++)) continue;
          throw error;
        } finally {
          this.end(transaction);
        }
        if (!transaction.hasChanges) return result;
        cancellation.throwIfCancelled();
        const request = await this.#requestOf(transaction, transaction.snapshot, turn?.id);
        if ((await this.#committer.commit(request)).kind === 'committed') return result;

        const turnCount = ++lostCount - this.#settings.maxOCCRetries;
        if (turnCount < 0) continue;
        needed ??= new ReadSet();
        addNeeds(needed, request, turnCount >= NARROW_TURNS_MAX);
        turn?.end();
        turn = await this.#takeTurn(needed.footprint(), cancellation);
      }
    } finally {
      turn?.end();
    }
  }

  #requestOf(transaction: Transaction, rightsAt: Snapshot, turnId?: string): Promise<CommitRequest> {
    return new Pacer(this.#host.clock, new Cancellation()).finish(
      transaction.commitRequest(this.#newId(), rightsAt, turnId),
    );
  }

  #newId(): string {
    return this.#idPrefix + (this.#idCount++).toString(36);
  }

  async #takeTurn(footprint: Footprint, cancellation: Cancellation): Promise<Turn> {
    const id = this.#newId();
    // A turn that cannot be renewed or ended lapses by itself, and the commit is checked for conflicts in any case.
    const lapse = (error: unknown): void => this.#host.logger.debug({ err: error }, 'a turn was left to lapse');
    const stopRenewing = every(
      this.#host.clock,
      TURN_LEASE_MS / 5,
      () => void this.#committer.renewTurn(id).catch(lapse),
    );
    const end = (): void => {
      stopRenewing();
      this.#committer.endTurn(id).catch(lapse);
    };
    try {
      await this.#committer.takeTurn({ id, footprint }, cancellation);
    } catch (error) {
      end();
      throw error;
    }
    return { id, end };
  }
}

function addNeeds(needed: ReadSet, { reads, mutations }: CommitRequest, isWholeSpaces: boolean): void {
  const keys = [...reads.keys, ...mutations.map(({ key }) => key)];
  if (!isWholeSpaces) needed.addFootprint({ keys, ranges: reads.ranges });
  else for (const key of [...keys, ...reads.ranges.map(({ start }) => start)]) needed.addSpace(keySpaceOf(key));
}
