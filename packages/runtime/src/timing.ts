/** Waiting, repeating and yielding, on an injected clock. */
import { type Steps, startResumable, Unfinished } from '@syndrdb/model';
import type { Cancellation } from '@syndrdb/protocol';
import type { Clock } from './host.ts';

/** How long work may hold the event loop before other clients get their turn. */
const TIME_SLICE_MS = 2;
/**
 * A step on one long value can take far longer than a slice. Another client's query needs many turns of the event loop in
 * a cluster, and would wait for such a step at each. So work that has held the loop this long then rests for half as long.
 */
const LONG_HOLD_MS = 20;
const REST_MS_MAX = 50;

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
  /** Since the last pause. If it has, the time since may have been spent waiting. */
  #hasLoopTurned = true;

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
    const clock = this.#clock;
    const heldMs = this.#hasLoopTurned ? 0 : clock.monotonicMs() - this.#sliceEndMs;
    await (heldMs > LONG_HOLD_MS ? sleep(clock, Math.min(heldMs / 2, REST_MS_MAX)) : clock.nextTurn());
    this.#cancellation.throwIfCancelled();
    this.#sliceEndMs = clock.monotonicMs() + TIME_SLICE_MS;
    this.#hasLoopTurned = false;
    void clock.nextTurn().then(() => (this.#hasLoopTurned = true));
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
