/** A database's migrations as they were just read. A change made from it fails if they have changed since. */
import { currentVersionOf, type Migration } from '@syndrdb/model';
import {
  DatabaseError,
  type HistoryChange,
  historyMark,
  migrationChecksum,
  type Script,
  type ScriptReport,
} from '@syndrdb/protocol';
import type { Job } from '../job.ts';

export function refusal(message: string, hint?: string): DatabaseError {
  return new DatabaseError('ERR_MIGRATION', message, { hint });
}

/** What is wrong with it, if its commands are not those that it was made with. */
export function checksumFault(migration: Migration): string | undefined {
  if (migrationChecksum(migration) === migration.checksum) return undefined;
  return `checksum verification failed: the commands of version ${migration.version} have changed since it was made`;
}

export class History {
  readonly migrations: readonly Migration[];
  readonly job: Job;

  static async read(job: Job): Promise<History> {
    return new History(await job.planner.readMigrations(job.caller, job.cancellation), job);
  }

  private constructor(migrations: readonly Migration[], job: Job) {
    this.migrations = migrations;
    this.job = job;
  }

  get currentVersion(): number {
    return currentVersionOf(this.migrations);
  }

  get(version: number): Migration {
    const migration = this.migrations.find((one) => one.version === version);
    if (migration) return migration;
    throw new DatabaseError('ERR_NOT_FOUND', `migration not found: there is no version ${version}`, {
      hint: 'SHOW MIGRATIONS lists them.',
    });
  }

  /** One that may be applied: it is PENDING, or was rolled back. */
  pending(version: number): Migration {
    const migration = this.get(version);
    const { status } = migration;
    if (status === 'PENDING' || status === 'ROLLED_BACK') return migration;
    const hint = status === 'FAILED' ? 'Remove it with DROP MIGRATION, and start a corrected one.' : undefined;
    throw refusal(`migration not in PENDING state: version ${version} is ${status}`, hint);
  }

  /** Those that must be applied before it can be. */
  unappliedBefore({ version }: Migration): Migration[] {
    return this.migrations.filter((one) => one.version < version && one.status !== 'APPLIED');
  }

  rehearse(scripts: readonly Script[], triesUndo = false): Promise<readonly ScriptReport[]> {
    const { planner, caller, cancellation } = this.job;
    return planner.rehearse({ caller, history: historyMark(this.migrations), scripts, triesUndo }, cancellation);
  }

  change(change: Partial<HistoryChange>, cancellation = this.job.cancellation): Promise<void> {
    const { planner, caller } = this.job;
    const nothing = { scripts: [], put: [], removedVersions: [], keepsUndo: false, mayRemoveData: true };
    return planner.changeHistory(
      { ...nothing, ...change, caller, history: historyMark(this.migrations) },
      cancellation,
    );
  }
}
