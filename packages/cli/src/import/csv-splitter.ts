/**
 * CSV records. This is not a library's work because an import needs three things at full speed that they give slowly or
 * not at all: whether an empty cell was quoted, the record's own text, and a way past a malformed one.
 */
import { ROW_CHARACTERS_MAX } from './options.ts';
import type { SourceRow, Splitter } from './source.ts';

export interface CsvRecord extends SourceRow {
  /** Unquoted ones are trimmed, and null if that leaves nothing. */
  readonly cells: readonly (string | null)[];
}

const [QUOTE, SPACE, CR, LF] = [0x22, 0x20, 0x0d, 0x0a];
const LINE_BREAK = /\r\n?|\n/g;

export class CsvSplitter implements Splitter<CsvRecord> {
  readonly #delimiter: number;
  readonly #nullText?: string;
  #text = '';
  #line = 1;
  /** A long record is tried again only when the text has doubled. */
  #neededLength = 0;

  constructor(delimiter: string, nullText?: string) {
    this.#delimiter = delimiter.charCodeAt(0);
    this.#nullText = nullText;
  }

  push(more: string, isLast: boolean): CsvRecord[] {
    this.#text += more;
    if (this.#text.length < this.#neededLength && !isLast) return [];
    const records: CsvRecord[] = [];
    let at = 0;
    for (let end = 0; end >= 0 && at < this.#text.length; ) {
      end = this.#readRecord(at, isLast, records);
      if (end >= 0) at = end;
    }
    this.#text = this.#text.slice(at);
    this.#neededLength = 2 * this.#text.length;
    if (this.#text.length > ROW_CHARACTERS_MAX)
      throw new Error(`the row on line ${this.#line} never ends: is a quote missing?`);
    return records;
  }

  /** Returns where the next one starts, or -1 if this one needs more text. */
  #readRecord(start: number, isLast: boolean, records: CsvRecord[]): number {
    const text = this.#text;
    const cells: (string | null)[] = [];
    let fault: string | undefined;
    let hasQuotes = false;
    let at = start - 1;
    do {
      for (at++; text.charCodeAt(at) === SPACE && this.#delimiter !== SPACE; ) at++;
      const closing = text.charCodeAt(at) === QUOTE ? this.#closingQuote(at) : undefined;
      if (closing === -1 && !isLast) return -1;
      const end = this.#cellEnd(closing !== undefined && closing >= 0 ? closing + 1 : at);
      if (closing === undefined) {
        const cell = text.slice(at, end).trim();
        cells.push(cell === '' || cell === this.#nullText ? null : cell);
      } else if (closing >= 0 && text.slice(closing + 1, end).trim() === '') {
        cells.push(text.slice(at + 1, closing).replaceAll('""', '"'));
        hasQuotes = true;
      } else {
        if (end === text.length && !isLast) return -1;
        fault ??= `column ${cells.length + 1}: its quotes do not match; a quote inside quotes must be doubled`;
        cells.push(null);
        // As if unquoted, so that the lines after it are not lost with it.
        at = this.#cellEnd(at);
        continue;
      }
      at = end;
    } while (text.charCodeAt(at) === this.#delimiter);
    if (at >= text.length - 1 && !isLast) return -1;
    const record = { line: this.#line, text: text.slice(start, at), cells, fault };
    records.push(record);
    this.#line += 1 + (hasQuotes ? (record.text.match(LINE_BREAK)?.length ?? 0) : 0);
    return at + (text.startsWith('\r\n', at) ? 2 : 1);
  }

  #closingQuote(opening: number): number {
    let at = this.#text.indexOf('"', opening + 1);
    while (at >= 0 && this.#text.charCodeAt(at + 1) === QUOTE) at = this.#text.indexOf('"', at + 2);
    return at;
  }

  #cellEnd(from: number): number {
    const text = this.#text;
    for (let at = from; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === this.#delimiter || code === LF || code === CR) return at;
    }
    return text.length;
  }
}
