/**
 * The lexer holds one token at a time in its own fields, so a command of any size costs no token list. It never throws:
 * bad text is an `invalid` token, which the parser reports when it gets there.
 */
import type { Steps } from '@syndrdb/model';
import { blanksEnd, quotedText } from './long-text.ts';

export type TokenKind =
  | 'word'
  | 'symbol'
  | 'singleQuoted'
  | 'doubleQuoted'
  | 'backticked'
  | 'integer'
  | 'decimal'
  | 'parameter'
  | 'invalid'
  /** A quote or comment that the text ends inside. */
  | 'unterminated'
  | 'end';

const SPACE = 0x20;
const DOUBLE_QUOTE = 0x22;
const DOLLAR = 0x24;
const SINGLE_QUOTE = 0x27;
const STAR = 0x2a;
const PLUS = 0x2b;
const MINUS = 0x2d;
const DOT = 0x2e;
const SLASH = 0x2f;
const QUESTION_MARK = 0x3f;
const BACKSLASH = 0x5c;
const UNDERSCORE = 0x5f;
const BACKTICK = 0x60;
const LOWER_E = 0x65;
const LOWER_CASE_BIT = 0x20;
const ASCII_END = 0x80;
const SURROGATES_START = 0xd800;

const SINGLE_SYMBOLS: readonly string[] = Array.from({ length: ASCII_END }, (_, code) =>
  '(){}[],;.:=<>+-*/%'.includes(String.fromCharCode(code)) ? String.fromCharCode(code) : '',
);

/** Each with the spelling that the parser sees. */
const PAIRED_SYMBOLS: ReadonlyMap<number, string> = new Map(
  Object.entries({ '==': '==', '!=': '!=', '<>': '!=', '<=': '<=', '>=': '>=', '||': '||', '::': '::' }).map(
    ([pair, symbol]) => [pairKey(pair.charCodeAt(0), pair.charCodeAt(1)), symbol],
  ),
);

/** Of a word, a number or a name. They are read, compared and repeated in one go. */
export const WORD_LENGTH_MAX = 2 ** 20;
const WORD_TAIL = new RegExp(`[\\p{L}\\p{M}\\p{N}_]{0,${WORD_LENGTH_MAX + 1}}`, 'uy');
const LETTER = /\p{L}/uy;

/** Longer blanks and quoted text are read in steps. */
const SHORT_LENGTH_MAX = 1024;
/** A longer word is no keyword. */
const KEY_LENGTH_MAX = 64;

/** Takes the steps that read `source` from one place. */
export type StepTaker = <Outcome>(source: string, purpose: string, start: () => Steps<Outcome>) => Outcome;

/** The model's `finish` would bring Node's modules into the browser. */
const takeAtOnce: StepTaker = (_source, _purpose, start) => {
  const steps = start();
  let next = steps.next();
  while (!next.done) next = steps.next();
  return next.value;
};

function pairKey(first: number, second: number): number {
  return (second << 8) | first;
}

function isDigit(code: number): boolean {
  return code >= 0x30 && code <= 0x39;
}

function isAsciiLetter(code: number): boolean {
  const lower = code | LOWER_CASE_BIT;
  return (lower >= 0x61 && lower <= 0x7a) || code === UNDERSCORE;
}

export class Lexer {
  kind: TokenKind = 'end';
  start = 0;
  end = 0;
  /** A word or number as written, quoted text without its quotes and escapes, or what is wrong with a bad token. */
  text = '';
  /** What the grammar matches on: a symbol, or an ASCII word in upper case. Empty for any other token. */
  key = '';
  readonly #source: string;
  readonly #takeSteps: StepTaker;

  constructor(source: string, takeSteps = takeAtOnce) {
    this.#source = source;
    this.#takeSteps = takeSteps;
  }

