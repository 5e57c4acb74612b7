/** A restore point is a name for a version of the log. All databases share the log, and so the names. */
import { formatDatetime, type RestorePointRecord } from '@syndrdb/model';
import type { Name, StatementOf } from '@syndrdb/syndrql';
import { alreadyExists, LocatedError, notFound } from '../located-error.ts';
import { listResult, messageResult, type Result } from '../results/result.ts';
import { checkNameLength } from '../schema/schema-editor.ts';
import type { StatementContext } from '../statement-context.ts';

const RESTORE_POINTS_MAX = 10_000;

function find(name: Name, { transaction }: StatementContext): RestorePointRecord | undefined {
  return transaction.catalog.restorePoints.find((point) => point.name === name.text);
}

export function restorePointNamed(name: Name, context: StatementContext): RestorePointRecord {
  const point = find(name, context);
  if (point) return point;
  throw notFound(
    'restore point',
    name,
    context.transaction.catalog.restorePoints.map((known) => known.name),
  );
}

export function createRestorePoint(name: Name, context: StatementContext): Result {
  const { transaction, user } = context;
  checkNameLength('restore point', name);
  if (find(name, context)) throw alreadyExists('restore point', name);
  if (transaction.catalog.restorePoints.length >= RESTORE_POINTS_MAX) {
    const message = `there can be at most ${RESTORE_POINTS_MAX} restore points`;
    throw new LocatedError(name, 'ERR_LIMIT_EXCEEDED', message, 'Remove old ones with DROP RESTORE POINT.');
  }
  const { version } = transaction.snapshot;
  transaction.changeCatalog([
    { kind: 'restorePoint', name: name.text, version, createdBy: user, createdAtMs: transaction.nowMs },
  ]);
  return messageResult(`Restore point '${name.text}' created successfully`, { name: name.text, lsn: version });
}

export function dropRestorePoint(
  { name, ifExists }: StatementOf<'dropRestorePoint'>,
  context: StatementContext,
): Result {
  if (ifExists && !find(name, context)) return messageResult(`Restore point '${name.text}' does not exist`);
  context.transaction.changeCatalog([], [restorePointNamed(name, context)]);
  return messageResult(`Restore point '${name.text}' dropped successfully`);
}

export function showRestorePoints({ transaction }: StatementContext): Result {
  return listResult(
    transaction.catalog.restorePoints
      .sort((left, right) => left.version - right.version)
      .map(({ name, version, createdAtMs, createdBy }) => ({
        name,
        lsn: version,
        created_at: formatDatetime(createdAtMs),
        created_by: createdBy,
      })),
  );
}
