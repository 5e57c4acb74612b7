/** Rows arrive in batches, and a format turns each into text without holding more than it must. */
import { type JsonObject, printJson } from '@syndrdb/model';
import { printable } from './text.ts';

export interface RowWriter {
  add(rows: readonly JsonObject[]): string;
  end(): string;
}

/** The escapes of `printable` are also JSON's, so this is exact and safe to show. */
const lineOf = (row: JsonObject): string => printable(printJson(row));

export class NdjsonWriter implements RowWriter {
  add(rows: readonly JsonObject[]): string {
    return rows.map((row) => `${lineOf(row)}\n`).join('');
  }

  end(): string {
    return '';
  }
}

export class JsonWriter implements RowWriter {
  #count = 0;

  add(rows: readonly JsonObject[]): string {
    return rows.map((row) => `${this.#count++ === 0 ? '[' : ','}\n${lineOf(row)}`).join('');
  }

  end(): string {
    return this.#count === 0 ? '[]\n' : '\n]\n';
  }
}
