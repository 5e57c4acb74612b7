/**
 * The write side of a storage node. It follows the log, and between commits starts checkpoints and takes steps of
 * background work; none of the three ever runs in the middle of another's change to the memtable.
 */
import { Cancellation, type CommitFeed, DatabaseError, type StorageProgress, type Version } from '@syndrdb/protocol';
import { every, type Host, MEBIBYTE, Pacer, type Settings } from '@syndrdb/runtime';
import { Applier } from './applier.ts';
import { BackgroundWork } from './background-work.ts';
import { Checkpointer } from './checkpointer.ts';
import { Conditions } from './conditions.ts';
import { PageCache } from './pages/page-cache.ts';
import { History, TICK_MS } from './store/history.ts';
import { NodeState, readCatalog } from './store/node-state.ts';
import type { Store } from './store/store.ts';

/** Memtables kept for old snapshots, as a multiple of one memtable's budget. */
const RETAINED_MEMTABLES_MAX = 8;

export interface ReplicaOptions {
  readonly nodeId: string;
  readonly feed: CommitFeed;
  readonly settings: Settings;
  readonly host: Host;
  readonly onFatal: (error: Error) => void;
  readonly pageRowsMax: number;
  readonly onCheckpoint: (durationMs: number) => void;
}

export class Replica {
  readonly state: NodeState;
  readonly history: History;
  readonly pages: PageCache;
  readonly applier: Applier;
  readonly background: BackgroundWork;
  readonly checkpointer: Checkpointer;
  readonly conditions = new Conditions();
  readonly #options: ReplicaOptions;
  readonly #closing = new Cancellation();
  readonly #stopTimers: (() => void)[];
  readonly #loops: Promise<unknown>;
  #isApplying = false;
  #isCheckpointWanted = false;
  #checkpoint: Promise<void> = Promise.resolve();
  #reported?: StorageProgress;

  constructor(store: Store, options: ReplicaOptions) {
    const { nodeId, feed, settings, host } = options;
    const budgetBytes = settings.memtableSizeMB * MEBIBYTE;
    const reader = store.openReader();
    try {
      this.state = new NodeState(reader, store.path);
    } catch (error) {
      reader.close();
      throw error;
    }
    this.#options = options;
    this.history = new History(
      this.state.position?.version ?? 0,
      readCatalog(reader),
      reader,
      RETAINED_MEMTABLES_MAX * budgetBytes,
    );
    this.pages = new PageCache(this.history, settings.pageCacheSizeMB * MEBIBYTE, options.pageRowsMax);
    this.applier = new Applier(nodeId, this.history, this.state, this.pages);
    this.background = new BackgroundWork(this.history, this.state, this.applier);
    const onAttempt = (durationMs: number): void => {
      options.onCheckpoint(durationMs);
      this.settle();
    };
    this.checkpointer = new Checkpointer({
      store,
      history: this.history,
      state: this.state,
      feed,
      host,
      budgetBytes,
      onAttempt,
    });
    this.#stopTimers = [
      every(host.clock, TICK_MS, () => this.history.tick()),
      every(host.clock, settings.checkpointIntervalSeconds * 1000, () => this.#requestCheckpoint()),
    ];
    this.#loops = Promise.all([this.#follow(), this.#work()].map((loop) => loop.catch((error) => this.#fail(error))));
    this.settle();
  }

  whenApplied(version: Version, cancellation: Cancellation): Promise<void> {
    return this.conditions.until(() => this.history.version >= version, cancellation);
  }

  /** Runs a change to the memtable when no commit is half applied and there is room for it. */
  async betweenCommits<Result>(change: () => Result): Promise<Result> {
    while (!this.#canWrite) await this.conditions.until(() => this.#canWrite, this.#closing);
    this.#closing.throwIfCancelled();
    const result = change();
    this.settle();
    return result;
  }

  /** Resolves once all that has been applied or done so far is in the store. `isForced` is for a change that wrote no key. */
  async flush(cancellation: Cancellation, isForced = false): Promise<void> {
    const { checkpointer } = this;
    const needed = checkpointer.counts.begun + Number(isForced || this.#isDirty);
    this.#requestCheckpoint(isForced);
    await this.conditions.until(() => checkpointer.counts.completed >= needed || checkpointer.isDiskFull, cancellation);
    if (checkpointer.counts.completed < needed)
      throw new DatabaseError('ERR_DISK_FULL', 'the disk is full: a checkpoint cannot be written');
  }

  /** What cannot be checkpointed is replayed from the log at the next start. */
  async close(): Promise<void> {
    for (const stop of this.#stopTimers) stop();
    this.#closing.cancel(new DatabaseError('ERR_UNAVAILABLE', 'the storage node is shutting down'));
    await this.#loops;
    await this.#checkpoint;
    if (this.#isDirty && !this.#isApplying && !this.checkpointer.isRunning) await this.checkpointer.run(this.#closing);
    this.history.close();
  }

  get #isDirty(): boolean {
    return (
      this.#isApplying || this.history.memtable.sizeBytes > 0 || this.history.version > this.checkpointer.flushedVersion
    );
  }

  #fail(error: unknown): void {
    if (error !== this.#closing.reason) this.#options.onFatal(error as Error);
  }

  async #follow(): Promise<void> {
    const { feed, host } = this.#options;
    const pacer = new Pacer(host.clock, new Cancellation());
    for await (const group of feed.follow(this.state.position, this.#closing)) {
      // On a full disk the log refuses new commits, so what is still to come is bounded, and reads must see it.
      if (this.checkpointer.pressure === 'behind')
        await this.conditions.until(() => this.checkpointer.pressure !== 'behind', this.#closing);
      this.#isApplying = true;
      await this.applier.apply(group, pacer);
      this.#isApplying = false;
      this.settle();
    }
  }

  /** While a checkpoint runs, half of the new memtable is left to commits, so that they need not wait for other work. */
  get #canWrite(): boolean {
    const hasRoom = this.history.memtable.sizeBytes < (this.#options.settings.memtableSizeMB * MEBIBYTE) / 2;
    return !this.#isApplying && (hasRoom || !this.checkpointer.isRunning);
  }

  async #work(): Promise<void> {
    const { background } = this;
    const pacer = new Pacer(this.#options.host.clock, this.#closing);
    for (;;) {
      await this.conditions.until(() => background.hasWork, this.#closing);
      await this.betweenCommits(() => background.step());
      if (pacer.isDue()) await pacer.pause();
    }
  }

  #requestCheckpoint(isForced = false): void {
    this.#isCheckpointWanted ||= isForced || this.#isDirty;
    this.settle();
  }

  /** After anything has changed: starts a checkpoint if one is due, reports progress, and wakes whoever waits. */
  settle(): void {
    const { checkpointer } = this;
    const canStart = !this.#isApplying && !checkpointer.isRunning && !this.#closing.reason;
    if (canStart && (this.#isCheckpointWanted || checkpointer.isOverBudget)) {
      this.#isCheckpointWanted = false;
      this.#checkpoint = checkpointer.run(this.#closing).catch((error) => this.#fail(error));
    }
    const { flushedVersion, pressure } = checkpointer;
    if (this.#reported?.flushedVersion !== flushedVersion || this.#reported.pressure !== pressure) {
      this.#reported = { nodeId: this.#options.nodeId, flushedVersion, pressure };
      this.#options.feed.reportProgress(this.#reported);
    }
    this.conditions.recheck();
  }
}
