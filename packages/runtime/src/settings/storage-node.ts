import { integer } from './setting.ts';

export const STORAGE_NODE_SETTINGS = {
  memtableSizeMB: integer(16, 1, 1024, 'Applied commits held in memory before a checkpoint starts.'),
  checkpointIntervalSeconds: integer(10, 1, 86_400, 'Longest time between checkpoints while there are writes.'),
  pageCacheSizeMB: integer(
    256,
    0,
    1_048_576,
    'Memory for column pages; 0 makes every scan read the store. Its strings take a sixth of the heap at most.',
  ),
};
