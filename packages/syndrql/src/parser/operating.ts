/** The statements that look at a server or look after it. */
import type { OperatingStatement } from '../syntax/statement.ts';
import type { Cursor } from './cursor.ts';
import { isName, parseBundleName, parseName, parseOptionalBundle, parseQuotedName } from './names.ts';
import type { StatementParsers } from './statement-table.ts';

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
  ANALYZE: (cursor) => ({ kind: 'analyze', bundle: isName(cursor.token) ? parseBundleName(cursor) : undefined }),
  'DRAIN NODE': (cursor) => ({ kind: 'drainNode', node: parseName(cursor) }),
  CHECKPOINT: () => ({ kind: 'checkpoint' }),
  VACUUM: () => ({ kind: 'vacuum' }),
  PING: () => ({ kind: 'ping' }),
  STATUS: () => ({ kind: 'ping' }),
};

function parseUse(cursor: Cursor): OperatingStatement {
  return { kind: 'use', name: parseQuotedName(cursor, 'invalid syntax, quotes required: USE "database_name"') };
}
