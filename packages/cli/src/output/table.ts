/** Rows as an aligned table. The first rows set the widths, so that a result of any size is shown in bounded memory. */
import { isJsonArray, isJsonObject, type Json, type JsonObject, printJson } from '@syndrdb/model';
import type { RowWriter } from './row-writer.ts';
import { counted, displayWidth, type Paint, printable } from './text.ts';

/** A longer cell is shown whole, but does not widen the other rows. */
const COLUMN_WIDTH_MAX = 80;
const MEASURED_ROWS = 5000;

interface Column {
  readonly name: string;
  readonly width: number;
  readonly isNumeric: boolean;
}

const isNumber = (value: Json | undefined): boolean => typeof value === 'number' || typeof value === 'bigint';

/** Nested documents, such as a parent's children, get a line each. */
function linesOf(value: Json | undefined): string[] {
  if (value === null || value === undefined) return ['NULL'];
  if (isJsonArray(value) && value.length > 1 && value.every(isJsonObject)) {
    const last = value.length - 1;
    return value.map((item, at) => `${at === 0 ? '[' : ' '}${printable(printJson(item))}${at === last ? ']' : ','}`);
  }
  return [printable(typeof value === 'object' ? printJson(value) : String(value))];
}

function measure(rows: readonly JsonObject[]): Column[] {
  return [...new Set(rows.flatMap((row) => [...row.keys()]))].map((name) => {
    const values = rows.map((row) => row.get(name) ?? null);
    const widest = [name, ...values].flatMap(linesOf).reduce((most, line) => Math.max(most, displayWidth(line)), 0);
    const isNumeric = values.some(isNumber) && values.every((value) => value === null || isNumber(value));
    return { name, isNumeric, width: Math.min(widest, COLUMN_WIDTH_MAX) };
  });
}

function layOut(columns: readonly Column[], values: readonly (Json | undefined)[]): string {
  const cells = values.map(linesOf);
  const height = Math.max(...cells.map((lines) => lines.length));
  return Array.from({ length: height }, (_, line) => {
    const padded = columns.map(({ width, isNumeric }, index) => {
      const text = cells[index][line] ?? '';
      const padding = ' '.repeat(Math.max(0, width - displayWidth(text)));
      return isNumeric ? padding + text : text + padding;
    });
    return ` ${padded.join(' | ')}`.trimEnd();
  }).join('\n');
}

export class TableWriter implements RowWriter {
  readonly #paint: Paint;
  readonly #showsCount: boolean;
  #held: JsonObject[] = [];
  #columns?: Column[];
  #count = 0;

  constructor(paint: Paint, showsCount = true) {
    this.#paint = paint;
    this.#showsCount = showsCount;
  }

  add(rows: readonly JsonObject[]): string {
    this.#held = this.#held.concat(rows);
    this.#count += rows.length;
    return this.#count >= MEASURED_ROWS ? this.#flush() : '';
  }

  end(): string {
    return this.#flush() + (this.#showsCount ? `${this.#paint('dim', `(${counted(this.#count, 'row')})`)}\n` : '');
  }

  #flush(): string {
    if (this.#held.length === 0) return '';
    const columns = this.#columns ?? measure(this.#held);
    const names = columns.map(({ name }) => name);
    const rule = columns.map(({ width }) => '-'.repeat(width + 2)).join('+');
    const header = this.#columns ? [] : [this.#paint('bold', layOut(columns, names)), rule];
    this.#columns = columns;
    const body = this.#held.splice(0).map((row) =>
      layOut(
        columns,
        names.map((name) => row.get(name)),
      ),
    );
    return `${[...header, ...body].join('\n')}\n`;
  }
}
