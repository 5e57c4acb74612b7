/** 32-bit hashes of values. Their high bits are the well-mixed ones. */
import { randomInt } from 'node:crypto';
import type { Value } from '@syndrdb/model';

const GOLDEN_RATIO = 0x9e37_79b1 | 0;
/** Unknown to users, so that nobody can prepare keys that collide. It never shows in the order of rows. */
const TABLE_SEED = randomInt(2 ** 30);

const double = new Float64Array(1);
const doubleWords = new Int32Array(double.buffer);

export function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, GOLDEN_RATIO);
  return Math.imul(product ^ (product >>> 15), GOLDEN_RATIO);
}

export function hashNumber(number: number, seed: number = TABLE_SEED): number {
  if ((number | 0) === number) return mix(seed, number);
  double[0] = number;
  return mix(mix(seed, doubleWords[0]), doubleWords[1]);
}

export function hashValue(value: Value, seed: number): number {
  if (typeof value === 'number') return hashNumber(value, seed);
  const text = String(value);
  let hash = seed;
  for (let index = 0; index < text.length; index++) hash = mix(hash, text.charCodeAt(index));
  return hash;
}
