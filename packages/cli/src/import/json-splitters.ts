/** Cuts JSON into the texts of its documents, without parsing them, so that a bad one spoils only itself. */
import { ROW_CHARACTERS_MAX } from './options.ts';
import type { Splitter } from './source.ts';

export interface JsonText {
  readonly line: number;
  readonly text: string;
}

function checkLength(pending: string, line: number): void {
  if (pending.length > ROW_CHARACTERS_MAX) throw new Error(`the document on line ${line} never ends`);
}

export class LineSplitter implements Splitter<JsonText> {
  #pending = '';
  #line = 1;

  push(more: string, isLast: boolean): JsonText[] {
    const lines = more.split('\n');
    lines[0] = this.#pending + lines[0];
    this.#pending = isLast ? '' : (lines.pop() as string);
    checkLength(this.#pending, this.#line);
    return lines.map((text) => ({ line: this.#line++, text: text.trim() })).filter(({ text }) => text !== '');
  }
}

/** The members of an array, or documents one after another that each span several lines. */
export class BracketSplitter implements Splitter<JsonText> {
  #pending = '';
  #line = 1;
  /** Of the document being read, or 0 between documents. */
  #startLine = 0;
  #depth = 0;
  #isInArray = false;
  #isInString = false;
  #isEscaping = false;

  push(more: string, isLast: boolean): JsonText[] {
    const texts: JsonText[] = [];
    let start = 0;
    const cut = (end: number): void => {
      texts.push({ line: this.#startLine, text: this.#pending + more.slice(start, end) });
      [this.#pending, this.#startLine] = ['', 0];
    };
    for (let at = 0; at < more.length; at++) {
      const character = more[at];
      if (character === '\n') this.#line++;
      if (this.#isInString) {
        this.#isInString = this.#isEscaping || character !== '"';
        this.#isEscaping = !this.#isEscaping && character === '\\';
      } else if (this.#depth === 0 && this.#isBetweenDocuments(character)) {
        if (this.#startLine > 0) cut(at);
      } else {
        if (this.#startLine === 0) [start, this.#startLine] = [at, this.#line];
        if (character === '"') this.#isInString = true;
        else if (character === '{' || character === '[') this.#depth++;
        else if ((character === '}' || character === ']') && this.#depth > 0 && --this.#depth === 0) cut(at + 1);
      }
    }
    if (this.#startLine > 0) this.#pending += more.slice(start);
    checkLength(this.#pending, this.#startLine);
    if (isLast && (this.#isInArray || this.#startLine > 0))
      throw new Error(
        `the JSON is cut short, or lacks a quote or bracket, from line ${this.#startLine || this.#line} on`,
      );
    return texts;
  }

  #isBetweenDocuments(character: string): boolean {
    if (character !== (this.#isInArray ? ']' : '[')) return ', \t\r\n'.includes(character);
    this.#isInArray = !this.#isInArray;
    return true;
  }
}
