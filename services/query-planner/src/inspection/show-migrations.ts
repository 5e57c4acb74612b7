/** SHOW MIGRATIONS. Its WHERE is bound as if the history were a bundle, so that any condition works. */
import { compile } from '@syndrdb/execution';
import {
  type BundleRecord,
  convertExactly,
  currentVersionOf,
  describeMigration,
  FIRST_USER_FIELD_ID,
  type Field,
  type FieldType,
  type Schema,
  type Value,
} from '@syndrdb/model';
import type { Expression, Show } from '@syndrdb/syndrql';
import { migrationResult } from '../administration/orders.ts';
import { clauseOver } from '../binder/context.ts';
import { bindOperand } from '../binder/expression.ts';
import { Names } from '../binder/names.ts';
import { coerceFor } from '../binder/operand.ts';
import { Scope } from '../binder/scope.ts';
import { bundleSource } from '../binder/source.ts';
import { Unit } from '../binder/unit.ts';
import { invalidAt } from '../located-error.ts';
import type { Result } from '../results/result.ts';
import { type StatementContext, schemaNamed } from '../statement-context.ts';

type Row = ReturnType<typeof describeMigration>;

const COLUMN_TYPES: Readonly<Record<string, FieldType>> = {
  Version: 'int',
  Status: 'string',
  Description: 'string',
  CreatedAt: 'datetime',
  AppliedAt: 'datetime',
  RolledBackAt: 'datetime',
  CommandCount: 'int',
  CreatedBy: 'string',
  Checksum: 'string',
  Error: 'string',
};

const FIELDS = Object.entries(COLUMN_TYPES).map(
  ([name, type], position): Field => ({
    id: FIRST_USER_FIELD_ID + position,
    name,
    type,
    required: false,
    unique: false,
    absentValue: null,
  }),
);

const HISTORY: BundleRecord = {
  kind: 'bundle',
  databaseId: 0,
  id: 0,
  name: 'migrations',
  createdBy: '',
  createdAtMs: 0,
  updatedAtMs: 0,
  fields: FIELDS,
  nextFieldId: FIRST_USER_FIELD_ID + FIELDS.length,
  indexes: [],
  triggers: [],
};

function filterFor(where: Expression, schema: Schema, { args, transaction }: StatementContext): (row: Row) => boolean {
  const unit = new Unit(args);
  const around = { unit, names: new Names({ ...schema, bundlesByName: new Map(), viewsByName: new Map() }) };
  const fields = new Map(FIELDS.map((field) => [field.name, field]));
  const { source } = bundleSource({ kind: 'bundle', bundle: HISTORY, fields }, HISTORY.name, around);
  const clause = clauseOver('SHOW MIGRATIONS', around, new Scope([source]));
  const test = compile(coerceFor('WHERE', bindOperand(where, clause), 'bool', where));
  if (clause.subqueries.length > 0 || unit.hoisted.length > 0)
    throw invalidAt(where, 'SHOW MIGRATIONS takes no subquery');
  const parameters = unit.parameterValues({ args, nowMs: transaction.nowMs });
  const valueIn = (row: Row, slot: number): Value => {
    const field = unit.origins.get(slot)?.field as Field;
    return convertExactly(row[field.name] ?? null, field.type === 'int' ? 'int' : 'string', field.type) ?? null;
  };
  return (row) => test({ get: (slot) => valueIn(row, slot) }, parameters) === true;
}

export function showMigrations(
  { database, where }: Show & { subject: 'migrations' },
  context: StatementContext,
): Result {
  const schema = schemaNamed(context, database ?? context.database);
  const rows = schema.migrations.map(describeMigration);
  return migrationResult({
    database: schema.database.name,
    currentVersion: currentVersionOf(schema.migrations),
    migrations: where ? rows.filter(filterFor(where, schema, context)) : rows,
  });
}
