/** A fixed number of places, handed out in order of arrival. The line is bounded in length and in time. */
import { SyndrError } from './error.ts';

const WAITERS_MAX = 100_000;

interface Waiter {
  readonly resolve: () => void;
  readonly timer: NodeJS.Timeout;
}

export class Semaphore {
  readonly #timeoutMs: number;
  readonly #subject: string;
  readonly #waiters = new Set<Waiter>();
  readonly #places: number;
  #freeCount: number;
  #onUnused?: () => void;

  /** `subject` says what is waited for, in errors. */
  constructor(places: number, timeoutMs: number, subject: string) {
    this.#places = places;
    this.#freeCount = places;
    this.#timeoutMs = timeoutMs;
    this.#subject = subject;
  }

  get hasRoom(): boolean {
    return this.#freeCount > 0;
  }

  async use<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    await this.acquire();
    try {
      return await work();
    } finally {
      this.release();
    }
  }

  /** Resolves once every place is free. For one caller, the owner that is closing. */
  async whenUnused(): Promise<void> {
    if (this.#freeCount === this.#places) return;
    await new Promise<void>((resolve) => {
      this.#onUnused = resolve;
    });
  }

  async acquire(): Promise<void> {
    if (this.#freeCount > 0) {
      this.#freeCount--;
      return;
    }
    if (this.#waiters.size >= WAITERS_MAX) {
      throw new SyndrError('ERR_LIMIT_EXCEEDED', `${WAITERS_MAX} calls are already waiting for ${this.#subject}`);
    }
    await new Promise<void>((resolve, reject) => {
      const giveUp = (): void => {
        this.#waiters.delete(waiter);
        reject(new SyndrError('ERR_TIMEOUT', `waited waitTimeoutMs = ${this.#timeoutMs} for ${this.#subject}`));
      };
      const waiter = { resolve, timer: setTimeout(giveUp, this.#timeoutMs) };
      this.#waiters.add(waiter);
    });
  }

  release(): void {
    const [first] = this.#waiters;
    if (!first) {
      if (++this.#freeCount === this.#places) this.#onUnused?.();
      return;
    }
    this.#waiters.delete(first);
    clearTimeout(first.timer);
    first.resolve();
  }
}
