/** The statements that look at a server or look after it. */
import type { OperatingStatement } from '../syntax/statement.ts';
import type { Cursor } from './cursor.ts';
import { parseExpression } from './expression.ts';
import {
  isName,
  parseBundleName,
  parseForce,
  parseName,
  parseOptionalBundle,
  parseQuotedName,
  parseWholeNumber,
} from './names.ts';
import type { StatementParsers } from './statement-table.ts';

const MONITOR_INTERVAL_MS = { min: 100, max: 60_000 };

export const OPERATING_PARSERS: StatementParsers<OperatingStatement> = {
  USE: parseUse,
  'USE DATABASE': parseUse,
  'SHOW DATABASES': () => ({ kind: 'show', subject: 'databases' }),
  'SHOW BUNDLES': (cursor) => ({
    kind: 'show',
    subject: 'bundles',
    database: cursor.accept('FOR') ? parseName(cursor) : undefined,
  }),
  'SHOW BUNDLE': (cursor) => ({ kind: 'show', subject: 'bundle', name: parseName(cursor) }),
  'SHOW INDEXES': (cursor) => ({ kind: 'show', subject: 'indexes', bundle: parseOptionalBundle(cursor) }),
  'SHOW VIEWS': () => ({ kind: 'show', subject: 'views' }),
  'DESCRIBE VIEW': (cursor) => ({ kind: 'show', subject: 'view', name: parseName(cursor) }),
  'SHOW TRIGGERS': (cursor) => ({ kind: 'show', subject: 'triggers', bundle: parseOptionalBundle(cursor) }),
  'SHOW CURSORS': () => ({ kind: 'show', subject: 'cursors' }),
  'SHOW PREPARED STATEMENTS': () => ({ kind: 'show', subject: 'preparedStatements' }),
  'SHOW TRANSACTION ISOLATION LEVEL': () => ({ kind: 'show', subject: 'isolationLevel' }),
  'SHOW CLUSTER': () => ({ kind: 'show', subject: 'cluster' }),
  'SHOW MIGRATIONS': (cursor) => ({
    kind: 'show',
    subject: 'migrations',
    database: cursor.accept('FOR') ? parseName(cursor) : undefined,
    where: cursor.accept('WHERE') ? parseExpression(cursor) : undefined,
  }),
  'SHOW BACKUPS': () => ({ kind: 'show', subject: 'backups' }),
  'SHOW RESTORE POINTS': () => ({ kind: 'show', subject: 'restorePoints' }),
  'SHOW USERS': () => ({ kind: 'show', subject: 'users' }),
  'SHOW ROLES': () => ({ kind: 'show', subject: 'roles' }),
  'SHOW GRANTS': (cursor) => ({
    kind: 'show',
    subject: 'grants',
    user: cursor.acceptPhrase('FOR', 'USER') ? parseName(cursor) : undefined,
  }),
  'SHOW SESSIONS': () => ({ kind: 'show', subject: 'sessions' }),
  'SHOW PROCESSLIST': () => ({ kind: 'show', subject: 'sessions' }),
  'SHOW SESSION': (cursor) => ({ kind: 'show', subject: 'session', name: parseName(cursor) }),
  'SHOW SETTINGS': () => ({ kind: 'show', subject: 'settings' }),
  'SHOW SERVER STATS': () => ({ kind: 'show', subject: 'serverStats' }),
  'SHOW CACHE STATS': () => ({ kind: 'show', subject: 'cacheStats' }),
  'CANCEL SESSION': (cursor) => ({ kind: 'cancelSession', id: parseName(cursor) }),
  'INVALIDATE SESSION': (cursor) => ({ kind: 'invalidateSession', id: parseName(cursor) }),
  'MONITOR SESSIONS': (cursor) => ({ kind: 'monitor', intervalMs: parseMonitorInterval(cursor) }),
  'MONITOR SESSION': (cursor) => ({ kind: 'monitor', id: parseName(cursor), intervalMs: parseMonitorInterval(cursor) }),
  'STOP MONITOR': () => ({ kind: 'stopMonitor' }),
  'RENAME DATABASE': parseRenameDatabase,
  ANALYZE: (cursor) => ({ kind: 'analyze', bundle: isName(cursor.token) ? parseBundleName(cursor) : undefined }),
  'DRAIN NODE': (cursor) => ({ kind: 'drainNode', node: parseName(cursor) }),
  CHECKPOINT: () => ({ kind: 'checkpoint' }),
  VACUUM: (cursor) => ({ kind: 'vacuum', full: cursor.accept('FULL') }),
  PING: () => ({ kind: 'ping' }),
  STATUS: () => ({ kind: 'ping' }),
};

function parseUse(cursor: Cursor): OperatingStatement {
  return { kind: 'use', name: parseQuotedName(cursor, 'invalid syntax, quotes required: USE "database_name"') };
}

/** name TO name [FORCE] */
function parseRenameDatabase(cursor: Cursor): OperatingStatement {
  const name = parseName(cursor);
  cursor.expect('TO');
  return { kind: 'renameDatabase', name, newName: parseName(cursor), force: parseForce(cursor) };
}

/** [INTERVAL milliseconds] */
function parseMonitorInterval(cursor: Cursor): number | undefined {
  if (!cursor.accept('INTERVAL')) return undefined;
  const { offset } = cursor;
  const { min, max } = MONITOR_INTERVAL_MS;
  const intervalMs = parseWholeNumber(cursor);
  if (intervalMs >= min && intervalMs <= max) return intervalMs;
  throw cursor.error('ERR_INVALID_STATEMENT', `INTERVAL must be from ${min} to ${max} milliseconds`, offset);
}
