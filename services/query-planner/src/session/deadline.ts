/** A session's statement timeout. One timer serves all its statements, since setting one costs a twentieth of a point read. */
import { type Cancellation, DatabaseError } from '@syndrdb/protocol';
import type { Clock } from '@syndrdb/runtime';

export class Deadline {
  readonly #clock: Clock;
  readonly #seconds: number;
  #running?: Cancellation;
  #endMs = 0;
  #stopTimer?: () => void;

  constructor(clock: Clock, seconds: number) {
    this.#clock = clock;
    this.#seconds = seconds;
  }

  watch(statement: Cancellation, startMs: number): void {
    this.#running = statement;
    this.#endMs = startMs + this.#seconds * 1000;
    if (!this.#stopTimer) this.#check();
  }

  lift(statement: Cancellation): void {
    if (this.#running === statement) this.#running = undefined;
  }

  stop(): void {
    this.#stopTimer?.();
  }

  #check(): void {
    const leftMs = this.#endMs - this.#clock.monotonicMs();
    this.#stopTimer = this.#running && leftMs > 0 ? this.#clock.after(leftMs, () => this.#check()) : undefined;
    if (leftMs > 0) return;
    const message = `statement timeout: the limit is queryTimeoutSeconds = ${this.#seconds}`;
    this.#running?.cancel(new DatabaseError('ERR_TIMEOUT', message));
  }
}
