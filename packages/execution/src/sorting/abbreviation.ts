/**
 * Comparing strings means following two pointers, which is most of the cost of a big sort. So each string's first
 * distinguishing characters are packed into a double, and the strings themselves are compared only when those tie.
 */
import type { Vector } from '@syndrdb/model';
import type { Pace } from '../context.ts';

/** Seven characters of seven bits fit a double exactly. */
const CHARACTER_COUNT = 7;
const CHARACTER_LIMIT = 128;
const STEP_ROWS = 4096;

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
export async function abbreviations(strings: Vector, count: number, pace: Pace): Promise<Float64Array> {
  const forEachString = async (visit: (text: string | null, row: number) => void): Promise<void> => {
    for (let row = 0; row < count; row++) {
      visit(strings.get(row) as string | null, row);
      if (row % STEP_ROWS === 0 && pace.isDue()) await pace.pause();
    }
  };
  let prefix: string | undefined;
  await forEachString((text) => {
    if (text !== null) prefix = sharedPrefix(prefix ?? text, text);
  });
  const numbers = new Float64Array(count);
  await forEachString((text, row) => {
    numbers[row] = text === null ? Number.NaN : abbreviate(text, prefix?.length ?? 0);
  });
  return numbers;
}
