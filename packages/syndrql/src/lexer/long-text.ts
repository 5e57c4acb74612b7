/** Comments, blanks and quoted text can fill a whole command, so they are read in steps. */
import type { Steps } from '@syndrdb/model';
import { hasLoneSurrogate, unescapeQuoted } from './quoting.ts';

const CHARACTERS_PER_STEP = 32 * 1024;
/** That of `\u0041`. */
const ESCAPE_LENGTH_MAX = 6;
const STAR = 0x2a;
const SLASH = 0x2f;
const BACKSLASH = 0x5c;
const SURROGATES_START = 0xd800;
const WHITE_SPACE = new RegExp(`\\s{1,${CHARACTERS_PER_STEP}}`, 'y');
const LINE_END = /[\n\r]|$/g;

export interface QuotedText {
  readonly end: number;
  /** Without its quotes and escapes. Undefined if it holds a lone surrogate. */
  readonly text: string | undefined;
}

function endOfMatch(pattern: RegExp, source: string, start: number): number | undefined {
  pattern.lastIndex = start;
  return pattern.test(source) ? pattern.lastIndex : undefined;
}

/** Block comments nest, as in PostgreSQL. */
function* blockCommentEnd(source: string, start: number): Steps<number | undefined> {
  let depth = 0;
  for (let index = start; index < source.length; yield) {
    for (const stepEnd = Math.min(index + CHARACTERS_PER_STEP, source.length); index < stepEnd; index++) {
      const code = source.charCodeAt(index);
      if (code === SLASH && source.charCodeAt(index + 1) === STAR) depth++;
      else if (code === STAR && source.charCodeAt(index + 1) === SLASH) depth--;
      else continue;
      index++;
      if (depth === 0) return index + 1;
    }
  }
  return undefined;
}

/** Where the next token begins. It stops in front of a comment that never ends. */
export function* blanksEnd(source: string, start: number): Steps<number> {
  for (let [index, stepEnd] = [start, start + CHARACTERS_PER_STEP]; ; ) {
    const end = source.startsWith('/*', index)
      ? yield* blockCommentEnd(source, index)
      : endOfMatch(source.startsWith('--', index) ? LINE_END : WHITE_SPACE, source, index);
    if (end === undefined) return index;
    index = end;
    if (index < stepEnd) continue;
    stepEnd = index + CHARACTERS_PER_STEP;
    yield;
  }
}

/** Reads from the quote at `start`. Undefined if the source ends first. */
export function* quotedText(source: string, start: number): Steps<QuotedText | undefined> {
  const quote = source.charCodeAt(start);
  const takesBackslashes = source[start] !== '`';
  let [text, pieceStart, escapeStart] = ['', start + 1, -1];
  let mayBeIllFormed = false;
  const takePiece = (end: number): void => {
    const piece = source.slice(pieceStart, end);
    text += escapeStart < pieceStart ? piece : unescapeQuoted(piece, source[start]);
    pieceStart = end;
  };
  for (let index = pieceStart; index < source.length; index++) {
    const code = source.charCodeAt(index);
    const isEscape = code === quote ? source.charCodeAt(index + 1) === quote : code === BACKSLASH && takesBackslashes;
    if (index - pieceStart >= CHARACTERS_PER_STEP && (isEscape || index - escapeStart >= ESCAPE_LENGTH_MAX)) {
      takePiece(index);
      yield;
    }
    if (isEscape) escapeStart = index++;
    else if (code === quote) {
      takePiece(index);
      return {
        end: index + 1,
        text: (mayBeIllFormed || escapeStart >= 0) && hasLoneSurrogate(text) ? undefined : text,
      };
    } else if (code >= SURROGATES_START) mayBeIllFormed = true;
  }
  return undefined;
}
