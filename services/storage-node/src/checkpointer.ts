/** Moves the memtable into the store, with the position in the log that it reaches, and tells the log how far that is. */
import type { Mutation } from '@syndrdb/model';
import { Cancellation, type CommitFeed, type StorageProgress, type Version } from '@syndrdb/protocol';
import { type Host, Pacer, sleep } from '@syndrdb/runtime';
import type { History } from './store/history.ts';
import type { Memtable } from './store/memtable.ts';
import type { NodeState } from './store/node-state.ts';
import type { Store } from './store/store.ts';

const RETRY_DELAY_MS = 500;
/** ENOSPC, EDQUOT and EFBIG; and EIO, which is what LMDB makes of a short write. */
const NO_SPACE_ERRNOS: readonly unknown[] = [28, 122, 27, 5];

export interface CheckpointerOptions {
  readonly store: Store;
  readonly history: History;
  readonly state: NodeState;
  readonly feed: CommitFeed;
  readonly host: Host;
  readonly budgetBytes: number;
  /** After each attempt, whether it succeeded or found the disk full. */
  readonly onAttempt: (durationMs: number) => void;
}

function* mutationsOf(memtable: Memtable, state: readonly Mutation[]): Iterable<Mutation> {
  yield* memtable.newestRevisions();
  yield* state;
}

export class Checkpointer {
  flushedVersion: Version;
  /** Checkpoints begun and completed, for waiting on one that began after some moment. */
  readonly counts = { begun: 0, completed: 0 };
  isDiskFull = false;
  readonly #options: CheckpointerOptions;

  constructor(options: CheckpointerOptions) {
    this.#options = options;
    this.flushedVersion = options.history.version;
  }

  get isRunning(): boolean {
    return this.counts.begun > this.counts.completed;
  }

  get isOverBudget(): boolean {
    return this.#options.history.memtable.sizeBytes >= this.#options.budgetBytes;
  }

  get pressure(): StorageProgress['pressure'] {
    return this.isRunning && this.isOverBudget ? (this.isDiskFull ? 'diskFull' : 'behind') : 'none';
  }

  /** Call it only between commits. On a full disk it keeps trying, until `giveUp`. */
  async run(giveUp: Cancellation): Promise<void> {
    const { store, history, state, feed, host, onAttempt } = this.#options;
    const { version, writtenVersion } = history;
    const [frozen, stateMutations] = [history.freeze(), state.takeMutations()];
    this.counts.begun++;
    await feed.whenDurable(version);
    for (;;) {
      const startMs = host.clock.monotonicMs();
      try {
        await store.commit(mutationsOf(frozen, stateMutations), new Pacer(host.clock, new Cancellation()));
        history.beginEra(writtenVersion, store.openReader());
        [this.flushedVersion, this.isDiskFull] = [version, false];
        this.counts.completed++;
        return;
      } catch (error) {
        if (!NO_SPACE_ERRNOS.includes((error as { code?: unknown }).code)) throw error;
        if (!this.isDiskFull)
          host.logger.error({ err: error, path: store.path }, 'a checkpoint cannot be written; is the disk full?');
        this.isDiskFull = true;
      } finally {
        onAttempt(host.clock.monotonicMs() - startMs);
      }
      await sleep(host.clock, RETRY_DELAY_MS, giveUp).catch(() => undefined);
      if (giveUp.reason) return;
    }
  }
}
