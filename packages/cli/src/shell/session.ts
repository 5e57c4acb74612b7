/** A shell's connection, and how its results are shown. */
import { once } from 'node:events';
import { type Connection, type ConnectOptions, connect, SyndrError } from '@syndrdb/client';
import { isJsonArray, isJsonObject, type Json, type JsonObject } from '@syndrdb/model';
import { CsvWriter } from '../output/csv.ts';
import { drawPlan } from '../output/plan-tree.ts';
import { JsonWriter, NdjsonWriter, type RowWriter } from '../output/row-writer.ts';
import { TableWriter } from '../output/table.ts';
import { paintFor, printable } from '../output/text.ts';
import { memberAt, resultsOf, rowsIn } from '../replies.ts';
import { INTERRUPTED_EXIT_CODE, report } from '../tool.ts';

const paint = paintFor(process.stdout);

export const WRITERS = {
  table: (): RowWriter => new TableWriter(paint),
  json: (): RowWriter => new JsonWriter(),
  ndjson: (): RowWriter => new NdjsonWriter(),
  csv: (): RowWriter => new CsvWriter({ isForTerminal: process.stdout.isTTY }),
} as const;

export type Format = keyof typeof WRITERS;

export async function print(text: string): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, 'drain');
}

export class ShellSession {
  format: Format;
  isTimed: boolean;
  database = 'primary';
  transaction: 'none' | 'open' | 'failed' = 'none';
  /** Whether Ctrl-C was pressed since the user last started something. */
  wasInterrupted = false;
  connection: Connection;
  readonly #options: ConnectOptions;

  constructor(connection: Connection, options: ConnectOptions, format: Format, isTimed: boolean) {
    this.connection = connection;
    this.#options = options;
    this.format = format;
    this.isTimed = isTimed;
  }

  async run(command: string): Promise<void> {
    const startMs = performance.now();
    const writer = WRITERS[this.format]();
    let isList = true;
    for await (const result of resultsOf(this.connection, command)) {
      isList = isJsonArray(result);
      if (!isList) await this.#showOne(result);
      else if (!this.wasInterrupted) await print(writer.add(rowsIn(result)));
    }
    if (isList && this.wasInterrupted)
      throw new SyndrError('ERR_CANCELLED', 'the statement ran, but its rows were not all shown');
    if (isList) await print(writer.end());
    if (this.isTimed) report(`Time: ${(performance.now() - startMs).toFixed(1)} ms`);
  }

  showRows(rows: readonly JsonObject[]): Promise<void> {
    const writer = this.format === 'table' ? new TableWriter(paint, false) : WRITERS[this.format]();
    return print(writer.add(rows) + writer.end());
  }

  /** Asks the server, since statements change both in more ways than the shell should know. */
  async refreshState(): Promise<void> {
    try {
      const [state] = (await this.connection.query(`SHOW SESSION "${this.connection.sessionId}"`)).rows;
      this.database = String(state.database);
      this.transaction = state.transaction_id === undefined ? 'none' : 'open';
    } catch (error) {
      if (!(error instanceof SyndrError)) throw error;
      if (error.code.startsWith('ERR_TRANSACTION')) this.transaction = 'failed';
    }
  }

  /** A second Ctrl-C leaves, in case the server does not answer the first. */
  interrupt(): void {
    if (this.wasInterrupted) process.exit(INTERRUPTED_EXIT_CODE);
    this.wasInterrupted = true;
    this.connection.cancel().catch((error: Error) => report(`error: could not cancel: ${error.message}`));
  }

  connectAgain(): Promise<Connection> {
    return connect({ ...this.#options, database: this.database });
  }

  async #showOne(result: Json): Promise<void> {
    const [plan, message] = [memberAt(result, 'QueryPlan'), memberAt(result, 'message') ?? result];
    if (this.format === 'table' && isJsonObject(plan)) await print(drawPlan(plan, paint));
    else if (this.format === 'table' && typeof message === 'string') await print(`${printable(message)}\n`);
    // It would spoil the file that the rows are going to.
    else if (this.format === 'csv' && typeof message === 'string') report(message);
    else await this.showRows(rowsIn(result));
  }
}
