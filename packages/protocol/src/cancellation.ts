import type { DatabaseError } from './errors.ts';

/** Tells running work to stop. Every statement makes one, and an `AbortController` costs as much as a point read. */
export class Cancellation {
  #reason?: DatabaseError;
  #listeners?: Set<(reason: DatabaseError) => void>;

  get reason(): DatabaseError | undefined {
    return this.#reason;
  }

  /** Only the first call counts. */
  cancel(reason: DatabaseError): void {
    if (this.#reason) return;
    this.#reason = reason;
    for (const listener of this.#listeners ?? []) listener(reason);
    this.#listeners = undefined;
  }

  throwIfCancelled(): void {
    if (this.#reason) throw this.#reason;
  }

  /** Calls `listener` on cancellation, at once if that has happened. Returns a function that removes it. */
  onCancel(listener: (reason: DatabaseError) => void): () => void {
    if (this.#reason) listener(this.#reason);
    else {
      this.#listeners ??= new Set();
      this.#listeners.add(listener);
    }
    return () => this.#listeners?.delete(listener);
  }

  /** Settles as `work` does, or rejects on cancellation, leaving `work` to run. */
  race<Result>(work: Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      work.then(resolve, reject).finally(this.onCancel(reject));
    });
  }
}
