/**
 * Comparing strings means following two pointers, which is most of the cost of a big sort. So each string's first
 * distinguishing characters are packed into a double, and the strings themselves are compared only when those tie.
 */
import type { Steps, Vector } from '@syndrdb/model';
import { stepRowsFor } from './merge-sort.ts';

/** Seven characters of seven bits fit a double exactly. */
const CHARACTER_COUNT = 7;
const CHARACTER_LIMIT = 128;
const PREFIX_LENGTH_MAX = 1024;

function sharedPrefix(prefix: string, text: string): string {
  let length = 0;
  while (length < prefix.length && prefix.charCodeAt(length) === text.charCodeAt(length)) length++;
  return length === prefix.length ? prefix : prefix.slice(0, length);
}

/** All characters beyond ASCII look alike here, so nothing after the first of them may count. */
function abbreviate(text: string, start: number): number {
  let number = 0;
  let isCut = false;
  for (let at = start; at < start + CHARACTER_COUNT; at++) {
    const digit: number = isCut || at >= text.length ? 0 : Math.min(text.charCodeAt(at), CHARACTER_LIMIT - 1);
    isCut ||= digit === CHARACTER_LIMIT - 1;
    number = number * CHARACTER_LIMIT + digit;
  }
  return number;
}

/** Numbers that, where they differ, order as the strings do. NULL is NaN. */
export function* abbreviations(strings: Vector, count: number): Steps<Float64Array> {
  const stepRows = stepRowsFor(Math.min(strings.longest ?? 0, PREFIX_LENGTH_MAX));
  let prefix: string | undefined;
  for (let row = 0; row < count; row++) {
    const text = strings.get(row) as string | null;
    if (text !== null) prefix = sharedPrefix(prefix ?? text.slice(0, PREFIX_LENGTH_MAX), text);
    if (row % stepRows === 0) yield;
  }
  const numbers = new Float64Array(count);
  for (let row = 0; row < count; row++) {
    const text = strings.get(row) as string | null;
    numbers[row] = text === null ? Number.NaN : abbreviate(text, prefix?.length ?? 0);
    if (row % stepRows === 0) yield;
  }
  return numbers;
}
