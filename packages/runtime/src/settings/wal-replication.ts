import { choice, integer, type SettingsOf, toggle } from './setting.ts';

export const WAL_REPLICATION_SETTINGS = {
  durabilityMode: choice(
    ['balanced', 'strict', 'performance'],
    'strict syncs each commit alone; balanced syncs them in groups; performance acknowledges before it syncs.',
  ),
  groupCommit: toggle(true, 'Whether commits may share a sync; false turns balanced into strict.'),
  walMode: choice(['sync', 'async'], 'async means `durabilityMode` performance, whatever that says.'),
  walEnabled: toggle(true, 'false syncs the log only at checkpoints, whatever the three above say.'),
  logSegmentSizeMB: integer(32, 1, 1024, 'Size at which a part of the log is closed, to be archived and trimmed.'),
  logArchiveSizeMB: integer(1024, 0, 100_000_000, 'Most compressed log to keep in the archive; 0 keeps none.'),
  logArchiveHours: integer(168, 1, 1_000_000, 'Longest time to keep a part of the log in the archive.'),
};

/** The weakest that any of the settings asks for. */
export function durabilityOf({
  walEnabled,
  walMode,
  durabilityMode,
  groupCommit,
}: SettingsOf<typeof WAL_REPLICATION_SETTINGS>): 'strict' | 'balanced' | 'performance' | 'checkpoints' {
  if (!walEnabled) return 'checkpoints';
  if (walMode === 'async') return 'performance';
  return durabilityMode === 'balanced' && !groupCommit ? 'strict' : durabilityMode;
}
