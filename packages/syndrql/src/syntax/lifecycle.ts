/** The statements that carry a database through time: migrations, backups, restores and locks. */
import type { Name } from './expression.ts';

/** The commands are kept as they were written, since that text is what is stored and checksummed. */
export interface StartMigration {
  readonly kind: 'startMigration';
  readonly version?: number;
  readonly description?: string;
  readonly up: readonly string[];
  /** Absent without DOWN. */
  readonly down?: readonly string[];
}

export type MigrationStatement =
  | StartMigration
  | { readonly kind: 'applyMigration'; readonly version: number; readonly force: boolean }
  | { readonly kind: 'validateMigration'; readonly version: number }
  | { readonly kind: 'dropMigration'; readonly version: number }
  | { readonly kind: 'applyRollback'; readonly version: number }
  | { readonly kind: 'validateRollback'; readonly version: number };

export const COMPRESSIONS = ['gzip', 'zstd', 'none'] as const;

export interface Backup {
  readonly kind: 'backup';
  readonly name: Name;
  readonly path: Name;
  readonly compression?: (typeof COMPRESSIONS)[number];
  readonly includeIndexes?: boolean;
}

export type RestoreTarget =
  | { readonly by: 'time'; readonly time: Name }
  | { readonly by: 'restorePoint'; readonly name: Name }
  | { readonly by: 'version'; readonly version: number };

export interface Restore {
  readonly kind: 'restore';
  readonly path: Name;
  readonly name: Name;
  readonly force: boolean;
  readonly target?: RestoreTarget;
}

export type BackupStatement =
  | Backup
  | Restore
  | { readonly kind: 'createRestorePoint'; readonly name: Name }
  | { readonly kind: 'dropRestorePoint'; readonly name: Name; readonly ifExists: boolean }
  | { readonly kind: 'lockDatabase'; readonly name: Name; readonly reason?: string; readonly comment?: string }
  | { readonly kind: 'unlockDatabase'; readonly name: Name };

export type LifecycleStatement = MigrationStatement | BackupStatement;
