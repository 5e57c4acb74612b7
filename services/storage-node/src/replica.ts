/**
 * The write side of a storage node. It follows the log, and between commits starts checkpoints and takes steps of
 * background work; none of the three ever runs in the middle of another's change to the memtable.
 */
import type { Key } from '@syndrdb/model';
import { Cancellation, type CommitFeed, DatabaseError, type StorageProgress, type Version } from '@syndrdb/protocol';
import { every, type Host, MEBIBYTE, Pacer, type Settings } from '@syndrdb/runtime';
import { Applier } from './applier.ts';
import { BackgroundWork } from './background-work.ts';
import { Backlog } from './backlog.ts';
import { Checkpointer } from './checkpointer.ts';
import { Conditions } from './conditions.ts';
import type { Reserve } from './disk/reserve.ts';
import { Room } from './disk/room.ts';
import { PageCache } from './pages/page-cache.ts';
import { History, TICK_MS } from './store/history.ts';
import { NodeState, readCatalog } from './store/node-state.ts';
import type { Store } from './store/store.ts';

/** Memtables kept for old snapshots, as a multiple of one memtable's budget. */
const RETAINED_MEMTABLES_MAX = 8;
/** On a disk that is nearly full, a memtable gets this share of the room, so that the log is trimmed in time. */
const BUDGET_SHARE_OF_ROOM = 1 / 4;
const BUDGET_BYTES_MIN = MEBIBYTE / 4;
const GROUPS_PER_PACE_CHECK = 256;
const MEASURE_PERIOD_MS = 200;
/** The committer is told when the room has changed by this share. */
const REPORTED_ROOM_CHANGE = 1 / 4;

export interface ReplicaOptions {
  readonly nodeId: string;
  readonly feed: CommitFeed;
  readonly settings: Settings;
  readonly host: Host;
  readonly onFatal: (error: Error) => void;
  readonly reserve?: Reserve;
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
  readonly room: Room;
  readonly conditions = new Conditions();
  readonly #options: ReplicaOptions;
  readonly #backlog: Backlog;
  readonly #closing = new Cancellation();
  readonly #stopTimers: (() => void)[];
  readonly #loops: Promise<unknown>;
  /** While the memtable holds part of a change. */
  #isApplying = false;
  #localChange: Promise<unknown> = Promise.resolve();
  #isCheckpointWanted = false;
  #checkpoint: Promise<void> = Promise.resolve();
  #reported?: StorageProgress;

