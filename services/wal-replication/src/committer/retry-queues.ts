/**
 * Of the transactions that lost a conflict on one key, only one can win the next attempt. So they hear of their loss one
 * at a time, each when the key has next been written, and the others are spared an attempt that is bound to fail.
 */
import type { Key } from '@syndrdb/model';
import type { Clock } from '@syndrdb/runtime';

/** If the key is not written again this soon, the loser that was told has gone elsewhere, and all the others are told. */
export const RETRY_EXPECTED_MS = 25;
/** However long the queue. */
export const RETRY_WAIT_MAX_MS = 100;

interface Queue {
  /** Each tells a loser. At most one for each session. */
  readonly waiting: Set<() => void>;
  readonly stopTimer: () => void;
}

export class RetryQueues {
  readonly #clock: Clock;
  /** A key has one while a loser is thought to be trying again. */
  readonly #queues = new Map<Key, Queue>();

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Resolves when a transaction that lost on `key` should be told. */
  async wait(key: Key): Promise<void> {
    const queue = this.#queues.get(key);
    if (!queue) return this.#expectRetry(key, new Set());
    await new Promise<void>((resolve) => {
      const tell = (): void => {
        stopTimer();
        queue.waiting.delete(tell);
        resolve();
      };
      const stopTimer = this.#clock.after(RETRY_WAIT_MAX_MS, tell);
      queue.waiting.add(tell);
    });
  }

  /** For the keys of a commit that is logged, and so can be read by the next attempt. */
  noteWritten(keys: readonly Key[]): void {
    if (this.#queues.size === 0) return;
    for (const key of keys) this.#advance(key);
  }

  #advance(key: Key): void {
    const queue = this.#queues.get(key);
    if (!queue) return;
    queue.stopTimer();
    this.#queues.delete(key);
    if (queue.waiting.size === 0) return;
    const [tell] = queue.waiting;
    this.#expectRetry(key, queue.waiting);
    tell();
  }

  #expectRetry(key: Key, waiting: Queue['waiting']): void {
    const stopTimer = this.#clock.after(RETRY_EXPECTED_MS, () => {
      this.#queues.delete(key);
      for (const tell of waiting) tell();
    });
    this.#queues.set(key, { waiting, stopTimer });
  }
}
