/** The tokens of JSON text. Whatever is not JSON is a `SyntaxError`. */
import { toInt } from './value.ts';

export type JsonScalar = null | boolean | number | bigint | string;

/** Deeper text is refused, so that every recursive walk of a tree is safe. */
export const JSON_DEPTH_MAX = 1000;

export const JSON_MARKS = {
  quote: 0x22,
  comma: 0x2c,
  colon: 0x3a,
  openArray: 0x5b,
  closeArray: 0x5d,
  openObject: 0x7b,
  closeObject: 0x7d,
  end: -1,
} as const;

const BACKSLASH = 0x5c;
const SPACE = 0x20;
const ZERO = 0x30;
const NINE = 0x39;
const SAFE_DIGITS_MAX = 15;
const NUMBER = /-?(?:0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?/y;
const BLANKS = /[ \t\r\n]*/y;
/** Up to a quote, an escape, a control character or half of a surrogate pair. */
const PLAIN_TEXT = /[ !#-[\]-\ud7ff\ue000-\uffff]*/y;
const WORDS: readonly (readonly [string, JsonScalar])[] = [
  ['true', true],
  ['false', false],
  ['null', null],
];

export class JsonScanner {
  /** The index of the next character. */
  at = 0;
  readonly #text: string;

  constructor(text: string) {
    this.#text = text;
  }

  /** Moves to the next token, and returns the code of its first character. */
  peek(): number {
    const code = this.#codeAt(this.at);
    if (code > SPACE) return code;
    this.at = this.#endOf(BLANKS, this.at);
    return this.#codeAt(this.at);
  }

  take(mark: number): boolean {
    if (this.peek() !== mark) return false;
    this.at++;
    return true;
  }

  expect(mark: number): void {
    if (!this.take(mark)) throw new SyntaxError(`unexpected text at position ${this.at}`);
  }

  /** From an opening quote to just past the closing one, without checking what lies between. */
  skipString(): void {
    const text = this.#text;
    let at = this.#endOf(PLAIN_TEXT, this.at + 1);
    while (at < text.length && text.charCodeAt(at) !== JSON_MARKS.quote)
      at += text.charCodeAt(at) === BACKSLASH ? 2 : 1;
    this.at = at + 1;
  }

  readString(): string {
    this.expect(JSON_MARKS.quote);
    const start = this.at;
    this.at = this.#endOf(PLAIN_TEXT, start);
    if (this.#codeAt(this.at) === JSON_MARKS.quote) return this.#text.slice(start, this.at++);
    this.at--;
    this.skipString();
    const value: string = JSON.parse(this.#text.slice(start - 1, this.at));
    if (!(value as string & { isWellFormed(): boolean }).isWellFormed()) throw new SyntaxError('lone surrogate');
    return value;
  }

  readScalar(): JsonScalar {
    const code = this.peek();
    if (code === JSON_MARKS.quote) return this.readString();
    if (code <= NINE) return this.#readShortInteger() ?? this.#readNumber();
    for (const [word, value] of WORDS) {
      if (!this.#text.startsWith(word, this.at)) continue;
      this.at += word.length;
      return value;
    }
    throw new SyntaxError('expected a value');
  }

  /** Most numbers are such, and need no regular expression. */
  #readShortInteger(): number | undefined {
    const start = this.at;
    let [at, value] = [start, 0];
    let code = this.#codeAt(at);
    for (; code >= ZERO && code <= NINE && at - start < SAFE_DIGITS_MAX; code = this.#codeAt(++at))
      value = 10 * value + code - ZERO;
    const isEnded = code === JSON_MARKS.comma || code === JSON_MARKS.closeArray || code === JSON_MARKS.closeObject;
    if (!isEnded || at === start || (at > start + 1 && this.#codeAt(start) === ZERO)) return undefined;
    this.at = at;
    return value;
  }

  #readNumber(): number | bigint {
    NUMBER.lastIndex = this.at;
    const match = NUMBER.exec(this.#text);
    const value = Number(match?.[0]);
    if (!match || !Number.isFinite(value)) throw new SyntaxError('expected a value');
    this.at = NUMBER.lastIndex;
    const isLongInteger = !match[1] && !match[2] && !Number.isSafeInteger(value);
    return isLongInteger ? (toInt(BigInt(match[0])) ?? value) : value + 0;
  }

  #codeAt(index: number): number {
    return index < this.#text.length ? this.#text.charCodeAt(index) : JSON_MARKS.end;
  }

  #endOf(run: RegExp, start: number): number {
    run.lastIndex = start;
    return run.test(this.#text) ? run.lastIndex : start;
  }
}
