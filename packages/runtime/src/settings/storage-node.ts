import { integer, MEBIBYTE, type SettingsOf } from './setting.ts';

export const STORAGE_NODE_SETTINGS = {
  memtableSizeMB: integer(16, 1, 1024, 'Applied commits held in memory before a checkpoint starts.'),
  checkpointIntervalSeconds: integer(10, 1, 86_400, 'Longest time between checkpoints while there are writes.'),
  diskReserveMB: integer(
    128,
    0,
    1_048_576,
    'Disk space kept back, so that DELETE, DROP and VACUUM work on a full disk. It is an eighth of the disk at most.',
  ),
  pageCacheSizeMB: integer(
    256,
    0,
    1_048_576,
    'Memory for column pages; 0 makes every scan read the store. Its strings take a sixth of the heap at most.',
  ),
};

export function reserveBytesOf({ diskReserveMB }: SettingsOf<typeof STORAGE_NODE_SETTINGS>, diskBytes: number): number {
  return Math.min(diskReserveMB * MEBIBYTE, diskBytes / 8);
}
