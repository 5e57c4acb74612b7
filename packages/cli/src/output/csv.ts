/** RFC 4180, in which NULL is an empty cell and the empty string is `""`. */
import { type FieldType, type Json, type JsonObject, printJson } from '@syndrdb/model';
import type { RowWriter } from './row-writer.ts';
import { printable } from './text.ts';

/** Any delimiter that a reader might guess at, and the outer spaces that it would trim. */
const NEEDS_QUOTES = /^$|^\s|\s$|[",;|\t\r\n]/;
/** A spreadsheet that splits on semicolons or tabs starts a cell after one, and after a line break, in spite of quotes. */
const FORMULA_START = /(^|[;\t\r\n])(?=[\s"]{0,64}[=+\-@＝＋－＠]|[\s"]{65})/g;

export interface CsvOptions {
  /** The columns, where they are known before the first row. */
  readonly fields?: ReadonlyMap<string, FieldType>;
  readonly isForSpreadsheet?: boolean;
  readonly isForTerminal?: boolean;
}

export class CsvWriter implements RowWriter {
  /** Of cells that a spreadsheet would run, as they were written. */
  formulaCount = 0;
  readonly #options: CsvOptions;
  #names?: readonly string[];

  constructor(options: CsvOptions) {
    this.#options = options;
  }

  add(rows: readonly JsonObject[]): string {
    if (rows.length === 0) return '';
    const header = this.#header(this.#options.fields ?? new Map(rows.flatMap((row) => (this.#names ? [] : [...row]))));
    const lines = rows.map((row) => `${this.#names?.map((name) => this.#cell(row.get(name), name)).join(',')}\n`);
    return header + lines.join('');
  }

  end(): string {
    return this.#options.fields ? this.#header(this.#options.fields) : '';
  }

  #header(columns: ReadonlyMap<string, unknown>): string {
    if (this.#names) return '';
    this.#names = [...columns.keys()];
    // Without the mark, Excel reads the file in a legacy code page.
    return `${this.#options.isForSpreadsheet ? '\ufeff' : ''}${this.#names.map((name) => this.#text(name)).join(',')}\n`;
  }

  #cell(value: Json | undefined, name: string): string {
    if (value === null || value === undefined) return '';
    if (typeof value !== 'string' && typeof value !== 'object') return String(value);
    const isPlain = typeof value === 'string' && this.#options.fields?.get(name) !== 'json';
    return this.#text(isPlain ? value : printJson(value));
  }

  #text(exact: string): string {
    const { isForSpreadsheet, isForTerminal } = this.#options;
    const defused = exact.replace(FORMULA_START, "$1'");
    if (defused !== exact && !isForSpreadsheet) this.formulaCount++;
    const chosen = isForSpreadsheet ? defused : exact;
    const text = isForTerminal ? printable(chosen) : chosen;
    return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  }
}
