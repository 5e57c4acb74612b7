/** INT arithmetic runs on doubles, and is redone on bigints when a result leaves the range in which they are exact. */
import { type Int, toInt } from '@syndrdb/model';
import { invalidValue } from '../failures.ts';

export function checkedInt(value: bigint): Int {
  const int = toInt(value);
  if (int === undefined) throw invalidValue('integer overflow');
  return int;
}

/** Adding zero turns -0 into 0. */
export function checkedFloat(value: number): number {
  if (!Number.isFinite(value)) throw invalidValue('value out of range: float overflow');
  return value + 0;
}

export function checkedDivisor<Divisor extends Int>(divisor: Divisor): Divisor {
  if (divisor === 0) throw invalidValue('division by zero');
  return divisor;
}

export function addInts(left: Int, right: Int): Int {
  if (typeof left === 'number' && typeof right === 'number' && Number.isSafeInteger(left + right)) return left + right;
  return checkedInt(BigInt(left) + BigInt(right));
}

export function subtractInts(left: Int, right: Int): Int {
  if (typeof left === 'number' && typeof right === 'number' && Number.isSafeInteger(left - right)) return left - right;
  return checkedInt(BigInt(left) - BigInt(right));
}

export function multiplyInts(left: Int, right: Int): Int {
  if (typeof left === 'number' && typeof right === 'number' && Number.isSafeInteger(left * right)) {
    return left * right + 0;
  }
  return checkedInt(BigInt(left) * BigInt(right));
}

export function divideInts(left: Int, right: Int): Int {
  checkedDivisor(right);
  if (typeof left === 'number' && typeof right === 'number') return Math.trunc(left / right) + 0;
  return checkedInt(BigInt(left) / BigInt(right));
}

export function remainderOfInts(left: Int, right: Int): Int {
  checkedDivisor(right);
  if (typeof left === 'number' && typeof right === 'number') return (left % right) + 0;
  return checkedInt(BigInt(left) % BigInt(right));
}

export function remainderOfFloats(left: number, right: number): number {
  return (left % checkedDivisor(right)) + 0;
}
