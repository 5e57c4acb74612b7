/** The statements that change one database, and so can also be part of a migration. */
import type { DataStatement, Statement, StatementOf } from '@syndrdb/syndrql';
import type { Result } from '../results/result.ts';
import { createBundle, dropBundle, updateBundle } from '../schema/bundles.ts';
import { createIndex, dropIndex } from '../schema/indexes.ts';
import { createRelationship, dropRelationship } from '../schema/relationships.ts';
import { SchemaEditor } from '../schema/schema-editor.ts';
import { createTrigger, dropTrigger, switchTrigger } from '../schema/triggers.ts';
import { createView, dropView, refreshView } from '../schema/views.ts';
import type { StatementContext } from '../statement-context.ts';
import { runDataStatement } from './data.ts';

/** Outside BEGIN, a `read` gets a snapshot, and the others a transaction that is rerun until it commits. */
export interface TransactionStep {
  readonly needs: 'read' | 'write' | 'schema';
  readonly run: (context: StatementContext) => Result | Promise<Result>;
}

function writing(statement: DataStatement): TransactionStep {
  return { needs: 'write', run: (context) => runDataStatement(statement, context) };
}

function editing<Syntax>(
  edit: (statement: Syntax, editor: SchemaEditor) => Result | Promise<Result>,
): (statement: Syntax) => TransactionStep {
  return (statement) => ({ needs: 'schema', run: (context) => edit(statement, new SchemaEditor(context)) });
}

export const CHANGE_STEPS = {
  insert: writing,
  update: writing,
  delete: writing,
  createBundle: editing(createBundle),
  updateBundle: editing(updateBundle),
  dropBundle: editing(dropBundle),
  createRelationship: editing(createRelationship),
  dropRelationship: editing(dropRelationship),
  createIndex: editing(createIndex),
  dropIndex: editing(dropIndex),
  createView: editing(createView),
  refreshView: editing(refreshView),
  dropView: editing(dropView),
  createTrigger: editing(createTrigger),
  switchTrigger: editing(switchTrigger),
  dropTrigger: editing(dropTrigger),
} satisfies { readonly [Kind in Statement['kind']]?: (statement: StatementOf<Kind>) => TransactionStep };

export function changeStepFor(statement: Statement): TransactionStep | undefined {
  const steps = CHANGE_STEPS as unknown as Partial<Record<string, (statement: Statement) => TransactionStep>>;
  return steps[statement.kind]?.(statement);
}