  constructor(store: Store, options: ReplicaOptions) {
    const { nodeId, feed, reserve, settings, host } = options;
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
      RETAINED_MEMTABLES_MAX * settings.memtableSizeMB * MEBIBYTE,
    );
    this.pages = new PageCache(this.history, settings.pageCacheSizeMB * MEBIBYTE, options.pageRowsMax);
    this.applier = new Applier(nodeId, this.history, this.state, this.pages);
    this.room = new Room(store, reserve);
    this.background = new BackgroundWork(this.history, this.state, this.applier);
    this.state.builds.onInvalid = ({ names }, { reason }) =>
      host.logger.error({ ...names, reason }, 'an index is invalid, and will not be used');
    const onAttempt = (durationMs: number): void => {
      options.onCheckpoint(durationMs);
      this.measureRoom();
    };
    this.checkpointer = new Checkpointer({
      store,
      reserve,
      history: this.history,
      state: this.state,
      feed,
      host,
      budgetBytes: () => this.#budgetBytes,
      isBetweenCommits: () => !this.#isApplying,
      onAttempt,
      onChange: () => this.settle(),
    });
    this.#stopTimers = [
      every(host.clock, TICK_MS, () => {
        this.history.tick();
        this.conditions.recheck();
      }),
      ...(reserve ? [every(host.clock, MEASURE_PERIOD_MS, () => this.measureRoom())] : []),
      every(host.clock, settings.checkpointIntervalSeconds * 1000, () => this.#requestCheckpoint()),
    ];
    this.room.measure(0);
    this.#backlog = new Backlog(feed.follow(this.state.position, this.#closing), host.clock, () =>
      this.conditions.recheck(),
    );
    this.#loops = Promise.all([this.#follow(), this.#work()].map((loop) => loop.catch((error) => this.#fail(error))));
    this.settle();
  }

  whenApplied(version: Version, cancellation: Cancellation): Promise<void> {
    return this.conditions.until(() => this.history.version >= version, cancellation);
  }

  /** A version at which the bundle can be read, and is as it is at `version`: that one, or else the last applied. */
  async readableVersion(bundleSpace: Key, version: Version, cancellation: Cancellation): Promise<Version> {
    const { history } = this;
    await this.conditions.until(
      () => history.version >= version || this.#backlog.isUnchangedAt(bundleSpace, version),
      cancellation,
    );
    return Math.min(history.version, version);
  }

  /** Runs a change to the memtable when no commit is half applied and there is room for it. Commits wait for its end. */
  async betweenCommits<Result>(change: (pacer: Pacer) => Result | Promise<Result>): Promise<Result> {
    while (!this.#canWrite) await this.conditions.until(() => this.#canWrite, this.#closing);
    this.#closing.throwIfCancelled();
    this.#isApplying = true;
    try {
      const result = change(new Pacer(this.#options.host.clock, new Cancellation()));
      if (!(result instanceof Promise)) return result;
      this.#localChange = result.catch(() => undefined);
      return await result;
    } finally {
      this.#isApplying = false;
      this.settle();
    }
  }

  /** Resolves once all that has been applied or done so far is in the store. `isForced` is for a change that wrote no key. */
  flush(cancellation: Cancellation, isForced = false): Promise<void> {
    const { counts } = this.checkpointer;
    const needed = counts.begun + Number(isForced || this.#isDirty);
    this.#requestCheckpoint(isForced);
    return this.untilCheckpoints(() => counts.completed >= needed, cancellation);
  }

  /** Waits for something that checkpoints bring about, unless the disk proves too full for them. */
  async untilCheckpoints(isDone: () => boolean, cancellation: Cancellation): Promise<void> {
    const { counts } = this.checkpointer;
    const { refused } = counts;
    await this.conditions.until(() => isDone() || counts.refused > refused, cancellation);
    if (counts.refused > refused && !isDone())
      throw new DatabaseError('ERR_DISK_FULL', 'the disk is full: a checkpoint cannot be written');
  }

  /** Logs it, since the planner may get its answer from another node, and then nobody else would tell. */
  noteDamage(error: DatabaseError, bundleSpace?: Key): void {
    this.#options.host.logger.error(error.message);
    if (bundleSpace === undefined) this.state.suspectAllBundles();
    else this.state.damagedBundles.add(bundleSpace);
    this.conditions.recheck();
  }

  /** What cannot be checkpointed is replayed from the log at the next start. */
  async close(): Promise<void> {
    for (const stop of this.#stopTimers) stop();
    this.#closing.cancel(new DatabaseError('ERR_UNAVAILABLE', 'the storage node is shutting down'));
    await this.#loops;
    await this.#localChange;
    await this.#checkpoint;
    if (this.#isDirty && !this.#isApplying && !this.checkpointer.isRunning) await this.checkpointer.run(this.#closing);
    this.history.close();
  }

  get #isDirty(): boolean {
    return (
      this.#isApplying || this.history.memtable.sizeBytes > 0 || this.history.version > this.checkpointer.flushedVersion
    );
  }

  get #budgetBytes(): number {
    const affordableBytes = Math.max(BUDGET_SHARE_OF_ROOM * this.room.bytes, BUDGET_BYTES_MIN);
    return Math.min(this.#options.settings.memtableSizeMB * MEBIBYTE, affordableBytes);
  }

  measureRoom(): void {
    this.room.measure(this.history.pendingBytes);
    if (this.room.bytes > BUDGET_BYTES_MIN && !this.checkpointer.isDiskFull) this.state.builds.resume();
    this.settle();
  }

  #fail(error: unknown): void {
    if (error !== this.#closing.reason) this.#options.onFatal(error as Error);
  }

  async #follow(): Promise<void> {
    const backlog = this.#backlog;
    const pacer = new Pacer(this.#options.host.clock, new Cancellation());
    for (let group = await backlog.next(), count = 1; group; group = await backlog.next(), count++) {
      if (count % GROUPS_PER_PACE_CHECK === 0 && pacer.isDue()) await pacer.pause();
      // On a full disk the committer refuses new data, so what is still to come is bounded, and reads must see it.
      if (this.checkpointer.pressure === 'behind')
        await this.conditions.until(() => this.checkpointer.pressure !== 'behind', this.#closing);
      while (this.#isApplying) await this.conditions.until(() => !this.#isApplying, this.#closing);
      this.#isApplying = true;
      await this.applier.apply(group, backlog.newPacer());
      this.#isApplying = false;
      this.settle();
    }
  }

  /** While a checkpoint runs, half of the new memtable is left to commits, so that they need not wait for other work. */
  get #canWrite(): boolean {
    const hasRoom = this.history.memtable.sizeBytes < this.#budgetBytes / 2;
    return !this.#isApplying && (hasRoom || !this.checkpointer.isRunning);
  }

  async #work(): Promise<void> {
    const { background } = this;
    const pacer = new Pacer(this.#options.host.clock, this.#closing);
    for (;;) {
      await this.conditions.until(() => background.hasWork, this.#closing);
      await this.betweenCommits((stepPacer) => background.step(stepPacer));
      if (pacer.isDue()) await pacer.pause();
    }
  }

  #requestCheckpoint(isForced = false): void {
    this.#isCheckpointWanted ||= isForced || this.#isDirty;
    this.settle();
  }

  /** After anything has changed: starts a checkpoint if one is due, reports progress, and wakes whoever waits. */
  settle(): void {
    const { checkpointer, room } = this;
    room.notePending(this.history.pendingBytes);
    if (!this.#isApplying && (room.bytes === 0 || checkpointer.isDiskFull)) this.background.suspendBuilds();
    const canStart = !this.#isApplying && !checkpointer.isRunning && !this.#closing.reason;
    if (canStart && (this.#isCheckpointWanted || checkpointer.isOverBudget || checkpointer.isReclaiming)) {
      this.#isCheckpointWanted = false;
      this.#checkpoint = checkpointer.run(this.#closing).catch((error) => this.#fail(error));
    }
    const { flushedVersion, pressure } = checkpointer;
    const reportedRoom = this.#reported?.roomBytes ?? room.bytes;
    const hasRoomChanged = Math.abs(room.bytes - reportedRoom) > REPORTED_ROOM_CHANGE * reportedRoom;
    if (this.#reported?.flushedVersion !== flushedVersion || this.#reported.pressure !== pressure || hasRoomChanged) {
      this.#reported = { nodeId: this.#options.nodeId, flushedVersion, pressure, roomBytes: room.bytes };
      this.#options.feed.reportProgress(this.#reported);
    }
    this.conditions.recheck();
  }
}
