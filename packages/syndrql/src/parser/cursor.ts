/**
 * The parser's place in a command: the current token, the limits on depth, and the making of located errors. Grammar
 * rules are functions over a cursor. None of them backtracks; a few look a token or two ahead.
 */

import { inSteps } from '@syndrdb/model';
import { DatabaseError, type ErrorCode, limitExceeded, type Position } from '@syndrdb/protocol';
import { Lexer } from '../lexer/lexer.ts';
import { nearestName } from '../nearest-name.ts';
import { positionAt } from '../position.ts';
import type { Name } from '../syntax/expression.ts';
import { CLAUSE_WORDS, type Zone } from '../syntax/vocabulary.ts';
import type { Bookmark, Progress } from './progress.ts';

/** No tree is deeper than this, whatever the settings, so that code that recurses over one has stack to spare. */
const TREE_DEPTH_MAX = 1000;

/** A level of nesting takes the parser more stack than an operator does. */
const DEPTH_PER_NESTING = 2;
const EXCERPT_LENGTH_MAX = 40;

export interface ParseOptions {
  readonly maxNestingDepth: number;
}

export interface CursorOptions extends ParseOptions {
  /** The words that begin a statement. */
  readonly statementWords: ReadonlySet<string>;
  /** Absent for a text that is too short to pause in. */
  readonly progress?: Progress;
}

/** Where text that came out of a string literal sits in the command. */
interface Origin {
  readonly command: string;
  readonly offset: number;
  readonly end: number;
}

export function excerpt(text: string): string {
  if (text.length <= EXCERPT_LENGTH_MAX) return text;
  return `${text.slice(0, EXCERPT_LENGTH_MAX).replace(/\p{Surrogate}$/u, '')}…`;
}

export function didYouMean(name: string, candidates: Iterable<string>): string | undefined {
  const nearest = nearestName(name, candidates);
  return nearest === undefined ? undefined : `Did you mean ${nearest}?`;
}

export class Cursor {
  readonly token: Lexer;
  zone: Zone = 'open';
  /** How many `?` have been seen. */
  placeholderCount = 0;
  /** Where the latest placeholder of either kind stands. */
  parameterOffset = -1;
  /** Set once a password may follow. A slip in its quotes makes tokens of it, so errors quote nothing from then on. */
  hidesTokens = false;
  /** The height of the tallest expression so far among the children of the node being parsed. */
  #height = 0;
  #depth = 0;
  #nesting = 0;
  #previousEnd = 0;
  /** The keywords that were tried on the token at `#triedAt`, kept for spotting a near miss. */
  #tried: string[] = [];
  #triedAt = -1;
  #bareAlias: { readonly text: string; readonly end: number } | undefined;
  readonly #source: string;
  readonly #lookahead: Lexer;
  readonly #options: CursorOptions;
  readonly #origin: Origin | undefined;

  constructor(source: string, options: CursorOptions, origin?: Origin) {
    this.#source = source;
    this.#options = options;
    this.#origin = origin;
    this.#lookahead = new Lexer(source, options.progress && inSteps);
    this.token = new Lexer(source, options.progress && inSteps);
    this.token.scan(0);
  }

  get offset(): number {
    return this.#origin === undefined ? this.token.start : this.#origin.offset;
  }

  /** Text that was accepted once is not held to the limits on a command. */
  get isStoredText(): boolean {
    return this.#options.maxNestingDepth === Number.POSITIVE_INFINITY;
  }

  /** Where the last token taken ends. */
  get previousEnd(): number {
    return this.#origin === undefined ? this.#previousEnd : this.#origin.end;
  }

