/**
 * Just enough of a lexer to tell code from quoted text and comments. It takes one character at a time and looks only at
 * ASCII, so it serves UTF-8 bytes, however they are split, and strings alike.
 */

export type Region = 'code' | 'string' | 'name' | 'lineComment' | 'blockComment';

const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
const DOUBLE_QUOTE = 0x22;
const SINGLE_QUOTE = 0x27;
const STAR = 0x2a;
const MINUS = 0x2d;
const SLASH = 0x2f;
const BACKSLASH = 0x5c;
const BACKTICK = 0x60;
const NONE = -1;

export class QuoteTracker {
  #region: Region = 'code';
  #quote = NONE;
  #commentDepth = 0;
  /** The last character, unless it completed a pair and so cannot begin another. */
  #previous = NONE;

  /** Where the next character lies. */
  get region(): Region {
    return this.#region;
  }

  get isQuoted(): boolean {
    return this.#region === 'string' || this.#region === 'name';
  }

  /** Whether the next character is the second half of a backslash pair. */
  get isEscaping(): boolean {
    return this.#region === 'string' && this.#previous === BACKSLASH;
  }

  reset(): void {
    this.#enter('code');
  }

  /** A doubled quote needs no rule: it closes the text and opens it again. */
  advance(code: number): void {
    const previous = this.#previous;
    this.#previous = code;
    switch (this.#region) {
      case 'code':
        this.#advanceInCode(previous, code);
        break;
      case 'string':
        if (previous === BACKSLASH) this.#previous = NONE;
        else if (code === this.#quote) this.#enter('code');
        break;
      case 'name':
        if (code === BACKTICK) this.#enter('code');
        break;
      case 'lineComment':
        if (code === LINE_FEED || code === CARRIAGE_RETURN) this.#enter('code');
        break;
      case 'blockComment':
        if (previous === SLASH && code === STAR) this.#nestComment(this.#commentDepth + 1);
        else if (previous === STAR && code === SLASH) this.#nestComment(this.#commentDepth - 1);
    }
  }

  #advanceInCode(previous: number, code: number): void {
    if (code === DOUBLE_QUOTE || code === SINGLE_QUOTE) {
      this.#quote = code;
      this.#enter('string');
    } else if (code === BACKTICK) this.#enter('name');
    else if (code === MINUS && previous === MINUS) this.#enter('lineComment');
    else if (code === STAR && previous === SLASH) this.#nestComment(1);
  }

  #nestComment(depth: number): void {
    this.#commentDepth = depth;
    this.#enter(depth > 0 ? 'blockComment' : 'code');
  }

  #enter(region: Region): void {
    this.#region = region;
    this.#previous = NONE;
  }
}
