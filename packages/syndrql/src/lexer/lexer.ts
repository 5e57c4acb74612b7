/**
 * The lexer holds one token at a time in its own fields, so a command of any size costs no token list. It never throws:
 * bad text is an `invalid` token, which the parser reports when it gets there.
 */
import { hasLoneSurrogate, unescapeQuoted } from './quoting.ts';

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

const WORD_TAIL = /[\p{L}\p{M}\p{N}_]*/uy;
const LETTER = /\p{L}/uy;
const WHITE_SPACE = /\s/y;
const LINE_END = /[\n\r]|$/g;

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

  constructor(source: string) {
    this.#source = source;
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

  /** Stops in front of a comment that never ends. */
  #skipBlanks(offset: number): number {
    let index = offset;
    for (;;) {
      const code = this.#codeAt(index);
      if (code === SPACE || (code >= 0x09 && code <= 0x0d)) index++;
      else if (code === MINUS && this.#codeAt(index + 1) === MINUS) {
        this.#matchesAt(LINE_END, index);
        index = LINE_END.lastIndex;
      } else if (code === SLASH && this.#codeAt(index + 1) === STAR) {
        const end = this.#blockCommentEnd(index);
        if (end === undefined) return index;
        index = end;
      } else if (code >= ASCII_END && this.#matchesAt(WHITE_SPACE, index)) index++;
      else return index;
    }
  }

  /** Block comments nest, as in PostgreSQL. */
  #blockCommentEnd(start: number): number | undefined {
    let depth = 0;
    for (let index = start; index < this.#source.length; index++) {
      const code = this.#codeAt(index);
      if (code === SLASH && this.#codeAt(index + 1) === STAR) depth++;
      else if (code === STAR && this.#codeAt(index + 1) === SLASH) depth--;
      else continue;
      index++;
      if (depth === 0) return index + 1;
    }
    return undefined;
  }

  #scanWord(): void {
    let index = this.start;
    let code = this.#codeAt(index);
    while (isAsciiLetter(code) || isDigit(code)) code = this.#codeAt(++index);
    const end = code < ASCII_END ? index : this.#wordTailEnd(index);
    this.#finish('word', end, this.#source.slice(this.start, end));
    if (end === index) this.key = this.text.toUpperCase();
  }

  #wordTailEnd(index: number): number {
    this.#matchesAt(WORD_TAIL, index);
    return WORD_TAIL.lastIndex;
  }

  #digitsEnd(start: number): number {
    let index = start;
    while (isDigit(this.#codeAt(index))) index++;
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
    } else this.#finish(kind, end, this.#source.slice(start, end));
  }

  #scanQuoted(kind: TokenKind, quote: number): void {
    const source = this.#source;
    let isPlain = true;
    for (let index = this.start + 1; index < source.length; index++) {
      const code = source.charCodeAt(index);
      if (code === quote ? this.#codeAt(index + 1) === quote : code === BACKSLASH && quote !== BACKTICK) {
        isPlain = false;
        index++;
      } else if (code === quote) {
        const content = source.slice(this.start + 1, index);
        const text = isPlain ? content : unescapeQuoted(content, source.charAt(index));
        if (isPlain || !hasLoneSurrogate(text)) this.#finish(kind, index + 1, text);
        else this.#finish('invalid', index + 1, 'quoted text holds a lone surrogate, which is not valid Unicode');
        return;
      } else if (code >= SURROGATES_START) isPlain = false;
    }
    this.#finish('unterminated', source.length, quote === BACKTICK ? 'unterminated name' : 'unterminated string');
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
