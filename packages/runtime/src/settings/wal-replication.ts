import { choice, integer } from './setting.ts';

export const WAL_REPLICATION_SETTINGS = {
  walMode: choice(['sync', 'async'], 'sync acknowledges a commit once it is on disk; async, once the system has it.'),
  logSegmentSizeMB: integer(32, 1, 1024, 'Size at which a part of the log is closed, to be archived and trimmed.'),
  logArchiveSizeMB: integer(1024, 0, 100_000_000, 'Most compressed log to keep in the archive; 0 keeps none.'),
  logArchiveHours: integer(168, 1, 1_000_000, 'Longest time to keep a part of the log in the archive.'),
};
