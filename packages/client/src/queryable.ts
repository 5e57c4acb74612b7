import { parseExactJson } from '@syndrdb/protocol';
import { commandOfGraphql, commandOfTemplate, commandOfText, type WireCommand } from './command.ts';
import type { GraphqlError } from './error.ts';
import type { Parameter, Parameters } from './parameters.ts';
import { type QueryResult, type Row, rowsOf } from './transport/request.ts';

export interface GraphqlResult<Data> {
  readonly data: Data;
  /** Those of fields that are null because they failed. */
  readonly errors: readonly GraphqlError[] | null;
}

/** Whatever runs commands: a connection, a transaction or a pool. */
export abstract class Queryable {
  /**
   * Runs a command. Values are always sent apart from the text. Calls that are not awaited one by one are pipelined.
   *
   *     await db.query('SELECT * FROM stars WHERE magnitude < $1', [2]);
   *     await db.query('SELECT * FROM stars WHERE magnitude < :limit', { limit: 2 });
   *     await db.query`SELECT * FROM stars WHERE magnitude < ${2}`;
   */
  query<Shape = Row>(text: string, parameters?: Parameters): Promise<QueryResult<Shape>>;
  query<Shape = Row>(strings: TemplateStringsArray, ...values: Parameter[]): Promise<QueryResult<Shape>>;
  query(source: string | TemplateStringsArray, ...values: unknown[]): Promise<QueryResult<unknown>> {
    try {
      return this.run(commandOf(source, values));
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /** As `query`, but yields rows as they arrive. The server waits while the loop does, and the loop may be left early. */
  stream<Shape = Row>(text: string, parameters?: Parameters): AsyncGenerator<Shape, void>;
  stream<Shape = Row>(strings: TemplateStringsArray, ...values: Parameter[]): AsyncGenerator<Shape, void>;
  async *stream(source: string | TemplateStringsArray, ...values: unknown[]): AsyncGenerator<unknown, void> {
    for await (const json of this.runInChunks(commandOf(source, values))) {
      const piece = parseExactJson(json) as object;
      for (const row of rowsOf('Result' in piece ? piece.Result : piece)) yield row;
    }
  }

  /** As `stream`, but yields the reply's JSON unparsed: arrays of rows, or else one object with the `Result` in it. */
  async *streamJson(text: string, parameters?: Parameters): AsyncGenerator<string, void> {
    yield* this.runInChunks(commandOfText(text, parameters));
  }

  /** Runs a GraphQL request. If that has no data at all it fails, with a `SyndrError` that holds the `errors`. */
  async graphql<Data = Row>(query: string, variables?: object, operationName?: string): Promise<GraphqlResult<Data>> {
    return (await this.run(commandOfGraphql(query, variables, operationName))).result as GraphqlResult<Data>;
  }

  protected abstract run(command: WireCommand): Promise<QueryResult<unknown>>;
  protected abstract runInChunks(command: WireCommand): AsyncIterable<string>;
}

function commandOf(source: string | TemplateStringsArray, values: readonly unknown[]): WireCommand {
  return typeof source === 'string'
    ? commandOfText(source, values[0] as Parameters | undefined)
    : commandOfTemplate(source, values);
}
