/** Moves the memtable into the store, with the position in the log that it reaches, and tells the log how far that is. */
import { Cancellation, type CommitFeed, type StorageProgress, type Version } from '@syndrdb/protocol';
import { type Host, isOutOfSpace, Pacer, sleep } from '@syndrdb/runtime';
import { Checkpoint } from './checkpoint.ts';
import type { Reserve } from './disk/reserve.ts';
import type { History } from './store/history.ts';
import type { NodeState } from './store/node-state.ts';
import type { Store } from './store/store.ts';

const RETRY_DELAY_MS = 500;
/** A disk that was full for a moment can pass for a failing one, but not this often in a row. */
const FAULTS_MAX = 3;
/** A quota can be raised, or pages released, with no sign on the disk. */
const HOPELESS_DELAYS_MAX = 6;
const RECLAIM_STEPS_MAX = 256;
/** Each one slows reads until the checkpoint is written. */
const FROZEN_MEMTABLES_MAX = 64;

export interface CheckpointerOptions {
  readonly store: Store;
  readonly reserve?: Reserve;
  readonly history: History;
  readonly state: NodeState;
  readonly feed: CommitFeed;
  readonly host: Host;
  readonly budgetBytes: () => number;
  readonly isBetweenCommits: () => boolean;
  /** After each attempt, whether it succeeded or not. */
  readonly onAttempt: (durationMs: number) => void;
  readonly onChange: () => void;
}

export class Checkpointer {
  flushedVersion: Version;
  /**
   * Checkpoints begun and completed, for waiting on one that began after some moment; the times that the disk proved too full,
   * with nothing left to try; and the keys of dropped data that were deleted.
   */
  readonly counts = { begun: 0, completed: 0, refused: 0, reclaimedKeys: 0 };
  isDiskFull = false;
  readonly #options: CheckpointerOptions;
  #reclaimStepsMax = RECLAIM_STEPS_MAX;
  /** LMDB reuses the pages that a commit frees only after the next one. */
  #hasJustReclaimed = false;

  constructor(options: CheckpointerOptions) {
    this.#options = options;
    this.flushedVersion = options.history.version;
  }

  get isRunning(): boolean {
    return this.counts.begun > this.counts.completed;
  }

  get isReclaiming(): boolean {
    return this.#options.state.garbage.size > 0 || this.#hasJustReclaimed;
  }

  get isOverBudget(): boolean {
    return this.#options.history.memtable.sizeBytes >= this.#options.budgetBytes();
  }

  get pressure(): StorageProgress['pressure'] {
    if (this.isDiskFull) return 'diskFull';
    return this.isRunning && this.isOverBudget ? 'behind' : 'none';
  }

  /** Call it only between commits. On a full disk it keeps trying, until `giveUp`. Any other lasting failure rejects it. */
  async run(giveUp: Cancellation): Promise<void> {
    const { store, history, state, feed, host, isBetweenCommits, onAttempt } = this.#options;
    let checkpoint = new Checkpoint(history, state);
    this.counts.begun++;
    for (let faultCount = 0; ; ) {
      await feed.whenDurable(checkpoint.version);
      const startMs = host.clock.monotonicMs();
      try {
        await store.commit(checkpoint.mutations(this.#reclaimStepsMax), new Pacer(host.clock, new Cancellation()));
        return this.#complete(checkpoint);
      } catch (error) {
        faultCount = isOutOfSpace(error) ? 0 : faultCount + 1;
        if (faultCount === FAULTS_MAX) throw unwritable(store, error as Error);
        if (faultCount > 0) host.logger.error({ err: error, path: store.path }, 'a checkpoint failed; trying again');
        else if (this.#makeRoom(checkpoint)) continue;
        else this.#noteDiskFull(checkpoint, error);
      } finally {
        onAttempt(host.clock.monotonicMs() - startMs);
      }
      await this.#whenWorthRetrying(checkpoint, giveUp).catch(() => undefined);
      if (giveUp.reason) return;
      if (this.#couldShrink(checkpoint) && isBetweenCommits()) checkpoint = new Checkpoint(history, state, checkpoint);
    }
  }

  /** An attempt that does not fit fills the disk for a moment, which could fail the very DROP that would help. */
  async #whenWorthRetrying(checkpoint: Checkpoint, giveUp: Cancellation): Promise<void> {
    const { reserve, host, onChange } = this.#options;
    const roomBytes = (): number => reserve?.measure().logBytes ?? 0;
    const bytesAtFailure = roomBytes();
    for (let delayCount = 1; ; delayCount++) {
      await sleep(host.clock, RETRY_DELAY_MS, giveUp);
      const isHopeless = reserve && this.isDiskFull && !this.#couldShrink(checkpoint) && roomBytes() <= bytesAtFailure;
      if (!isHopeless || delayCount === HOPELESS_DELAYS_MAX) return;
      this.counts.refused++;
      onChange();
    }
  }

  #complete({ version, writtenVersion, garbage, reclaimed }: Checkpoint): void {
    const { store, history, state } = this.#options;
    this.#letReserveFill();
    history.beginEra(writtenVersion, store.openReader());
    for (const space of reclaimed.emptiedSpaces) state.garbage.delete(space);
    [this.flushedVersion, this.isDiskFull, this.#hasJustReclaimed] = [version, false, garbage.size > 0];
    this.#reclaimStepsMax = Math.min(2 * this.#reclaimStepsMax, RECLAIM_STEPS_MAX);
    this.counts.reclaimedKeys += reclaimed.keyCount;
    this.counts.completed++;
  }

  /** Returns whether another attempt at once has a chance. */
  #makeRoom({ garbage }: Checkpoint): boolean {
    const { reserve } = this.#options;
    if (reserve && !reserve.isKeptEmpty) {
      reserve.isKeptEmpty = true;
      if (reserve.release()) return true;
    }
    if (garbage.size === 0 || this.#reclaimStepsMax === 1) return false;
    this.#reclaimStepsMax = 1;
    return true;
  }

  #letReserveFill(): void {
    if (this.#options.reserve) this.#options.reserve.isKeptEmpty = false;
  }

  /** A checkpoint that reaches past a DELETE or a DROP need not write what is gone. A DROP helps more, so some turns are its alone. */
  #couldShrink({ version, garbage, memtables }: Checkpoint): boolean {
    const { state, history } = this.#options;
    if (state.garbage.size > garbage.size) return memtables.length < FROZEN_MEMTABLES_MAX;
    return this.isDiskFull && history.version > version && memtables.length < FROZEN_MEMTABLES_MAX / 2;
  }

  #noteDiskFull(checkpoint: Checkpoint, error: unknown): void {
    const { host, store } = this.#options;
    if (!this.isDiskFull)
      host.logger.error({ err: error, path: store.path }, 'a checkpoint cannot be written: the disk is full');
    this.isDiskFull = true;
    this.#letReserveFill();
    if (!this.#couldShrink(checkpoint)) this.counts.refused++;
  }
}

function unwritable({ path }: Store, cause: Error): Error {
  const advice = 'The log has every commit since the last checkpoint: check the disk, and start again';
  return new Error(`${path} cannot be written: ${cause.message}. ${advice}`, { cause });
}
