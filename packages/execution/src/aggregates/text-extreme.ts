/** MIN and MAX of values that can be long. JSON comes with a second argument, the key by which it is compared. */
import { type Comparator, comparatorFor, type Value, type ValueType, type Vector } from '@syndrdb/model';
import { comparableType } from '../functions/json-key.ts';
import { bytesOfValue } from '../memory/budget.ts';
import { lengthOf } from '../pacing/allowance.ts';
import type { Accumulator, HeldText } from './accumulator.ts';

export class TextExtreme implements Accumulator, HeldText {
  readonly text: HeldText = this;
  textBytes = 0;
  readonly #compare: Comparator;
  readonly #sign: number;
  readonly #values: Value[] = [];
  readonly #keys: Value[];

  /** `sign` is 1 for the greatest value and -1 for the least. */
  constructor(type: ValueType, sign: 1 | -1) {
    this.#compare = comparatorFor(comparableType(type));
    this.#sign = sign;
    this.#keys = type === 'json' ? [] : this.#values;
  }

  get bytes(): number {
    return this.#values.length * bytesOfValue(null);
  }

  grow(groupCount: number): void {
    while (this.#values.length < groupCount) this.#values.push(null);
    while (this.#keys.length < groupCount) this.#keys.push(null);
  }

  add(groups: Int32Array, [values, keys = values]: readonly Vector[]): void {
    for (let row = 0; row < groups.length; row++) {
      const key = keys.get(row);
      const best = this.#keys[groups[row]];
      if (key !== null && (best === null || this.#compare(key, best) * this.#sign > 0))
        this.#set(groups[row], values.get(row), key);
    }
  }

  result(group: number): Value {
    return this.#values[group];
  }

  evict(group: number): Value[] | undefined {
    const [value, key] = [this.#values[group], this.#keys[group]];
    if (value === null) return undefined;
    this.#set(group, null, null);
    return this.#keys === this.#values ? [value] : [value, key];
  }

  #set(group: number, value: Value, key: Value): void {
    this.textBytes += lengthOf(value) - lengthOf(this.#values[group]);
    this.#values[group] = value;
    this.textBytes += lengthOf(key) - lengthOf(this.#keys[group]);
    this.#keys[group] = key;
  }
}
