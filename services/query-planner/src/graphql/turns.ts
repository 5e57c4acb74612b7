/**
 * graphql-js builds the answer for a list without a pause, in which no timer fires and nobody else is served. So it is
 * given promises of the items, which are kept in turn, a few at a time.
 */
import type { Cancellation } from '@syndrdb/protocol';
import { type Clock, Pacer } from '@syndrdb/runtime';

const TURN_ITEMS = 32;

export class Turns {
  readonly #clock: Clock;
  readonly #cancellation: Cancellation;
  readonly #pacer: Pacer;
  #last: Promise<void> = Promise.resolve();

  constructor(clock: Clock, cancellation: Cancellation) {
    this.#clock = clock;
    this.#cancellation = cancellation;
    this.#pacer = new Pacer(clock, cancellation);
  }

  /** After a cancellation one item fails, and with it the list. The rest never settle, since each error has a cost. */
  spread<Item>(items: readonly Item[]): Promise<Item>[] {
    let hasFailed = false;
    const fail = (reason: unknown): Promise<Item> => {
      if (hasFailed) return new Promise(() => {});
      hasFailed = true;
      throw reason;
    };
    return items.map((item, position) => {
      if (position % TURN_ITEMS === 0)
        this.#last = this.#last.then(() => (this.#pacer.isDue() ? this.#pacer.pause() : undefined));
      return this.#last.then(() => item, fail);
    });
  }

  /** Resolves once every item has had its turn, and so has asked for what it is related to. */
  async finished(): Promise<void> {
    for (let awaited: Promise<void> | undefined; awaited !== this.#last && !this.#cancellation.reason; ) {
      awaited = this.#last;
      await Promise.allSettled([awaited]);
      await this.#clock.nextTurn();
    }
  }
}
