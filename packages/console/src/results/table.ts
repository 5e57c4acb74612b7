/** Any result as rows and columns, and those as CSV. */
import { isRow, type Row, textOf } from '../api/exact-json.ts';

export interface Table {
  readonly columns: readonly string[];
  readonly rows: readonly Row[];
}

export function tableOf(result: unknown): Table {
  const rows = (Array.isArray(result) ? result : [result]).map((value) => (isRow(value) ? value : { value }));
  const columns = new Set<string>();
  for (const row of rows) for (const name in row) columns.add(name);
  return { columns: [...columns], rows };
}

export function cellOf(row: Row, column: string): unknown {
  return Object.hasOwn(row, column) ? row[column] : undefined;
}

/** NULL is an empty field, and an empty string is a quoted one. */
function csvField(value: unknown): string {
  if (value === null || value === undefined) return '';
  const text = textOf(value);
  return /^$|[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function csvOf({ columns, rows }: Table): string {
  const records = [columns, ...rows.map((row) => columns.map((column) => cellOf(row, column)))];
  return records.map((record) => `${record.map(csvField).join(',')}\n`).join('');
}
