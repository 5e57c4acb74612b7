/** A command that awaits its reply. The channel tells it of any chunks of rows, and then of one ending. */

import { parseExactJson } from '@syndrdb/protocol';

export type Row = Record<string, unknown>;

export interface QueryResult<Shape = Row> {
  /** The rows. A result that is one object, such as a count or a write's summary, is the only row. */
  readonly rows: Shape[];
  /** The result as the server sent it: a list of rows, or one value. */
  readonly result: unknown;
  readonly count: number;
  /** The time that the server took. */
  readonly elapsedMs: number;
}

export interface Request {
  /** The one sent after it. */
  next?: Request;
  /** Whether closing the connection may cut it short. */
  readonly isStream: boolean;
  /** `json` is an array of rows. */
  addChunk(json: string): void;
  /** `value` is the result and `json` the whole reply, if it did not come as chunks. */
  finish(count: number, elapsedMs: number, value?: unknown, json?: string): void;
  fail(error: Error): void;
}

export function rowsOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [value];
}

/** Gathers the whole reply. */
export class WholeRequest implements Request {
  next?: Request;
  readonly isStream = false;
  readonly fail: (error: Error) => void;
  readonly #resolve: (result: QueryResult<unknown>) => void;
  #rows?: unknown[];

  constructor(resolve: (result: QueryResult<unknown>) => void, reject: (error: Error) => void) {
    this.#resolve = resolve;
    this.fail = reject;
  }

  addChunk(json: string): void {
    const rows = parseExactJson(json) as unknown[];
    if (this.#rows) for (const row of rows) this.#rows.push(row);
    else this.#rows = rows;
  }

  finish(count: number, elapsedMs: number, value?: unknown): void {
    const result = value === undefined ? (this.#rows ?? []) : value;
    this.#resolve({ rows: rowsOf(result), result, count, elapsedMs });
  }
}
