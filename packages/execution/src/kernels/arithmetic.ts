/** Arithmetic on arrays of doubles, in which NULL is NaN and so spreads by itself. */
import type { ValueType } from '@syndrdb/model';

type Loop = (lefts: Float64Array, rights: Float64Array, results: Float64Array) => void;

/** Undefined when some result needs the scalar path, to be exact or to raise its error. */
type Arithmetic = (lefts: Float64Array, rights: Float64Array, count: number) => Float64Array | undefined;

const add: Loop = (lefts, rights, results) => {
  for (let index = 0; index < results.length; index++) results[index] = lefts[index] + rights[index];
};

const subtract: Loop = (lefts, rights, results) => {
  for (let index = 0; index < results.length; index++) results[index] = lefts[index] - rights[index];
};

const multiply: Loop = (lefts, rights, results) => {
  for (let index = 0; index < results.length; index++) results[index] = lefts[index] * rights[index] + 0;
};

const divide: Loop = (lefts, rights, results) => {
  for (let index = 0; index < results.length; index++) {
    results[index] = rights[index] === 0 ? Infinity : lefts[index] / rights[index] + 0;
  }
};

const divideWhole: Loop = (lefts, rights, results) => {
  divide(lefts, rights, results);
  for (let index = 0; index < results.length; index++) results[index] = Math.trunc(results[index]) + 0;
};

/** `%` on doubles is a call into the C library; this is exact for safe integers and several times faster. */
const remainder: Loop = (lefts, rights, results) => {
  divideWhole(lefts, rights, results);
  for (let index = 0; index < results.length; index++) {
    if (rights[index] !== 0) results[index] = lefts[index] - results[index] * rights[index];
  }
};

const LOOPS: { readonly [Type in ValueType]?: Readonly<Record<string, Loop>> } = {
  int: { '+': add, '-': subtract, '*': multiply, '/': divideWhole, '%': remainder, mod: remainder },
  float: { '+': add, '-': subtract, '*': multiply, '/': divide },
};

function exceeds(numbers: Float64Array, magnitudeMax: number): boolean {
  for (let index = 0; index < numbers.length; index++) if (Math.abs(numbers[index]) > magnitudeMax) return true;
  return false;
}

export function arithmeticFor(name: string, type: ValueType): Arithmetic | undefined {
  const loop = LOOPS[type]?.[name];
  if (!loop) return undefined;
  return (lefts, rights, count) => {
    const results = new Float64Array(count);
    loop(lefts, rights, results);
    return exceeds(results, type === 'int' ? Number.MAX_SAFE_INTEGER : Number.MAX_VALUE) ? undefined : results;
  };
}
