import { createHash } from 'node:crypto';

/** Seeded choices. */
export class Dice {
  #state: number;

  constructor(seed: number) {
    // Scattered, or one seed's choices would be its neighbour's, a step later.
    this.#state = createHash('sha256').update(String(seed)).digest().readInt32LE(0);
  }

  /** From 0 to `limit` - 1. */
  below(limit: number) {
    this.#state = (this.#state + 0x9e37_79b9) | 0;
    let bits = Math.imul(this.#state ^ (this.#state >>> 16), 0x21f0_aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a_2d97);
    return ((bits ^ (bits >>> 15)) >>> 0) % limit;
  }

  oneIn(count: number) {
    return this.below(count) === 0;
  }

  pick(items) {
    return items[this.below(items.length)];
  }

  /** Calls one of the functions. */
  choose(...makers) {
    return this.pick(makers)();
  }

  /** The text once in `count` times, and otherwise nothing. */
  maybe(count: number, text) {
    if (!this.oneIn(count)) return '';
    return typeof text === 'function' ? text() : text;
  }

  /** From one to `most` things. */
  some(most: number, make) {
    return Array.from({ length: 1 + this.below(most) }, (_, position) => make(position));
  }
}
