import { CLUSTER_SETTINGS } from './cluster.ts';
import { GATEWAY_SETTINGS } from './gateway.ts';
import { QUERY_PLANNER_SETTINGS } from './query-planner.ts';
import { choice, type SettingsOf, text } from './setting.ts';
import { STORAGE_NODE_SETTINGS } from './storage-node.ts';
import { WAL_REPLICATION_SETTINGS } from './wal-replication.ts';

export const SETTINGS = {
  dataDir: text('./database', 'Directory that holds the data and the log.'),
  logLevel: choice(['info', 'debug', 'warn', 'error', 'silent'], 'Least important kind of message to log.'),
  ...CLUSTER_SETTINGS,
  ...GATEWAY_SETTINGS,
  ...QUERY_PLANNER_SETTINGS,
  ...STORAGE_NODE_SETTINGS,
  ...WAL_REPLICATION_SETTINGS,
};

export type Settings = SettingsOf<typeof SETTINGS>;

export const DEFAULT_SETTINGS = Object.fromEntries(
  Object.entries(SETTINGS).map(([name, setting]) => [name, setting.default]),
) as Settings;
