/** One run of an operation, in one transaction. It is the context of every resolver. */
import { type BundleRecord, type DocumentValues, type Field, rowsOfBatch, type Value } from '@syndrdb/model';
import { limitExceeded } from '@syndrdb/protocol';
import { MEBIBYTE, paced } from '@syndrdb/runtime';
import type { Expression, Query, StatementContent } from '@syndrdb/syndrql';
import type DataLoader from 'dataloader';
import { askerIn, authorize } from '../access/authorize.ts';
import type { BoundSelect } from '../binder/statement.ts';
import type { Result } from '../results/result.ts';
import { createDatabase } from '../schema/databases.ts';
import type { StatementContext } from '../statement-context.ts';
import { changeStepFor } from '../statements/change-steps.ts';
import { programOf, readerFor } from '../statements/data.ts';
import { writeJson } from './scalars.ts';
import { fieldOf, NOWHERE, type Placeholders, queryOf, type Selection } from './syntax.ts';
import { Turns } from './turns.ts';

export class Operation {
  readonly context: StatementContext;
  readonly turns: Turns;
  /** By the path of their field in the request, without list positions. */
  readonly loaders = new Map<string, DataLoader<Value, readonly DocumentValues[]>>();
  /** The schema changes made, for the audit log. */
  readonly schemaChanges: StatementContent[] = [];
  #documentCount = 0;
  #characterCount = 0;

  constructor(context: StatementContext) {
    this.context = context;
    this.turns = new Turns(context.services.host.clock, context.cancellation);
  }

  /** For making syntax of a request's values, which may be very many. */
  paced<Outcome>(work: () => Outcome): Outcome | Promise<Outcome> {
    return paced(this.context.services.host.clock, this.context.cancellation, work);
  }

  /** Documents with only these fields. `keeps` is shown the first field of each, and what it drops counts against no limit. */
  async fetch(
    bundle: BundleRecord,
    fields: readonly Field[],
    selection: Selection,
    values: Placeholders,
    keeps?: (first: Value) => boolean,
  ): Promise<DocumentValues[]> {
    const distinct = [...new Set(fields)];
    const rows = await this.#rows(queryOf(bundle, distinct.map(fieldOf), selection), values, keeps);
    return rows.map((row) => {
      const document: DocumentValues = [];
      for (const [position, { id }] of distinct.entries()) document[id] = row[position];
      return document;
    });
  }

  async count(bundle: BundleRecord, where: Expression | undefined, values: Placeholders): Promise<number> {
    const count: Expression = { kind: 'aggregate', name: 'count', args: [], distinct: false, orderBy: [], ...NOWHERE };
    return Number((await this.#rows(queryOf(bundle, [count], { where }), values))[0][0]);
  }

  /** Runs a write or a schema change, as a client's own statement would be. */
  async change(content: StatementContent, values: Placeholders, database = this.context.database): Promise<Result> {
    const context = { ...this.context, args: values.args, database };
    const statement = { ...content, offset: 0, end: 0 };
    authorize(statement, askerIn(context));
    const step = changeStepFor(statement);
    if (step?.needs !== 'write') this.schemaChanges.push(content);
    if (statement.kind === 'createDatabase') return createDatabase(statement, context);
    if (!step) throw new Error(`${statement.kind} is not a change`);
    return step.run(context);
  }

  /** Call it with all that goes into the answer: a few documents, each fetched once, can be repeated without end. */
  answering<Documents extends readonly unknown[]>(documents: Documents): Documents {
    this.#documentCount += documents.length;
    this.#checkSize(this.#documentCount, 0);
    return documents;
  }

  noteText(length: number): void {
    this.#characterCount += length;
    this.#checkSize(0, this.#characterCount);
  }

  /** Only here is all of an answer seen: its aliases, cursors and introspection too. */
  write(data: unknown): string {
    let characterCount = 0;
    return writeJson(data, (length) => {
      characterCount += length;
      this.#checkSize(0, characterCount);
    });
  }

  /** A limit stops the whole request, or each of its other fields would report it again. */
  #checkSize(documentCount: number, characterCount: number): void {
    const { cancellation, services } = this.context;
    const { graphqlMaxDocuments, maxReplySizeMB } = services.settings;
    const hint = 'Read it in pages.';
    if (documentCount > graphqlMaxDocuments)
      cancellation.cancel(limitExceeded('too many documents', 'graphqlMaxDocuments', graphqlMaxDocuments, { hint }));
    if (characterCount > maxReplySizeMB * MEBIBYTE)
      cancellation.cancel(limitExceeded('reply is too large', 'maxReplySizeMB', maxReplySizeMB, { hint }));
    cancellation.throwIfCancelled();
  }

  async #rows(query: Query, { args }: Placeholders, keeps?: (first: Value) => boolean): Promise<Value[][]> {
    const context = { ...this.context, args: [...args] };
    const [program, reader] = [await programOf({ kind: 'select', query }, context), readerFor(context)];
    const { plans, parameters } = await program.start(context, reader);
    const slots = (program.statement as BoundSelect).relation.outputs.map(({ slot }) => slot);
    const rows: Value[][] = [];
    let characterCount = 0;
    for await (const batch of reader.run(plans.main[0], parameters)) {
      for (const row of rowsOfBatch(slots, batch)) {
        if (keeps && !keeps(row[0])) continue;
        rows.push(row);
        for (const value of row) if (typeof value === 'string') characterCount += value.length;
      }
      this.#checkSize(rows.length - 1, characterCount);
    }
    return rows;
  }
}
