import type { Cancellation } from '@syndrdb/protocol';

/** Lets work wait for something to become true. Whoever may have made it so calls `recheck`. */
export class Conditions {
  readonly #waiters = new Set<() => void>();

  until(isTrue: () => boolean, cancellation: Cancellation): Promise<void> {
    if (isTrue()) return Promise.resolve();
    return new Promise((resolve, reject) => {
      const check = (): void => {
        if (!isTrue()) return;
        this.#waiters.delete(check);
        stopListening();
        resolve();
      };
      this.#waiters.add(check);
      const stopListening = cancellation.onCancel((reason) => {
        this.#waiters.delete(check);
        reject(reason);
      });
    });
  }

  recheck(): void {
    for (const check of this.#waiters) check();
  }
}
