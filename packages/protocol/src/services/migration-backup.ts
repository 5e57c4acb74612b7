/** What migration-backup offers. A planner has parsed the statement behind each order, and checked the user's rights. */
import { createHash } from 'node:crypto';
import type { Migration } from '@syndrdb/model';
import type { Cancellation } from '../cancellation.ts';
import type { Caller } from './database-jobs.ts';
import type { Version } from './wal-replication.ts';

export type Compression = 'gzip' | 'zstd' | 'none';

export type NewMigration = Pick<Migration, 'up' | 'down'> & {
  readonly version?: number;
  readonly description?: string;
};

export type MigrationOrder =
  | ({ readonly kind: 'startMigration' } & NewMigration)
  | { readonly kind: 'applyMigration'; readonly version: number; readonly force: boolean }
  | {
      readonly kind: 'validateMigration' | 'dropMigration' | 'applyRollback' | 'validateRollback';
      readonly version: number;
    };

export interface BackupOrder {
  readonly kind: 'backup';
  readonly database: string;
  readonly path: string;
  readonly compression?: Compression;
  readonly includeIndexes?: boolean;
}

/** The last commit that a restore takes from the log. */
export type RestoreTarget = { readonly version: Version } | { readonly timeMs: number };

export interface RestoreOrder {
  readonly kind: 'restore';
  readonly database: string;
  readonly path: string;
  readonly force: boolean;
  readonly target?: RestoreTarget;
}

export type Order = MigrationOrder | BackupOrder | RestoreOrder | { readonly kind: 'listBackups' };

export interface MigrationBackup {
  /** Resolves with the client's `Result`. */
  perform(order: Order, caller: Caller, cancellation: Cancellation): Promise<object>;
}

/** SHA-256 of the commands. How their lines end does not count, since version control may change that. */
export function migrationChecksum({ up, down }: Pick<Migration, 'up' | 'down'>): string {
  const plain = (commands: readonly string[]): string[] => commands.map((command) => command.replaceAll('\r\n', '\n'));
  return createHash('sha256')
    .update(JSON.stringify([plain(up), down && plain(down)]))
    .digest('hex');
}
