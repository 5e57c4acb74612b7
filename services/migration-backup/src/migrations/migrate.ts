/** The life of a migration: started, validated, applied or failed, rolled back, dropped. */
import { describeMigration, type Migration, unreachable } from '@syndrdb/model';
import {
  Cancellation,
  DatabaseError,
  hasCode,
  type MigrationOrder,
  migrationChecksum,
  type NewMigration,
} from '@syndrdb/protocol';
import { MEBIBYTE } from '@syndrdb/runtime';
import type { Job } from '../job.ts';
import { History, refusal } from './history.ts';
import { applyRollback, validateRollback } from './rollback.ts';
import { type ValidationReport, validate } from './validation.ts';

/** The history is part of the catalog, which every process holds in memory. */
const HISTORY_LENGTH_MAX = 16 * MEBIBYTE;

function lengthOf({ up, down = [], generatedDown = [] }: Migration): number {
  return [...up, ...down, ...generatedDown].reduce((total, command) => total + command.length, 0);
}

async function start({ version: wanted, description = '', up, down }: NewMigration, history: History): Promise<object> {
  const { migrations, currentVersion, job } = history;
  const version = wanted ?? (migrations.at(-1)?.version ?? 0) + 1;
  if (migrations.some((other) => other.version === version))
    throw new DatabaseError('ERR_ALREADY_EXISTS', `migration version ${version} already exists`);
  if (version <= currentVersion || !Number.isSafeInteger(version))
    throw refusal(`invalid version ${version}: it must be above the current version, ${currentVersion}`);
  const migration: Migration = {
    version,
    status: 'PENDING',
    description,
    up,
    down,
    checksum: migrationChecksum({ up, down }),
    createdBy: job.caller.user,
    createdAtMs: job.host.clock.nowMs(),
  };
  if ([...migrations, migration].reduce((total, one) => total + lengthOf(one), 0) > HISTORY_LENGTH_MAX) {
    const message = `the migrations of a database can total at most ${HISTORY_LENGTH_MAX} characters`;
    throw new DatabaseError('ERR_LIMIT_EXCEEDED', message, { hint: 'Load bulk data with `syndrdb import`.' });
  }
  await history.change({ put: [migration] });
  return { message: 'Migration created successfully', migration: describeMigration(migration) };
}

function refuseUnlessPassed(report: ValidationReport, force: boolean): void {
  const { syntaxPhase, semanticPhase, constraintPhase, performancePhase, reversibilityPhase } = report;
  const errors = [syntaxPhase, semanticPhase, constraintPhase].flatMap((phase) => phase.errors);
  if (errors.length > 0) throw refusal(`validation failed: ${errors.join('; ')}`, 'Nothing was changed.');
  if (force || report.canApply) return;
  const warnings = [
    ...(reversibilityPhase.passed ? [] : [`not reversible: ${reversibilityPhase.warnings.join('; ')}`]),
    ...(performancePhase.passed ? [] : [`performance warning: ${performancePhase.warnings.join('; ')}`]),
  ];
  throw refusal(warnings.join('; '), 'Add FORCE to apply it all the same.');
}

async function apply(version: number, force: boolean, history: History): Promise<object> {
  const { host, settings, caller } = history.job;
  const migration = { ...history.pending(version), rolledBackAtMs: undefined };
  const [earlier] = history.unappliedBefore(migration);
  if (earlier) {
    const hint = `If it is not wanted, remove it with DROP MIGRATION WITH VERSION ${earlier.version}.`;
    throw refusal(`version ${earlier.version} must be applied first: it is ${earlier.status}`, hint);
  }
  const report = await validate(migration, history);
  refuseUnlessPassed(report, force);
  const warnings = [...report.performancePhase.warnings, ...report.reversibilityPhase.warnings];
  if (warnings.length > 0) host.logger.warn({ database: caller.database, version, warnings }, 'a migration is forced');
  try {
    await history.change({
      scripts: [{ commands: migration.up, firesTriggers: true }],
      put: [{ ...migration, status: 'APPLIED', appliedAtMs: host.clock.nowMs() }],
      keepsUndo: !migration.down && !settings.requireExplicitDownCommands,
      mayRemoveData: force || migration.down !== undefined,
    });
  } catch (error) {
    if (!hasCode(error, 'ERR_MIGRATION', 'ERR_TIMEOUT')) throw error;
    await history.change({ put: [{ ...migration, status: 'FAILED', error: error.message }] }, new Cancellation());
    throw new DatabaseError(error.code, `migration version ${version} failed: ${error.message}`, {
      hint: 'Nothing was changed.',
    });
  }
  return { message: `Migration version ${version} applied successfully`, version, force };
}

async function drop(version: number, history: History): Promise<object> {
  if (history.get(version).status === 'APPLIED')
    throw refusal(
      `migration version ${version} is APPLIED, and cannot be dropped`,
      'Undo it first with APPLY ROLLBACK.',
    );
  await history.change({ removedVersions: [version] });
  return { message: `Migration version ${version} dropped successfully`, version };
}

async function carryOut(order: MigrationOrder, history: History): Promise<object> {
  switch (order.kind) {
    case 'startMigration':
      return start(order, history);
    case 'applyMigration':
      return apply(order.version, order.force, history);
    case 'validateMigration': {
      const report = await validate(history.pending(order.version), history);
      return { message: `Migration version ${order.version} validation complete`, report };
    }
    case 'dropMigration':
      return drop(order.version, history);
    case 'applyRollback':
      return applyRollback(order.version, history);
    case 'validateRollback':
      return validateRollback(order.version, history);
    default:
      return unreachable(order);
  }
}

/** If another client gets in between, the order is decided again from what that left. */
export async function migrate(order: MigrationOrder, job: Job): Promise<object> {
  const { migrationTimeoutSeconds: limit } = job.settings;
  const stopTimer = job.host.clock.after(limit * 1000, () =>
    job.cancellation.cancel(
      new DatabaseError('ERR_TIMEOUT', `migration timeout: the limit is migrationTimeoutSeconds = ${limit}`),
    ),
  );
  try {
    for (;;) {
      try {
        return await carryOut(order, await History.read(job));
      } catch (error) {
        job.cancellation.throwIfCancelled();
        if (!hasCode(error, 'ERR_TRANSACTION_CONFLICT')) throw error;
      }
    }
  } finally {
    stopTimer();
  }
}
