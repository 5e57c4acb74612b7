/** The records of a database's past: its migrations, and the named places in the log. */

import { formatDatetime } from '../temporal.ts';

export type MigrationStatus = 'PENDING' | 'APPLIED' | 'FAILED' | 'ROLLED_BACK';

export interface Migration {
  readonly version: number;
  readonly status: MigrationStatus;
  readonly description: string;
  readonly up: readonly string[];
  /** As its author gave them. */
  readonly down?: readonly string[];
  /** Of `up` and `down`. */
  readonly checksum: string;
  /** What undoes the run that applied it, if that could be worked out. It names the documents that the run added. */
  readonly generatedDown?: readonly string[];
  /** Why there is no `generatedDown`. */
  readonly obstacles?: readonly string[];
  readonly createdBy: string;
  readonly createdAtMs: number;
  readonly appliedAtMs?: number;
  readonly rolledBackAtMs?: number;
  /** Why it is FAILED. */
  readonly error?: string;
}

export interface MigrationRecord extends Migration {
  readonly kind: 'migration';
  readonly databaseId: number;
}

export interface RestorePointRecord {
  readonly kind: 'restorePoint';
  readonly name: string;
  /** Of the log. */
  readonly version: number;
  readonly createdBy: string;
  readonly createdAtMs: number;
}

/** The version of the last one applied, or 0. */
export function currentVersionOf(migrations: readonly Migration[]): number {
  return migrations.findLast(({ status }) => status === 'APPLIED')?.version ?? 0;
}

/** As replies give it. What does not apply is undefined, and so left out. */
export function describeMigration(migration: Migration): Readonly<Record<string, string | number | undefined>> {
  const time = (timeMs: number | undefined): string | undefined =>
    timeMs === undefined ? undefined : formatDatetime(timeMs);
  return {
    Version: migration.version,
    Status: migration.status,
    Description: migration.description,
    CreatedAt: time(migration.createdAtMs),
    AppliedAt: time(migration.appliedAtMs),
    RolledBackAt: time(migration.rolledBackAtMs),
    CommandCount: migration.up.length,
    CreatedBy: migration.createdBy,
    Checksum: migration.checksum,
    Error: migration.error,
  };
}