  /** Moves to the first token at or after `offset`. */
  scan(offset: number): void {
    const start = this.#skipBlanks(offset);
    this.start = start;
    this.key = '';
    const code = this.#codeAt(start);
    if (code < 0) this.#finish('end', start, '');
    else if (code === DOUBLE_QUOTE) this.#scanQuoted('doubleQuoted', code);
    else if (code === SINGLE_QUOTE) this.#scanQuoted('singleQuoted', code);
    else if (isDigit(code) || (code === DOT && isDigit(this.#codeAt(start + 1)))) this.#scanNumber();
    else if (this.#isLetterAt(start, code)) this.#scanWord();
    else if (code === BACKTICK) this.#scanQuoted('backticked', code);
    else if (code === QUESTION_MARK) this.#finish('parameter', start + 1, '');
    else if (code === DOLLAR && isDigit(this.#codeAt(start + 1))) this.#scanPlaceholder();
    else this.#scanSymbol(code);
  }

  #finish(kind: TokenKind, end: number, text: string): void {
    this.kind = kind;
    this.end = end;
    this.text = text;
  }

  /** -1 past the end, where `charCodeAt` would give NaN and slow every caller down. */
  #codeAt(index: number): number {
    return index < this.#source.length ? this.#source.charCodeAt(index) : -1;
  }

  #matchesAt(pattern: RegExp, index: number): boolean {
    pattern.lastIndex = index;
    return pattern.test(this.#source);
  }

  #isLetterAt(index: number, code: number): boolean {
    return code < ASCII_END ? isAsciiLetter(code) : this.#matchesAt(LETTER, index);
  }

  #skipBlanks(offset: number): number {
    for (let index = offset; index < offset + SHORT_LENGTH_MAX; index++) {
      const code = this.#codeAt(index);
      if (code === SPACE || (code >= 0x09 && code <= 0x0d)) continue;
      if (code === MINUS ? this.#codeAt(index + 1) === MINUS : code === SLASH && this.#codeAt(index + 1) === STAR)
        break;
      if (code < ASCII_END) return index;
      break;
    }
    return this.#inSteps('blanks', offset, blanksEnd);
  }

  #inSteps<Outcome>(what: string, offset: number, read: (source: string, start: number) => Steps<Outcome>): Outcome {
    return this.#takeSteps(this.#source, `${what} ${offset}`, () => read(this.#source, offset));
  }

  #scanWord(): void {
    let index = this.start;
    let code = this.#codeAt(index);
    const last = index + WORD_LENGTH_MAX;
    while ((isAsciiLetter(code) || isDigit(code)) && index <= last) code = this.#codeAt(++index);
    const end = code < ASCII_END ? index : this.#wordTailEnd(index);
    this.#finishUnquoted('word', this.start, end);
    if (end === index && end - this.start <= KEY_LENGTH_MAX) this.key = this.text.toUpperCase();
  }

  #wordTailEnd(index: number): number {
    this.#matchesAt(WORD_TAIL, index);
    return WORD_TAIL.lastIndex;
  }

  #digitsEnd(start: number): number {
    let index = start;
    while (isDigit(this.#codeAt(index)) && index - start <= WORD_LENGTH_MAX) index++;
    return index;
  }

  #scanNumber(): void {
    const wholeEnd = this.#digitsEnd(this.start);
    let end = this.#codeAt(wholeEnd) === DOT ? this.#digitsEnd(wholeEnd + 1) : wholeEnd;
    if ((this.#codeAt(end) | LOWER_CASE_BIT) === LOWER_E) {
      const sign = this.#codeAt(end + 1);
      const exponentStart = sign === PLUS || sign === MINUS ? end + 2 : end + 1;
      if (isDigit(this.#codeAt(exponentStart))) end = this.#digitsEnd(exponentStart);
    }
    this.#finishDigits(end === wholeEnd ? 'integer' : 'decimal', this.start, end);
  }

  #scanPlaceholder(): void {
    this.#finishDigits('parameter', this.start + 1, this.#digitsEnd(this.start + 1));
  }

  #finishDigits(kind: TokenKind, start: number, end: number): void {
    if (this.#isLetterAt(end, this.#codeAt(end))) {
      this.#finish('invalid', this.#wordTailEnd(end), 'a number cannot run into a word');
    } else this.#finishUnquoted(kind, start, end);
  }

  #finishUnquoted(kind: TokenKind, start: number, end: number): void {
    if (end - start <= WORD_LENGTH_MAX) this.#finish(kind, end, this.#source.slice(start, end));
    else this.#finish('invalid', end, `a word or a number can have at most ${WORD_LENGTH_MAX} characters`);
  }

  #scanQuoted(kind: TokenKind, quote: number): void {
    const source = this.#source;
    const shortEnd = Math.min(this.start + SHORT_LENGTH_MAX, source.length);
    let index = this.start + 1;
    let code = this.#codeAt(index);
    while (index < shortEnd && code !== quote && code !== BACKSLASH && code < SURROGATES_START)
      code = this.#codeAt(++index);
    if (code === quote && this.#codeAt(index + 1) !== quote) {
      this.#finish(kind, index + 1, source.slice(this.start + 1, index));
      return;
    }
    const quoted = this.#inSteps('quoted', this.start, quotedText);
    if (!quoted)
      this.#finish('unterminated', source.length, quote === BACKTICK ? 'unterminated name' : 'unterminated string');
    else if (quoted.text !== undefined) this.#finish(kind, quoted.end, quoted.text);
    else this.#finish('invalid', quoted.end, 'quoted text holds a lone surrogate, which is not valid Unicode');
  }

  #scanSymbol(code: number): void {
    const { start } = this;
    const next = this.#codeAt(start + 1);
    if (code === SLASH && next === STAR) {
      this.#finish('unterminated', this.#source.length, 'unterminated comment');
      return;
    }
    // Every pair ends in one of `:<=>|`, so most symbols need no look-up.
    const mayPair = code < ASCII_END && ((next >= 0x3a && next <= 0x3e) || next === 0x7c);
    const pair = mayPair ? PAIRED_SYMBOLS.get(pairKey(code, next)) : undefined;
    this.key = pair ?? SINGLE_SYMBOLS[code] ?? '';
    if (this.key !== '') this.#finish('symbol', start + this.key.length, this.key);
    else {
      const character = String.fromCodePoint(this.#source.codePointAt(start) ?? code);
      this.#finish('invalid', start + character.length, `unexpected character ${JSON.stringify(character)}`);
    }
  }
}
