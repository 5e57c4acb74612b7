import { CLUSTER_SETTINGS } from './cluster.ts';
import { GATEWAY_SETTINGS } from './gateway.ts';
import { GRAPHQL_SETTINGS } from './graphql.ts';
import { INERT_SETTINGS } from './inert.ts';
import { MIGRATION_BACKUP_SETTINGS } from './migration-backup.ts';
import { QUERY_PLANNER_SETTINGS } from './query-planner.ts';
import { SECURITY_SETTINGS } from './security.ts';
import { choice, integer, optionalText, type Setting, type SettingsOf, text } from './setting.ts';
import { STORAGE_NODE_SETTINGS } from './storage-node.ts';
import { WAL_REPLICATION_SETTINGS } from './wal-replication.ts';

const PROCESS_SETTINGS = {
  dataDir: { ...text('./database', 'Directory that holds the data and the log.'), flag: '--datadir' },
  logLevel: choice(['info', 'debug', 'warn', 'error', 'silent'], 'Least important kind of message to log.'),
  auditLogFile: optionalText(
    'File for the audit log, opened again on SIGHUP; if unset, it is part of the ordinary log.',
  ),
  metricsPort: integer(
    0,
    0,
    65_535,
    'A second HTTP port, without TLS, for health checks and metrics only; 0 opens none.',
  ),
};

/** By the heading that help and the docs list them under. */
export const SETTING_GROUPS = {
  'Every process': PROCESS_SETTINGS,
  Connections: GATEWAY_SETTINGS,
  Security: SECURITY_SETTINGS,
  Statements: QUERY_PLANNER_SETTINGS,
  GraphQL: GRAPHQL_SETTINGS,
  Storage: STORAGE_NODE_SETTINGS,
  Log: WAL_REPLICATION_SETTINGS,
  'Migrations and backups': MIGRATION_BACKUP_SETTINGS,
  Cluster: CLUSTER_SETTINGS,
  'Accepted, with no effect': INERT_SETTINGS,
};

type Groups = typeof SETTING_GROUPS;
type Intersection<Union> = (Union extends unknown ? (member: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;

export type Settings = SettingsOf<Intersection<Groups[keyof Groups]>>;
export type SettingName = keyof Settings;

export const SETTINGS: Readonly<Record<SettingName, Setting<unknown>>> = Object.assign(
  {},
  ...Object.values(SETTING_GROUPS),
);

export const SETTING_NAMES = Object.keys(SETTINGS) as SettingName[];

export const DEFAULT_SETTINGS = Object.fromEntries(
  SETTING_NAMES.map((name) => [name, SETTINGS[name].default]),
) as Settings;

/** The value as anyone may see it. */
export function shownSetting(settings: Settings, name: SettingName): unknown {
  return SETTINGS[name].isSecret && settings[name] !== '' ? '[redacted]' : settings[name];
}
