/** Variance and standard deviation, by Welford's method, which stays accurate when the mean dwarfs the spread. */
import type { Value, Vector } from '@syndrdb/model';
import { checkedFloat } from '../functions/arithmetic.ts';
import { withRoom } from '../kernels/vectors.ts';
import type { Accumulator } from './accumulator.ts';

export class Spread implements Accumulator {
  readonly #isSample: boolean;
  readonly #finish: (variance: number) => number;
  #counts = new Float64Array(0);
  #means = new Float64Array(0);
  #squares = new Float64Array(0);

  constructor(isSample: boolean, finish: (variance: number) => number) {
    this.#isSample = isSample;
    this.#finish = finish;
  }

  get bytes(): number {
    return 3 * this.#counts.byteLength;
  }

  grow(groupCount: number): void {
    this.#counts = withRoom(this.#counts, groupCount);
    this.#means = withRoom(this.#means, groupCount);
    this.#squares = withRoom(this.#squares, groupCount);
  }

  add(groups: Int32Array, [vector]: readonly Vector[]): void {
    for (let row = 0; row < groups.length; row++) {
      const value = vector.get(row);
      if (value === null) continue;
      const group = groups[row];
      const deviation = Number(value) - this.#means[group];
      this.#means[group] += deviation / ++this.#counts[group];
      this.#squares[group] += deviation * (Number(value) - this.#means[group]);
    }
  }

  result(group: number): Value {
    const divisor = this.#counts[group] - (this.#isSample ? 1 : 0);
    return divisor > 0 ? this.#finish(checkedFloat(this.#squares[group] / divisor)) : null;
  }
}
