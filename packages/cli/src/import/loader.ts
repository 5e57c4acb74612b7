/**
 * Loads rows in the file's order, a batch to a statement, so that what is loaded is always a prefix of the file. A batch
 * that the server refuses is halved until the row at fault stands alone.
 */
import { type Connection, SyndrError, type SyndrErrorCode } from '@syndrdb/client';
import { formatAsJson, type Json } from '@syndrdb/model';
import { quoted } from '@syndrdb/syndrql';
import { readCell } from './cells.ts';
import type { Source, SourceRow } from './source.ts';
import { type Mapping, SYSTEM_FIELDS } from './target.ts';

const BATCH_ROWS = 1000;
const BATCH_CHARACTERS = 2 ** 20;
const SHOWN_CHARACTERS = 60;
const FAULTS_OF_A_ROW: readonly SyndrErrorCode[] = [
  'ERR_INVALID_PARAMETER',
  'ERR_TYPE_MISMATCH',
  'ERR_INVALID_VALUE',
  'ERR_REQUIRED_FIELD',
  'ERR_UNIQUE_VIOLATION',
  'ERR_FOREIGN_KEY_VIOLATION',
  'ERR_TRIGGER',
  'ERR_LIMIT_EXCEEDED',
];

/** Its cells are by mapping, and undefined where the field's default applies. */
type ReadyRow = SourceRow;

/** Throws to stop the import. */
export type Reject = (row: SourceRow, cause: string) => void;

export class Loader {
  loadedCount = 0;
  rejectedCount = 0;
  /** How many rows were sent and never answered. */
  unknownCount = 0;
  isStopped = false;
  readonly #db: Connection;
  readonly #source: Source;
  readonly #mappings: readonly Mapping[];
  readonly #reject: Reject;
  readonly #opening: string;

  constructor(db: Connection, bundle: string, source: Source, mappings: readonly Mapping[], reject: Reject) {
    this.#db = db;
    this.#source = source;
    this.#mappings = mappings;
    this.#reject = reject;
    const fields = mappings.map(({ field }) => quoted(field, '`'));
    this.#opening = `INSERT INTO BUNDLE ${quoted(bundle, '"')} (${fields.join(', ')}) VALUES `;
  }

  /** The next batch is read while the server works on the last. */
  async load(skipCount: number, onProgress: () => void): Promise<void> {
    let sending = Promise.resolve();
    try {
      for await (const batch of this.#batches(skipCount)) {
        await sending;
        if (this.isStopped) return;
        sending = this.#send(batch);
        // It is awaited later, and must not count as unhandled until then.
        sending.catch(() => undefined);
        onProgress();
      }
    } finally {
      await sending;
    }
  }

  async *#batches(skipCount: number): AsyncIterable<ReadyRow[]> {
    let batch: ReadyRow[] = [];
    let characters = 0;
    let seenCount = 0;
    for await (const rows of this.#source.read()) {
      for (const row of rows) {
        if (seenCount++ < skipCount) continue;
        batch.push(row.fault ? row : this.#convert(row));
        characters += row.text.length;
        if (batch.length < BATCH_ROWS && characters < BATCH_CHARACTERS) continue;
        yield batch;
        [batch, characters] = [[], 0];
      }
    }
    yield batch;
  }

  #convert({ line, text, cells }: SourceRow): ReadyRow {
    const isJson = this.#source.delimiter === undefined;
    const values: (Json | undefined)[] = [];
    for (const { position, column, field, type, convention } of this.#mappings) {
      const cell = cells[position];
      let value = cell;
      if (typeof cell === 'string' && !(isJson && type === 'json')) value = readCell(cell, type, convention);
      else if (typeof cell === 'bigint' && type === 'float' && String(Number(cell)) === String(cell))
        value = Number(cell);
      if (value === undefined && typeof cell === 'string') {
        const shown = cell.length > SHOWN_CHARACTERS ? `${cell.slice(0, SHOWN_CHARACTERS)}…` : cell;
        const place = isJson ? `key '${column}'` : `column ${position + 1} (${column})`;
        return { line, text, cells, fault: `${place}: '${shown}' is not a valid ${type.toUpperCase()}` };
      }
      values.push(value === null && SYSTEM_FIELDS.has(field) ? undefined : value);
    }
    return { line, text, cells: values };
  }

  async #send(rows: readonly ReadyRow[]): Promise<void> {
    let start = 0;
    for (const [at, row] of rows.entries()) {
      if (!row.fault) continue;
      await this.#insert(rows.slice(start, at));
      this.#refuse(row, row.fault);
      start = at + 1;
    }
    await this.#insert(rows.slice(start));
  }

  async #insert(rows: readonly ReadyRow[]): Promise<void> {
    if (rows.length === 0) return;
    const values: Json[] = [];
    const spell = (cell: Json | undefined, at: number): string => {
      if (cell === undefined) return 'DEFAULT';
      // The server reads a literal faster than a parameter, but would take a JSON field's string for JSON text.
      if (cell !== null && (typeof cell === 'object' || this.#mappings[at].type === 'json'))
        return `$${values.push(cell)}`;
      return typeof cell === 'string'
        ? quoted(cell, "'")
        : formatAsJson(cell, typeof cell === 'number' ? 'float' : 'int');
    };
    const tuples = rows.map(({ cells }) => cells.map(spell));
    try {
      await this.#db.query(`${this.#opening}(${tuples.join('),(')})`, values);
      this.loadedCount += rows.length;
    } catch (error) {
      if (!(error instanceof SyndrError)) throw error;
      if (error.code === 'ERR_CONNECTION' || error.code === 'ERR_COMMIT_UNKNOWN') this.unknownCount = rows.length;
      if (!FAULTS_OF_A_ROW.includes(error.code)) throw error;
      if (rows.length === 1) return this.#refuse(rows[0], error.message);
      await this.#insert(rows.slice(0, rows.length >> 1));
      await this.#insert(rows.slice(rows.length >> 1));
    }
  }

  #refuse(row: SourceRow, cause: string): void {
    this.#reject(row, cause);
    this.rejectedCount++;
  }
}
