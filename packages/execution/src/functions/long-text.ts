/** The functions of `text.ts` for long strings: each in steps, and in time linear in its arguments. */
import type { Int, Steps } from '@syndrdb/model';
import { checkStringLength, flattened } from '../failures.ts';
import { STEP_LENGTH } from '../limits.ts';
import { chunksOf, codePointCountInSteps, offsetInSteps } from './code-points.ts';
import { findInSteps, visitSeparators } from './search.ts';
import { TextBuilder } from './text-builder.ts';

export function* positionInSteps(text: string, part: string): Steps<number> {
  const offset = yield* findInSteps(text, part);
  return offset < 0 ? 0 : (yield* codePointCountInSteps(text.slice(0, offset))) + 1;
}

export function* reverseInSteps(text: string): Steps<string> {
  let reversed = '';
  for (const chunk of chunksOf(text)) {
    const units = Buffer.from(chunk, 'utf16le').reverse().swap16().toString('utf16le');
    // The halves of each surrogate pair must be put back in order.
    reversed = units.replace(/([\udc00-\udfff])([\ud800-\udbff])/g, '$2$1') + reversed;
    checkStringLength(chunk.length);
    yield;
  }
  return flattened(reversed);
}

export function* trimInSteps(text: string, characters: string, sides: 'start' | 'end' | 'both'): Steps<string> {
  const trimmed = new Set<string>();
  for (const chunk of chunksOf(characters)) {
    for (const character of chunk) trimmed.add(character);
    if (characters.length > STEP_LENGTH) yield;
  }
  const start = sides === 'end' ? 0 : yield* trimmedLength(chunksOf(text), trimmed, false);
  const rest = text.slice(start);
  if (sides === 'start') return rest;
  return rest.slice(0, rest.length - (yield* trimmedLength([...chunksOf(rest)].reverse(), trimmed, true)));
}

function* trimmedLength(chunks: Iterable<string>, trimmed: ReadonlySet<string>, isBackwards: boolean): Steps<number> {
  let length = 0;
  for (const chunk of chunks) {
    for (const character of isBackwards ? [...chunk].reverse() : chunk) {
      if (!trimmed.has(character)) return length;
      length += character.length;
    }
    yield;
  }
  return length;
}

/** The offset that parts the first `count` code points from the rest, or with `isFromEnd` the last. */
export function* cutInSteps(text: string, count: number, isFromEnd: boolean): Steps<number> {
  return yield* offsetInSteps(text, isFromEnd ? (yield* codePointCountInSteps(text)) - count : count);
}

export function* replaceInSteps(text: string, sought: string, replacement: string): Steps<string> {
  if (sought === '') return text;
  const builder = new TextBuilder();
  let start = 0;
  yield* visitSeparators(text, sought, (offset) => {
    builder.add(text.slice(start, offset));
    builder.add(replacement);
    start = offset + sought.length;
  });
  builder.add(text.slice(start));
  return builder.finish();
}

/** `delimiter` is not empty, nor `position` zero. */
export function* partInSteps(text: string, delimiter: string, position: Int): Steps<string> {
  let skipped = position > 0 ? Number(position) - 1 : Number(position) + 1;
  if (position < 0) yield* visitSeparators(text, delimiter, () => void skipped++);
  let [start, end] = [0, text.length];
  yield* visitSeparators(text, delimiter, (offset) => {
    if (skipped <= 0) {
      end = offset;
      return true;
    }
    skipped--;
    start = offset + delimiter.length;
    return false;
  });
  return skipped === 0 ? text.slice(start, end) : '';
}
