/** Counts and sums. */
import { NumberVector, type Value, type Vector } from '@syndrdb/model';
import { withRoom } from '../kernels/vectors.ts';
import type { Accumulator } from './accumulator.ts';

const EXCESS_BYTES = 64;

/** Counts rows, or with an argument those where it is not NULL. */
export class Count implements Accumulator {
  #counts = new Float64Array(0);
  #groupCount = 0;

  get bytes(): number {
    return this.#counts.byteLength;
  }

  grow(groupCount: number): void {
    this.#counts = withRoom(this.#counts, groupCount);
    this.#groupCount = groupCount;
  }

  add(groups: Int32Array, [vector]: readonly Vector[]): void {
    const counts = this.#counts;
    if (vector instanceof NumberVector) {
      const { numbers } = vector;
      for (let row = 0; row < groups.length; row++) counts[groups[row]] += +(numbers[row] >= -Infinity);
    } else if (vector) {
      for (let row = 0; row < groups.length; row++) if (vector.get(row) !== null) counts[groups[row]]++;
    } else if (this.#groupCount === 1) {
      counts[0] += groups.length;
    } else {
      for (let row = 0; row < groups.length; row++) counts[groups[row]]++;
    }
  }

  result(group: number): Value {
    return this.#counts[group];
  }
}

/** Gives the result for a group that had at least one value. An exact total is a bigint if it is not a safe integer. */
export type SumResult = (total: number | bigint, count: number) => Value;

/** An exact sum is kept in a double for as long as that is exact; what would not be is moved to a bigint beside it. */
export class Sum implements Accumulator {
  readonly #totalMax: number;
  readonly #finish: SumResult;
  #totals = new Float64Array(0);
  #counts = new Float64Array(0);
  #groupCount = 0;
  readonly #excesses = new Map<number, bigint>();

  constructor(isExact: boolean, finish: SumResult) {
    this.#totalMax = isExact ? Number.MAX_SAFE_INTEGER : Infinity;
    this.#finish = finish;
  }

  get bytes(): number {
    return this.#totals.byteLength + this.#counts.byteLength + this.#excesses.size * EXCESS_BYTES;
  }

  grow(groupCount: number): void {
    this.#groupCount = groupCount;
    this.#totals = withRoom(this.#totals, groupCount);
    this.#counts = withRoom(this.#counts, groupCount);
  }

  add(groups: Int32Array, [vector]: readonly Vector[]): void {
    if (!(vector instanceof NumberVector)) {
      for (let row = 0; row < groups.length; row++) this.#addValue(groups[row], vector.get(row));
    } else if (this.#groupCount > 1 || !this.#addToOnlyGroup(vector.numbers, groups.length)) {
      this.#addNumbers(groups, vector.numbers);
    }
  }

  result(group: number): Value {
    if (this.#counts[group] === 0) return null;
    const excess = this.#excesses.get(group);
    const total = this.#totals[group];
    return this.#finish(excess === undefined ? total : excess + BigInt(total), this.#counts[group]);
  }

  /** Keeps the total in a register. Changes nothing, and gives false, if it would not stay exact. */
  #addToOnlyGroup(numbers: Float64Array, rowCount: number): boolean {
    const totalMax = this.#totalMax;
    let total = this.#totals[0];
    let count = 0;
    for (let row = 0; row < rowCount; row++) {
      if (Number.isNaN(numbers[row])) continue;
      total += numbers[row];
      count++;
      if (Math.abs(total) > totalMax) return false;
    }
    this.#totals[0] = total;
    this.#counts[0] += count;
    return true;
  }

  #addNumbers(groups: Int32Array, numbers: Float64Array): void {
    const totals = this.#totals;
    const counts = this.#counts;
    const totalMax = this.#totalMax;
    for (let row = 0; row < groups.length; row++) {
      const group = groups[row];
      const total = totals[group] + numbers[row];
      if (Math.abs(total) <= totalMax) {
        totals[group] = total;
        counts[group]++;
      } else if (!Number.isNaN(total)) {
        this.#addValue(group, numbers[row]);
      }
    }
  }

  /** A string holds the digits of another node's total. */
  #addValue(group: number, value: Value): void {
    if (value === null) return;
    this.#counts[group]++;
    if (typeof value === 'number' && Math.abs(this.#totals[group] + value) <= this.#totalMax)
      this.#totals[group] += value;
    else this.#excesses.set(group, (this.#excesses.get(group) ?? 0n) + BigInt(value));
  }
}
