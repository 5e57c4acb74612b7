/** MIN and MAX of values that are all short. */
import { type Comparator, comparatorFor, NumberVector, type Value, type ValueType, type Vector } from '@syndrdb/model';
import { withRoom } from '../kernels/vectors.ts';
import { bytesOfValue } from '../memory/budget.ts';
import type { Accumulator } from './accumulator.ts';

/** Batches of doubles and batches of other values each have a best of their own; the result is the better. */
export class Extreme implements Accumulator {
  readonly #compare: Comparator;
  readonly #sign: number;
  /** Times the sign, so that greater is always better. */
  #numbers = new Float64Array(0);
  readonly #values: Value[] = [];

  /** `sign` is 1 for the greatest value and -1 for the least. */
  constructor(type: ValueType, sign: 1 | -1) {
    this.#compare = comparatorFor(type);
    this.#sign = sign;
  }

  get bytes(): number {
    return this.#numbers.byteLength + this.#values.length * bytesOfValue(null);
  }

  grow(groupCount: number): void {
    this.#numbers = withRoom(this.#numbers, groupCount, -Infinity);
    while (this.#values.length < groupCount) this.#values.push(null);
  }

  add(groups: Int32Array, [vector]: readonly Vector[]): void {
    if (!(vector instanceof NumberVector)) {
      for (let row = 0; row < groups.length; row++) this.#offer(groups[row], vector.get(row));
      return;
    }
    const { numbers } = vector;
    const best = this.#numbers;
    const sign = this.#sign;
    for (let row = 0; row < groups.length; row++) {
      const number = numbers[row] * sign;
      if (number > best[groups[row]]) best[groups[row]] = number;
    }
  }

  result(group: number): Value {
    if (this.#numbers[group] > -Infinity) this.#offer(group, this.#numbers[group] * this.#sign);
    return this.#values[group];
  }

  #offer(group: number, value: Value): void {
    const best = this.#values[group];
    if (value === null || (best !== null && this.#compare(value, best) * this.#sign <= 0)) return;
    this.#values[group] = value;
  }
}
