/**
 * A LIKE pattern is segments separated by `%`. The first is tied to the start of the text and the last to its end. Each
 * of the others takes its leftmost match, which leaves the most room for the rest, so nothing is ever tried again.
 */
import { invalidValue } from '../failures.ts';
import { codePointCount, offsetAfter, offsetBefore } from './code-points.ts';
import { type Overload, strictCall } from './signature.ts';

/** Literal texts, with one `_` between each and the next. */
type Segment = readonly string[];

const DEFAULT_ESCAPE = '\\';
const NO_MATCH = -1;
/** Searching for a segment with `_` in it can take the product of the two lengths, and one match cannot yield. */
const SEARCH_STEPS_MAX = 20_000_000;

function parsePattern(pattern: string, escaper: string): Segment[] {
  if (codePointCount(escaper) > 1) throw invalidValue('the escape of a LIKE pattern must be one character or empty');
  let segment = [''];
  const segments = [segment];
  let isEscaped = false;
  for (const character of pattern) {
    if (!isEscaped && character === escaper) {
      isEscaped = true;
    } else if (!isEscaped && character === '%') {
      segment = [''];
      segments.push(segment);
    } else if (!isEscaped && character === '_') {
      segment.push('');
    } else {
      segment[segment.length - 1] += character;
      isEscaped = false;
    }
  }
  if (isEscaped) throw invalidValue('a LIKE pattern must not end with its escape character');
  return segments;
}

/** The literal text before the first wildcard. */
export function likePrefix(pattern: string): string {
  return parsePattern(pattern, DEFAULT_ESCAPE)[0][0];
}

/** Where a match that starts at `start` ends. */
function matchAt(text: string, segment: Segment, start: number): number {
  let offset = start;
  for (let index = 0; index < segment.length; index++) {
    if (index > 0) {
      if (offset === text.length) return NO_MATCH;
      offset = offsetAfter(text, offset, 1);
    }
    if (!text.startsWith(segment[index], offset)) return NO_MATCH;
    offset += segment[index].length;
  }
  return offset;
}

/** Where the leftmost match at or after `from` ends. */
function matchFrom(text: string, segment: Segment, from: number): number {
  let start = text.indexOf(segment[0], from);
  for (let steps = 0; start >= 0; steps += segment.length) {
    if (steps > SEARCH_STEPS_MAX) throw invalidValue('a LIKE pattern has too many _ after a % for a text this long');
    const end = matchAt(text, segment, start);
    if (end !== NO_MATCH || start === text.length) return end;
    start = text.indexOf(segment[0], offsetAfter(text, start, 1));
  }
  return NO_MATCH;
}

function matcherOf(segments: readonly Segment[]): (text: string) => boolean {
  const [first, last] = [segments[0], segments[segments.length - 1]];
  if (segments.length === 1) return (text) => matchAt(text, first, 0) === text.length;
  const lastLength = codePointCount(last.join('_'));
  return (text) => {
    let offset = matchAt(text, first, 0);
    for (let index = 1; index < segments.length - 1 && offset !== NO_MATCH; index++) {
      offset = matchFrom(text, segments[index], offset);
    }
    if (offset === NO_MATCH) return false;
    const lastStart = offsetBefore(text, text.length, lastLength);
    return lastStart >= offset && matchAt(text, last, lastStart) === text.length;
  };
}

/** Lower case, but for the two letters whose lower case would depend on their place or change the length. */
function foldCase(text: string): string {
  return (/[İΣς]/.test(text) ? text.replaceAll('İ', 'i').replace(/[Σς]/g, 'σ') : text).toLowerCase();
}

export function likeOverloads(ignoresCase: boolean): Overload[] {
  const fold = ignoresCase ? foldCase : (text: string): string => text;
  const compile: Overload['compile'] = (args) => {
    let latest: { pattern: string; escaper: string; matches: (text: string) => boolean } | undefined;
    return strictCall(args, (text: string, pattern: string, escaper: string = DEFAULT_ESCAPE) => {
      if (latest?.pattern !== pattern || latest.escaper !== escaper) {
        const segments = parsePattern(pattern, escaper).map((segment) => segment.map(fold));
        latest = { pattern, escaper, matches: matcherOf(segments) };
      }
      return latest.matches(fold(text));
    });
  };
  return [
    { parameters: ['string', 'string'], returns: 'bool', compile },
    { parameters: ['string', 'string', 'string'], returns: 'bool', compile },
  ];
}
