/** The statements that migration-backup carries out. They are checked here, as every statement is, and then sent on. */
import { convertExactly } from '@syndrdb/model';
import type { Order, RestoreTarget } from '@syndrdb/protocol';
import type { Backup, MigrationStatement, Restore } from '@syndrdb/syndrql';
import { alreadyExists, LocatedError, mismatchAt } from '../located-error.ts';
import { listResult, type Result, valueResult } from '../results/result.ts';
import { checkDatabaseName } from '../schema/databases.ts';
import type { StatementRun } from '../session/statement-run.ts';
import { type StatementContext, schemaNamed, schemaOf } from '../statement-context.ts';
import { restorePointNamed } from './restore-points.ts';

async function perform(run: StatementRun, prepare: (context: StatementContext) => Order): Promise<object> {
  const { services, user, userId, database } = run.session;
  const order = await run.alone(async (context) => prepare(context));
  run.liftDeadline();
  return services.cluster.migrationBackup.perform(order, { user, userId, database }, run.cancellation);
}

/** Clients look for these keys at the top level of the reply too. */
export function migrationResult(answer: object): Result {
  const result = valueResult({ status: 'success', ...answer });
  return { ...result, extraKeys: result.json.slice(1, -1) };
}

export async function migrate(statement: MigrationStatement, run: StatementRun): Promise<Result> {
  const prepare = (context: StatementContext): Order => {
    schemaOf(context);
    return statement;
  };
  return migrationResult(await perform(run, prepare));
}

export async function backUp({ name, path, compression, includeIndexes }: Backup, run: StatementRun): Promise<Result> {
  const prepare = (context: StatementContext): Order => {
    const database = schemaNamed(context, name).database.name;
    return { kind: 'backup', database, path: path.text, compression, includeIndexes };
  };
  return valueResult(await perform(run, prepare));
}

function resolveTarget(target: NonNullable<Restore['target']>, context: StatementContext): RestoreTarget {
  if (target.by === 'version') return { version: target.version };
  if (target.by === 'restorePoint') return { version: restorePointNamed(target.name, context).version };
  const timeMs = convertExactly(target.time.text, 'string', 'datetime');
  if (typeof timeMs === 'number') return { timeMs };
  throw mismatchAt(target.time, `'${target.time.text}' is not a time`, "Write it like '2025-01-15T10:30:00Z'.");
}

export async function restore({ name, path, force, target }: Restore, run: StatementRun): Promise<Result> {
  const prepare = (context: StatementContext): Order => {
    checkDatabaseName(name);
    if (!force && context.transaction.catalog.schemaNamed(name.text)) {
      const { code, message } = alreadyExists('database', name);
      throw new LocatedError(name, code, message, 'Choose another name, or add WITH FORCE = true to replace it.');
    }
    return {
      kind: 'restore',
      database: name.text,
      path: path.text,
      force,
      target: target && resolveTarget(target, context),
    };
  };
  return valueResult(await perform(run, prepare));
}

export async function listBackups({ session, cancellation }: StatementRun): Promise<Result> {
  const { services, user, userId, database } = session;
  const rows = await services.cluster.migrationBackup.perform(
    { kind: 'listBackups' },
    { user, userId, database },
    cancellation,
  );
  return listResult(rows as object[]);
}
