/** Waiting, repeating and yielding, on an injected clock. */
import { type Steps, startResumable, Unfinished } from '@syndrdb/model';
import type { Cancellation } from '@syndrdb/protocol';
import type { Clock } from './host.ts';

/** How long work may hold the event loop before other clients get their turn. */
const TIME_SLICE_MS = 2;

/** Rejects on cancellation. */
export function sleep(clock: Clock, delayMs: number, cancellation?: Cancellation): Promise<void> {
  return new Promise((resolve, reject) => {
    let stopListening: (() => void) | undefined;
    const stopTimer = clock.after(delayMs, () => {
      stopListening?.();
      resolve();
    });
    stopListening = cancellation?.onCancel((reason) => {
      stopTimer();
      reject(reason);
    });
  });
}

/** Calls back again and again, until the returned function is called. */
export function every(clock: Clock, periodMs: number, callback: () => void): () => void {
  const tick = (): void => {
    stopTimer = clock.after(periodMs, tick);
    callback();
  };
  let stopTimer = clock.after(periodMs, tick);
  return () => stopTimer();
}

/** Keeps long work polite and stoppable. The work calls `if (pacer.isDue()) await pacer.pause()` between small steps. */
export class Pacer {
  readonly #clock: Clock;
  readonly #cancellation: Cancellation;
  #sliceEndMs: number;

  constructor(clock: Clock, cancellation: Cancellation) {
    this.#clock = clock;
    this.#cancellation = cancellation;
    this.#sliceEndMs = clock.monotonicMs() + TIME_SLICE_MS;
  }

  /** Throws if the work was cancelled. */
  isDue(): boolean {
    this.#cancellation.throwIfCancelled();
    return this.#clock.monotonicMs() >= this.#sliceEndMs;
  }

  async pause(): Promise<void> {
    await this.#clock.nextTurn();
    this.#cancellation.throwIfCancelled();
    this.#sliceEndMs = this.#clock.monotonicMs() + TIME_SLICE_MS;
  }

  /** Takes all the steps, pausing between them when it is due. */
  async finish<Outcome>(steps: Steps<Outcome>): Promise<Outcome> {
    for (;;) {
      const next = steps.next();
      if (next.done) return next.value;
      if (this.isDue()) await this.pause();
    }
  }
}

/** Runs `work`, pausing in what it hands to `inSteps`. It must be safe to call again. Short work makes no promise. */
export function paced<Outcome>(
  clock: Clock,
  cancellation: Cancellation,
  work: () => Outcome,
): Outcome | Promise<Outcome> {
  const outcome = startResumable(work);
  return outcome instanceof Unfinished ? new Pacer(clock, cancellation).finish(outcome.steps) : outcome;
}
