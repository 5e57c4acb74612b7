/** SELECT, INSERT, UPDATE and DELETE: from syntax, through a cached program, to a result. */
import { evaluateInSteps, NO_ROW } from '@syndrdb/execution';
import type { Value } from '@syndrdb/model';
import type { DataStatement } from '@syndrdb/syndrql';
import { scopeOf } from '../access/rights.ts';
import { streamWithoutValues, withoutValues } from '../access/withheld-values.ts';
import { type BoundSelect, type BoundStatement, type BoundValue, bindStatement } from '../binder/statement.ts';
import { type Program, ProgramCache, type Run } from '../program.ts';
import { Reader } from '../reading/reader.ts';
import { type Result, type RowChunks, streamedResult } from '../results/result.ts';
import { writeRows } from '../results/row-writer.ts';
import type { StatementContext } from '../statement-context.ts';
import { runWrite } from '../writing/run-write.ts';

const PROGRAMS = new ProgramCache(bindStatement);

export function programOf(
  statement: DataStatement,
  context: StatementContext,
): Program<BoundStatement> | Promise<Program<BoundStatement>> {
  return PROGRAMS.get(statement, context);
}

export function readerFor({ services, transaction, cancellation, profiles }: StatementContext): Reader {
  return new Reader(services, transaction, cancellation, { profiles });
}

export function selectedRows(
  { relation }: BoundSelect,
  { plans, parameters, withholdsValues }: Run,
  reader: Reader,
  context: StatementContext,
): RowChunks {
  const batches = reader.run(plans.main[0], parameters, context.firing?.supplied);
  const rows = writeRows(relation, batches, parameters, reader);
  return withholdsValues ? streamWithoutValues(rows) : rows;
}

/** Runs a statement whose program has been started. */
export async function completeDataStatement(
  statement: DataStatement,
  bound: BoundStatement,
  run: Run,
  reader: Reader,
  context: StatementContext,
): Promise<Result> {
  if (bound.kind !== 'select') {
    try {
      return await runWrite(statement as Exclude<DataStatement, { kind: 'select' }>, bound, run, reader, context);
    } catch (error) {
      const changesUnread = bound.kind !== 'insert' && !context.rights.has('read', scopeOf(bound.bundle));
      throw run.withholdsValues || changesUnread ? withoutValues(error) : error;
    }
  }
  const result = await streamedResult(selectedRows(bound, run, reader, context));
  const isCount = bound.relation.shape.kind === 'count' && result.kind === 'rows' && result.first.length === 1;
  return isCount ? { kind: 'value', count: 1, json: result.first[0] } : result;
}

export async function runDataStatement(statement: DataStatement, context: StatementContext): Promise<Result> {
  const program = await programOf(statement, context);
  const reader = readerFor(context);
  return completeDataStatement(statement, program.statement, await program.start(context, reader), reader, context);
}

export async function runValue(program: Program<BoundValue>, context: StatementContext): Promise<Value> {
  const reader = readerFor(context);
  const { parameters } = await program.start(context, reader);
  return reader.pacer.finish(evaluateInSteps(program.statement.expression, NO_ROW, parameters));
}
