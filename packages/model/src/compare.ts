/** The order and equality of values. Index keys (`key.ts`) sort the same way. */
import { parseJson, printJson } from './json.ts';
import { intervalLengthMs } from './temporal.ts';
import type { Value, ValueType } from './value.ts';

/** Negative, zero or positive. Neither value is NULL. */
export type Comparator = (left: Value, right: Value) => number;

const SURROGATE_MIN = 0xd800;
const BLOCK_LENGTH = 1024;

/** Passes over the blocks that both strings begin with, which `===` does many times faster than a loop. */
function equalBlocksEnd(left: string, right: string, shared: number): number {
  let end = BLOCK_LENGTH;
  while (end <= shared && left.slice(end - BLOCK_LENGTH, end) === right.slice(end - BLOCK_LENGTH, end))
    end += BLOCK_LENGTH;
  return end - BLOCK_LENGTH;
}

/** By code point. JavaScript's `<` goes by UTF-16 unit, which puts 😀 before U+FFFD. */
export function compareStrings(left: string, right: string): number {
  if (left === right) return 0;
  const shared = Math.min(left.length, right.length);
  for (let index = shared < BLOCK_LENGTH ? 0 : equalBlocksEnd(left, right, shared); index < shared; index++) {
    const leftUnit = left.charCodeAt(index);
    const rightUnit = right.charCodeAt(index);
    if (leftUnit === rightUnit) continue;
    if (leftUnit < SURROGATE_MIN || rightUnit < SURROGATE_MIN) return leftUnit - rightUnit;
    return (left.codePointAt(index) ?? 0) - (right.codePointAt(index) ?? 0);
  }
  return left.length - right.length;
}

/** Exact across numbers and bigints. */
function compareNatively(left: Value, right: Value): number {
  return (left as number) < (right as number) ? -1 : (left as number) > (right as number) ? 1 : 0;
}

/** Whether two values of this type are equal only when they are `===`. */
export function hasOneSpelling(type: ValueType): boolean {
  return type !== 'json' && type !== 'interval';
}

/** A primitive that is `===` for equal values: objects ignore key order, and 24 hours equal a day. */
export function equalityKey(value: Value, type: ValueType): Value {
  if (value === null || hasOneSpelling(type)) return value;
  const text = value as string;
  if (type === 'interval') return intervalLengthMs(text);
  return text.includes('{') ? printJson(parseJson(text) ?? null, true) : text;
}

/**
 * JSON sorts by kind (null, strings, numbers, booleans, then arrays and objects), and within a kind by value; arrays
 * and objects by their text.
 */
export function jsonSortKey(text: string): readonly [rank: number, magnitude: number, spelling: string] {
  const json = parseJson(text) ?? null;
  if (json === null) return [0, 0, ''];
  if (typeof json === 'string') return [1, 0, json];
  if (typeof json === 'boolean') return [3, Number(json), ''];
  if (typeof json === 'object') return [4, 0, printJson(json, true)];
  // Integers that share a double differ by less than 2^11, which the spelling settles.
  const magnitude = Number(json);
  const excess = typeof json === 'bigint' ? Number(json - BigInt(magnitude)) : 0;
  return [2, magnitude, String(5000 + excess)];
}

function compareJson(left: Value, right: Value): number {
  const [leftRank, leftMagnitude, leftSpelling] = jsonSortKey(left as string);
  const [rightRank, rightMagnitude, rightSpelling] = jsonSortKey(right as string);
  return (
    leftRank - rightRank ||
    compareNatively(leftMagnitude, rightMagnitude) ||
    compareStrings(leftSpelling, rightSpelling)
  );
}

export function comparatorFor(type: ValueType): Comparator {
  switch (type) {
    case 'string':
      return compareStrings as Comparator;
    case 'json':
      return compareJson;
    case 'interval':
      return (left, right) => intervalLengthMs(left as string) - intervalLengthMs(right as string);
    default:
      return compareNatively;
  }
}
