import type { Value, ValueType } from '@syndrdb/model';
import { matchKey } from './match-key.ts';

/** The right side of IN. A key is what `matchKey` gives. */
export class ValueSet {
  readonly #keys = new Set<Value>();

  /** Whether the key is new. */
  addKey(key: Value): boolean {
    const sizeBefore = this.#keys.size;
    return this.#keys.add(key).size > sizeBefore;
  }

  includes(value: Value, type: ValueType): boolean | null {
    return this.includesKey(matchKey(value, type));
  }

  /** In three-valued logic. */
  includesKey(key: Value): boolean | null {
    if (key === null) return this.#keys.size === 0 ? false : null;
    return this.#keys.has(key) || (this.#keys.has(null) ? null : false);
  }
}
