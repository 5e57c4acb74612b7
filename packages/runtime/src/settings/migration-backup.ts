import { choice, integer, seconds, text, toggle } from './setting.ts';

export const MIGRATION_BACKUP_SETTINGS = {
  backupDir: text('./backups', 'Directory for backups that are given a relative path.'),
  backupCompression: choice(['gzip', 'zstd', 'none'], 'Compression of a backup that names none.'),
  backupIncludeIndexes: toggle(true, 'What a backup notes for INCLUDE_INDEXES when it is not given.'),
  maxMigrationCommands: integer(1000, 1, 1_000_000, 'A migration with more commands than this needs FORCE.'),
  migrationPerformanceThreshold: seconds(1, 'A migration that is estimated to take longer than this needs FORCE.'),
  migrationTimeoutSeconds: integer(300, 1, 86_400, 'Longest time that a migration, a rollback or a dry run may take.'),
  requireExplicitDownCommands: toggle(false, 'Whether down commands come only from DOWN, and are never generated.'),
};
