/**
 * The first segment of a LIKE pattern is tied to the start of the text, and the last to its end. Each of the others takes
 * its leftmost match, which leaves the most room for the rest, so nothing is ever tried again.
 */
import { noteAllocation, type Steps, type Value } from '@syndrdb/model';
import { flattened, invalidValue } from '../failures.ts';
import { STEP_LENGTH } from '../limits.ts';
import { atOnce, CALL_COST, isPauseDue, spend } from '../pacing/allowance.ts';
import { codePointCount, codePointCountInSteps, offsetAfter, offsetBefore } from './code-points.ts';
import { foldCase, foldCaseInSteps } from './letter-case.ts';
import { DEFAULT_ESCAPE, parsePattern, type Segment } from './like-pattern.ts';
import { cutInSteps } from './long-text.ts';
import { NOT_FOUND, PAUSE, Search, SHORT_PART_LENGTH_MAX } from './search.ts';
import { type Overload, strictCall } from './signature.ts';

/** Searching for a segment with `_` in it can take the product of the two lengths. These count its tries and its comparing. */
const SEARCH_STEPS_MAX = 20_000_000;
const COMPARED_LENGTH_MAX = 2 ** 28;

/** Where a match that starts at `start` ends. The literals before the `first` are known to match, and end at `start`. */
function matchAt(text: string, segment: Segment, start: number, first: number = 0): number {
  let offset = start;
  for (let index = first; index < segment.length; index++) {
    if (index > 0) {
      if (offset === text.length) return NOT_FOUND;
      offset = offsetAfter(text, offset, 1);
    }
    if (!text.startsWith(segment[index], offset)) return NOT_FOUND;
    offset += segment[index].length;
  }
  return offset;
}

/** Where the leftmost match at or after `from` ends. */
function* matchFrom(text: string, segment: Segment, from: number): Steps<number> {
  const search = new Search(text, segment[0], from);
  const triedLength = segment.reduce((length, literal) => length + literal.length + 1, -segment[0].length);
  for (let tries = 0, start = search.next(); start !== NOT_FOUND; start = search.next()) {
    if (start === PAUSE) yield;
    // An empty literal is also found between the halves of a code point.
    if (start === PAUSE || (text.charCodeAt(start) & 0xfc00) === 0xdc00) continue;
    if (tries * segment.length > SEARCH_STEPS_MAX || tries * triedLength > COMPARED_LENGTH_MAX)
      throw invalidValue('a LIKE pattern has too many _ after a % for a text this long');
    const end = matchAt(text, segment, start + segment[0].length, 1);
    if (end !== NOT_FOUND) return end;
    tries++;
    if (isPauseDue(triedLength)) yield;
  }
  return NOT_FOUND;
}

function* matchesInSteps(text: string, segments: readonly Segment[]): Steps<boolean> {
  let offset = matchAt(text, segments[0], 0);
  if (segments.length === 1) return offset === text.length;
  for (let index = 1; index < segments.length - 1 && offset !== NOT_FOUND; index++) {
    offset = yield* matchFrom(text, segments[index], offset);
    if (isPauseDue(CALL_COST)) yield;
  }
  if (offset === NOT_FOUND) return false;
  const last = segments[segments.length - 1];
  const lastStart = yield* cutInSteps(text, yield* codePointCountInSteps(last.join('_')), true);
  return lastStart >= offset && matchAt(text, last, lastStart) === text.length;
}

/** For short texts, and patterns whose inner segments are each one short literal. */
function quickMatcherOf(segments: readonly Segment[]): ((text: string) => boolean) | undefined {
  const [first, last, inner] = [segments[0], segments[segments.length - 1], segments.slice(1, -1)];
  if (segments.length === 1) return (text) => matchAt(text, first, 0) === text.length;
  if (inner.some((segment) => segment.length > 1 || segment[0].length > SHORT_PART_LENGTH_MAX)) return undefined;
  const lastLength = codePointCount(last.join('_'));
  return (text) => {
    let offset = matchAt(text, first, 0);
    for (let index = 0; index < inner.length && offset !== NOT_FOUND; index++) {
      const start = text.indexOf(inner[index][0], offset);
      offset = start < 0 ? NOT_FOUND : start + inner[index][0].length;
    }
    if (offset === NOT_FOUND) return false;
    const lastStart = offsetBefore(text, text.length, lastLength);
    return lastStart >= offset && matchAt(text, last, lastStart) === text.length;
  };
}

export function likeOverloads(ignoresCase: boolean): Overload[] {
  const fold = ignoresCase ? foldCase : (text: string): string => text;
  function* matches(text: string, segments: readonly Segment[]): Steps<boolean> {
    if (!ignoresCase) return yield* matchesInSteps(text, segments);
    const folded = yield* foldCaseInSteps(text);
    noteAllocation(2 * folded.length);
    flattened(folded);
    if (folded.length > STEP_LENGTH) yield;
    return yield* matchesInSteps(folded, segments);
  }
  function* inSteps(values: readonly Value[]): Steps<Value> {
    if (values.includes(null)) return null;
    const [text, pattern, escaper = DEFAULT_ESCAPE] = values as readonly string[];
    spend(text.length + pattern.length);
    return yield* matches(text, yield* parsePattern(pattern, escaper, fold));
  }
  const compile: Overload['compile'] = (args) => {
    let latest:
      | { pattern: string; escaper: string; segments: Segment[]; quick?: (text: string) => boolean }
      | undefined;
    return strictCall(args, (text: string, pattern: string, escaper: string = DEFAULT_ESCAPE) => {
      spend(text.length + pattern.length);
      if (latest?.pattern !== pattern || latest.escaper !== escaper) {
        spend(CALL_COST + 8 * pattern.length);
        const segments = atOnce(parsePattern(pattern, escaper, fold));
        latest = { pattern, escaper, segments, quick: quickMatcherOf(segments) };
      }
      const { segments, quick } = latest;
      return quick && text.length <= STEP_LENGTH ? quick(fold(text)) : atOnce(matches(text, segments));
    });
  };
  return [
    { parameters: ['string', 'string'], returns: 'bool', compile, inSteps },
    { parameters: ['string', 'string', 'string'], returns: 'bool', compile, inSteps },
  ];
}