  /** Takes the current token, a string, and returns a cursor over its text that locates everything at the string. */
  enterString(): Cursor {
    const origin = { command: this.#source, offset: this.offset, end: this.token.end };
    return new Cursor(this.take(), this.#options, origin);
  }

  /** The text from `offset` to the end of the last token taken. */
  textFrom(offset: number): string {
    return this.#source.slice(offset, this.#previousEnd);
  }

  /** Moves past the current token and returns its text. */
  take(): string {
    const { text, end } = this.token;
    this.#previousEnd = end;
    this.token.scan(end);
    return text;
  }

  /** A later token. It is valid until the next call. */
  peek(distance = 1): Lexer {
    this.#lookahead.scan(this.token.end);
    for (let step = 1; step < distance; step++) this.#lookahead.scan(this.#lookahead.end);
    return this.#lookahead;
  }

  at(key: string): boolean {
    return this.token.key === key;
  }

  atEnd(): boolean {
    return this.token.kind === 'end';
  }

  atStatementWord(): boolean {
    return this.#options.statementWords.has(this.token.key);
  }

  accept(key: string): boolean {
    if (this.token.key === key) {
      this.take();
      return true;
    }
    if (this.token.kind === 'word') this.#noteTried(key);
    return false;
  }

  /** Takes whichever of the words comes next, if one does. Keywords ignore case, so the words may be in any. */
  acceptOneOf<const Word extends string>(words: readonly Word[]): Word | undefined {
    return words.find((word) => this.accept(word.toUpperCase()));
  }

  /** Takes both or neither. */
  acceptPair(first: string, second: string): boolean {
    if (!this.at(first) || this.peek().key !== second) return false;
    this.take();
    this.take();
    return true;
  }

  /** Once the first key is there, the rest must be. */
  acceptPhrase(first: string, ...rest: string[]): boolean {
    if (!this.accept(first)) return false;
    for (const key of rest) this.expect(key);
    return true;
  }

  expect(key: string): void {
    if (!this.accept(key)) throw this.unexpected(key);
  }

  expectOneOf<const Word extends string>(words: readonly Word[]): Word {
    const word = this.acceptOneOf(words);
    if (word === undefined) throw this.unexpected(...words.map((each) => each.toUpperCase()));
    return word;
  }

  /** Takes a word as an alias with no AS, remembering it in case it was a mistyped keyword. */
  takeBareAlias(): Name {
    this.#bareAlias = { text: this.token.text, end: this.token.end };
    return { offset: this.offset, text: this.take() };
  }

  /**
   * Every loop whose length the text decides goes through here, so that a long command can pause between its turns.
   * `next` takes nothing and returns undefined at the end. What it has made so far must be all that it remembers.
   */
  loop<Made>(first: () => Made, next: (soFar: Made) => Made | undefined): Made {
    const { progress } = this.#options;
    if (progress) return this.#loopWithBookmarks(first, next, progress);
    let soFar = first();
    for (let made = next(soFar); made !== undefined; made = next(soFar)) soFar = made;
    return soFar;
  }

  /** Adds items to `items` until `parseNext` has none. */
  repeat<Item>(items: Item[], parseNext: (earlier: readonly Item[]) => Item | undefined): Item[] {
    return this.loop(
      () => items,
      (soFar) => {
        const item = parseNext(soFar);
        if (item === undefined) return undefined;
        soFar.push(item);
        return soFar;
      },
    );
  }

  /** item (, item)* */
  list<Item>(parseItem: (cursor: Cursor) => Item): Item[] {
    return this.loop(
      () => [parseItem(this)],
      (items) => {
        if (!this.accept(',')) return undefined;
        items.push(parseItem(this));
        return items;
      },
    );
  }

  /** ;* */
  skipSemicolons(): void {
    if (this.at(';'))
      this.loop(
        () => true,
        () => (this.accept(';') ? true : undefined),
      );
  }

  /** `(` item (, item)* `)`, for a list that cannot hold itself and so is no nesting. */
  parenthesizedList<Item>(parseItem: (cursor: Cursor) => Item): Item[] {
    this.expect('(');
    const items = this.list(parseItem);
    this.closeList(')');
    return items;
  }

  closeList(bracket: string): void {
    if (!this.accept(bracket)) throw this.unexpected('a comma', bracket);
  }

  inZone<Result>(zone: Zone, parse: (cursor: Cursor) => Result): Result {
    const outer = this.zone;
    this.zone = zone;
    const result = parse(this);
    this.zone = outer;
    return result;
  }

  /** Takes the token that opens a level of nesting. */
  open(key: string): void {
    const limit = this.#options.maxNestingDepth;
    if (this.at(key) && this.#nesting >= limit) {
      throw limitExceeded('nesting is too deep', 'maxNestingDepth', limit, { position: this.#position(this.offset) });
    }
    this.expect(key);
    this.#nesting++;
    this.#depth += DEPTH_PER_NESTING;
    this.#checkDepth(this.#depth);
  }

  /** Ends a level of nesting, with its closing token if it has one. */
  close(key?: string): void {
    if (key !== undefined) this.expect(key);
    this.#nesting--;
    this.#depth -= DEPTH_PER_NESTING;
  }

  /** Starts measuring an expression. Pass the result to `leaveExpression`. */
  enterExpression(): number {
    const siblingsHeight = this.#height;
    this.#height = 0;
    this.#checkDepth(++this.#depth);
    return siblingsHeight;
  }

  /** Counts a node put on top of all that was parsed since `enterExpression`, as in `1 + 1 + 1 …`. */
  raiseExpression(): void {
    this.#checkDepth(++this.#height);
  }

  leaveExpression(siblingsHeight: number): void {
    this.#depth--;
    if (siblingsHeight > this.#height) this.#height = siblingsHeight;
  }

  error(code: ErrorCode, message: string, offset: number, hint?: string): DatabaseError {
    return new DatabaseError(code, message, { position: this.#position(offset), hint });
  }

  /** At the current token unless told otherwise. If that token is itself bad, that is the error. */
  syntaxError(problem: string, offset = this.offset, hint?: string): DatabaseError {
    const { kind, text } = this.token;
    const isBadToken = offset === this.offset && (kind === 'unterminated' || (kind === 'invalid' && !this.hidesTokens));
    return this.error('ERR_SYNTAX', `syntax error: ${isBadToken ? text : problem}`, offset, hint);
  }

  unsupported(feature: string): DatabaseError {
    return this.error('ERR_INVALID_STATEMENT', `${feature} are not supported`, this.offset);
  }

  /** When the token is close to a keyword that could stand here, that keyword is the one named. */
  unexpected(...expected: string[]): DatabaseError {
    const { kind, start, end, text } = this.token;
    const found = kind === 'end' ? 'end of input' : this.hidesTokens ? 'text' : excerpt(this.#source.slice(start, end));
    const nearest = this.#triedAt === start ? nearestName(text, this.#tried) : undefined;
    const choices = expected.length > 1 ? `${expected.slice(0, -1).join(', ')} or ${expected.at(-1)}` : expected[0];
    const hint = nearest === undefined ? this.#aliasHint() : `Did you mean ${nearest}?`;
    return this.syntaxError(`unexpected ${found}, expecting ${nearest ?? choices}`, this.offset, hint);
  }

  #loopWithBookmarks<Made>(first: () => Made, next: (soFar: Made) => Made | undefined, progress: Progress): Made {
    const { start } = this.token;
    const position = progress.passedCount;
    const loop = progress.loopCount++;
    const bookmark = progress.takeBookmark(loop);
    let soFar = bookmark ? (this.#goTo(bookmark) as Made) : first();
    for (let isNew = !bookmark; ; isNew = true) {
      const end = this.#previousEnd;
      if (isNew && progress.isWorthMarking(start, end)) {
        progress.mark(position, {
          loop,
          loopCount: progress.loopCount,
          end,
          soFar,
          hidesTokens: this.hidesTokens,
          placeholderCount: this.placeholderCount,
          parameterOffset: this.parameterOffset,
          height: this.#height,
        });
      }
      const made = next(soFar);
      if (made === undefined) break;
      soFar = made;
    }
    return soFar;
  }

  #goTo({ end, soFar, placeholderCount, parameterOffset, height, hidesTokens }: Bookmark): unknown {
    this.hidesTokens = hidesTokens;
    this.parameterOffset = parameterOffset;
    this.#previousEnd = end;
    this.placeholderCount = placeholderCount;
    this.#height = height;
    this.token.scan(end);
    return soFar;
  }

  #aliasHint(): string | undefined {
    const alias = this.#bareAlias;
    if (alias === undefined || alias.end !== this.#previousEnd) return undefined;
    const nearest = nearestName(alias.text, CLAUSE_WORDS);
    return nearest === undefined ? undefined : `${alias.text} was read as an alias. Did you mean ${nearest}?`;
  }

  #noteTried(key: string): void {
    if (this.#triedAt !== this.token.start) {
      this.#triedAt = this.token.start;
      this.#tried = [];
    }
    this.#tried.push(key);
  }

  #checkDepth(depth: number): void {
    if (depth <= TREE_DEPTH_MAX) return;
    const message = `nesting is too deep: a statement's tree may have at most ${TREE_DEPTH_MAX} levels`;
    throw this.error('ERR_LIMIT_EXCEEDED', message, this.offset, 'Group a long chain of operators with parentheses.');
  }

  #position(offset: number): Position {
    return positionAt(this.#origin?.command ?? this.#source, offset);
  }
}
