import { choice } from './setting.ts';

export const WAL_REPLICATION_SETTINGS = {
  walMode: choice(['sync', 'async'], 'sync acknowledges a commit once it is on disk; async, once the system has it.'),
};
