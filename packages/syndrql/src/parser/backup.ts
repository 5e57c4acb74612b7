/** BACKUP, RESTORE, restore points and locks. */
import {
  type Backup,
  type BackupStatement,
  COMPRESSIONS,
  type Restore,
  type RestoreTarget,
} from '../syntax/lifecycle.ts';
import { parseFlag } from './bundle.ts';
import { type Cursor, excerpt } from './cursor.ts';
import { parseLabel, parseName, parseRemoval, parseString, parseWholeNumber } from './names.ts';
import type { StatementParsers } from './statement-table.ts';

export const BACKUP_PARSERS: StatementParsers<BackupStatement> = {
  'BACKUP DATABASE': parseBackup,
  'RESTORE DATABASE FROM': parseRestore,
  'CREATE RESTORE POINT': (cursor) => ({ kind: 'createRestorePoint', name: parseName(cursor) }),
  'DROP RESTORE POINT': (cursor) => ({ kind: 'dropRestorePoint', ...parseRemoval(cursor) }),
  'LOCK DATABASE': (cursor) => ({
    kind: 'lockDatabase',
    name: parseName(cursor),
    reason: cursor.accept('FOR') ? parseString(cursor).text : undefined,
    comment: cursor.accept('COMMENT') ? parseString(cursor).text : undefined,
  }),
  'UNLOCK DATABASE': (cursor) => ({ kind: 'unlockDatabase', name: parseName(cursor) }),
};

/** name TO string [WITH {COMPRESSION = label | INCLUDE_INDEXES = flag}, …] */
function parseBackup(cursor: Cursor): Backup {
  const name = parseName(cursor);
  cursor.expect('TO');
  let backup: Backup = { kind: 'backup', name, path: parseString(cursor) };
  for (let hasOption = cursor.accept('WITH'); hasOption; hasOption = cursor.accept(',')) {
    const { offset } = cursor;
    const option = cursor.expectOneOf(['COMPRESSION', 'INCLUDE_INDEXES']);
    if ((option === 'COMPRESSION' ? backup.compression : backup.includeIndexes) !== undefined)
      throw cursor.syntaxError(`${option} is given twice`, offset);
    cursor.expect('=');
    backup =
      option === 'COMPRESSION'
        ? { ...backup, compression: parseCompression(cursor) }
        : { ...backup, includeIndexes: parseFlag(cursor) };
  }
  return backup;
}

function parseCompression(cursor: Cursor): Backup['compression'] {
  const { text, offset } = parseLabel(cursor);
  const compression = COMPRESSIONS.find((known) => known === text.toLowerCase());
  if (compression) return compression;
  const message = `invalid compression type '${excerpt(text)}': use 'gzip', 'zstd' or 'none'`;
  throw cursor.error('ERR_INVALID_STATEMENT', message, offset);
}

/** string AS name, and then in either order [TO target] and [[WITH] FORCE [= flag]] */
function parseRestore(cursor: Cursor): Restore {
  const path = parseString(cursor);
  cursor.expect('AS');
  const name = parseName(cursor);
  const earlyTarget = parseTarget(cursor);
  const hasForce = cursor.acceptPhrase('WITH', 'FORCE') || cursor.accept('FORCE');
  const force = hasForce && (!cursor.accept('=') || parseFlag(cursor));
  return { kind: 'restore', path, name, force, target: earlyTarget ?? parseTarget(cursor) };
}

/** target := POINT IN TIME string | RESTORE POINT name | LSN n */
function parseTarget(cursor: Cursor): RestoreTarget | undefined {
  if (!cursor.accept('TO')) return undefined;
  if (cursor.acceptPhrase('POINT', 'IN', 'TIME')) return { by: 'time', time: parseString(cursor) };
  if (cursor.acceptPhrase('RESTORE', 'POINT')) return { by: 'restorePoint', name: parseName(cursor) };
  if (cursor.accept('LSN')) return { by: 'version', version: parseWholeNumber(cursor) };
  throw cursor.unexpected('POINT IN TIME', 'RESTORE POINT', 'LSN');
}
