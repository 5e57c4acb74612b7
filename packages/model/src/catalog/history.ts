/** The records of a database's past: its migrations, and the named places in the log. */

import { formatDatetime } from '../temporal.ts';

export type MigrationStatus = 'PENDING' | 'APPLIED' | 'FAILED' | 'ROLLED_BACK';

/** A bundle, field, index, trigger, view or relationship. */
export interface SchemaObject {
  /** Its kind and name, as in `field "books"."title"`. */
  readonly label: string;
  /** Tells it from another that takes its name later. */
  readonly identity: string;
}

/** What down commands cannot say, since they go by name, and add only at the end. */
export interface SchemaFootprint {
  /** What a run made or changed, under the names that it left. */
  readonly touched: readonly SchemaObject[];
  /** What it dropped, under the names from before it. */
  readonly dropped: readonly SchemaObject[];
  /** The order of fields and triggers before it, in the bundles that it changed. */
  readonly orders: readonly {
    readonly bundle: string;
    readonly fields: readonly string[];
    readonly triggers: readonly string[];
  }[];
}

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
  /** Of the run that applied it, while it is APPLIED. */
  readonly footprint?: SchemaFootprint;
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
