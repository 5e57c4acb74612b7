/** Results as aligned tables. Nested values are shown as JSON, and a write's summary as its sentence. */
import type { QueryResult, Row } from '@syndrdb/client';
import { displayWidth, printable } from './text.ts';

/** A longer cell is shown whole, but does not widen the other rows. */
const COLUMN_WIDTH_MAX = 80;

/** Yields lines, each with its newline. */
export function* formatResult({ result, rows }: QueryResult<unknown>): Iterable<string> {
  if (Array.isArray(result)) {
    if (rows.length > 0) yield* formatTable(rows.map((row) => (isRow(row) ? row : { value: row })));
    yield `(${rows.length} ${rows.length === 1 ? 'row' : 'rows'})\n`;
  } else if (!isRow(result)) yield `${formatCell(result)}\n`;
  else if (typeof result.message === 'string') yield `${printable(result.message)}\n`;
  else yield* formatTable([result]);
}

function* formatTable(rows: readonly Row[]): Iterable<string> {
  const names = new Set<string>();
  for (const row of rows) for (const name of Object.keys(row)) names.add(name);
  const columns = [...names].map((name) => {
    const values = rows.map((row) => (Object.hasOwn(row, name) ? row[name] : null));
    const cells = [printable(name), ...values.map(formatCell)];
    const width = cells.reduce((widest, cell) => Math.max(widest, displayWidth(cell)), 0);
    const isNumeric = values.some(isNumber) && values.every((value) => value === null || isNumber(value));
    return { cells, isNumeric, width: Math.min(width, COLUMN_WIDTH_MAX) };
  });
  for (let index = 0; index <= rows.length; index++) {
    const cells = columns.map(({ cells, isNumeric, width }) => {
      const padding = ' '.repeat(Math.max(0, width - displayWidth(cells[index])));
      return isNumeric ? padding + cells[index] : cells[index] + padding;
    });
    yield `${` ${cells.join(' | ')}`.trimEnd()}\n`;
    if (index === 0) yield `${columns.map(({ width }) => '-'.repeat(width + 2)).join('+')}\n`;
  }
}

function formatCell(value: unknown): string {
  if (value === null) return 'NULL';
  return printable(typeof value === 'object' ? formatJson(value) : String(value));
}

function formatJson(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(formatJson).join(',')}]`;
  if (!isRow(value)) return typeof value === 'string' ? JSON.stringify(value) : String(value);
  const members = Object.entries(value).map(([key, member]) => `${JSON.stringify(key)}:${formatJson(member)}`);
  return `{${members.join(',')}}`;
}

function isRow(value: unknown): value is Row {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function isNumber(value: unknown): boolean {
  return typeof value === 'number' || typeof value === 'bigint';
}
