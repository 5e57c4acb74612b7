/** A LIKE pattern is segments separated by `%`. A segment is literal texts, with one `_` between each and the next. */
import { finish, noteAllocation, type Steps } from '@syndrdb/model';
import { DatabaseError } from '@syndrdb/protocol';
import { flattened, invalidValue } from '../failures.ts';
import { LIKE_WILDCARDS_MAX, STEP_LENGTH } from '../limits.ts';
import { chunksOf, codePointCount } from './code-points.ts';

export type Segment = readonly string[];

export const DEFAULT_ESCAPE = '\\';
/** More of a pattern's start would not narrow the range of an index any further. */
const PREFIX_LENGTH_MAX = 2 ** 14;
const WILDCARD_BYTES = 96;

class PatternReader {
  readonly segments: string[][] = [['']];
  isEscaped = false;
  readonly #escaper: string;
  readonly #fold: (text: string) => string;
  #wildcardCount = 0;

  constructor(escaper: string, fold: (text: string) => string) {
    this.#escaper = escaper;
    this.#fold = fold;
  }

  read(chunk: string): void {
    let literal: string[] = [];
    for (const character of chunk) {
      if (!this.isEscaped && character === this.#escaper) this.isEscaped = true;
      else if (!this.isEscaped && (character === '%' || character === '_')) {
        this.#addLiteral(literal);
        literal = [];
        this.#addWildcard(character);
      } else {
        literal.push(character);
        this.isEscaped = false;
      }
    }
    this.#addLiteral(literal);
  }

  #addLiteral(characters: readonly string[]): void {
    const segment = this.segments[this.segments.length - 1];
    if (characters.length > 0) segment[segment.length - 1] += this.#fold(characters.join(''));
  }

  #addWildcard(wildcard: string): void {
    const segment = this.segments[this.segments.length - 1];
    const repeatsPercent = wildcard === '%' && this.segments.length > 1 && segment.length === 1 && segment[0] === '';
    if (repeatsPercent) return;
    if (++this.#wildcardCount > LIKE_WILDCARDS_MAX) {
      const message = `a LIKE pattern has too many wildcards: the limit is ${LIKE_WILDCARDS_MAX}`;
      throw new DatabaseError('ERR_LIMIT_EXCEEDED', message);
    }
    noteAllocation(WILDCARD_BYTES);
    flattened(segment[segment.length - 1]);
    if (wildcard === '%') this.segments.push(['']);
    else segment.push('');
  }
}

/** `fold` is applied to the literal texts, in parts. */
export function* parsePattern(pattern: string, escaper: string, fold: (text: string) => string): Steps<Segment[]> {
  if (escaper.length > 2 || codePointCount(escaper) > 1)
    throw invalidValue('the escape of a LIKE pattern must be one character or empty');
  const reader = new PatternReader(escaper, fold);
  for (const chunk of chunksOf(pattern)) {
    reader.read(chunk);
    if (chunk.length < pattern.length) yield;
  }
  if (reader.isEscaped) throw invalidValue('a LIKE pattern must not end with its escape character');
  flattened(reader.segments.at(-1)?.at(-1) ?? '');
  if (pattern.length > STEP_LENGTH) yield;
  return reader.segments;
}

/** The literal text before the first wildcard, or the start of a long one. */
export function likePrefix(pattern: string): string {
  if (pattern.length <= PREFIX_LENGTH_MAX) return finish(parsePattern(pattern, DEFAULT_ESCAPE, String))[0][0];
  const reader = new PatternReader(DEFAULT_ESCAPE, String);
  reader.read(pattern.slice(0, PREFIX_LENGTH_MAX).replace(/\p{Surrogate}$/u, ''));
  return reader.segments[0][0];
}
