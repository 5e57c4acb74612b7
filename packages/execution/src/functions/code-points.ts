/** Strings are measured in code points, of which JavaScript stores some as two units. */
import type { Steps } from '@syndrdb/model';
import { STEP_LENGTH } from '../limits.ts';

const SURROGATE = /[\ud800-\udfff]/;

function isSecondUnit(text: string, offset: number): boolean {
  return (text.charCodeAt(offset) & 0xfc00) === 0xdc00;
}

export function codePointCount(text: string): number {
  if (!SURROGATE.test(text)) return text.length;
  let count = 0;
  for (let offset = 0; offset < text.length; offset++) if (!isSecondUnit(text, offset)) count++;
  return count;
}

/** The offset `count` code points after `start`, or the end of the text. */
export function offsetAfter(text: string, start: number, count: number): number {
  let offset = start;
  for (let left = count; left > 0 && offset < text.length; left--) offset += isSecondUnit(text, offset + 1) ? 2 : 1;
  return offset;
}

/** The offset `count` code points before `end`, or 0. */
export function offsetBefore(text: string, end: number, count: number): number {
  let offset = end;
  for (let left = count; left > 0 && offset > 0; left--) offset -= isSecondUnit(text, offset - 1) ? 2 : 1;
  return offset;
}

/** A step's worth of whole code points each. */
export function* chunksOf(text: string): Iterable<string> {
  for (let start = 0, end = 0; start < text.length; start = end) {
    end = start + STEP_LENGTH + (isSecondUnit(text, start + STEP_LENGTH) ? 1 : 0);
    yield text.slice(start, end);
  }
}

export function* codePointCountInSteps(text: string): Steps<number> {
  let count = 0;
  for (const chunk of chunksOf(text)) {
    if (count > 0) yield;
    count += codePointCount(chunk);
  }
  return count;
}

/** The offset of the code point that has `count` before it, or the end of the text. */
export function* offsetInSteps(text: string, count: number): Steps<number> {
  let [offset, left] = [0, count];
  for (const chunk of chunksOf(text)) {
    const chunkCount = codePointCount(chunk);
    if (left <= chunkCount) return offset + offsetAfter(chunk, 0, left);
    offset += chunk.length;
    left -= chunkCount;
    yield;
  }
  return offset;
}
