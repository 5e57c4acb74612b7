/** START MIGRATION and the statements that act on migrations. */
import type { MigrationStatement, StartMigration } from '../syntax/lifecycle.ts';
import type { SchemaStatement } from '../syntax/schema.ts';
import type { Delete, Insert, Update } from '../syntax/write.ts';
import type { Cursor } from './cursor.ts';
import { parseForce, parseString, parseWholeNumber } from './names.ts';
import { SCHEMA_PARSERS } from './schema.ts';
import { type StatementParsers, StatementTable } from './statement-table.ts';
import { WRITE_PARSERS } from './write.ts';

const DESCRIPTION_LENGTH_MAX = 500;

const COMMANDS = new StatementTable<SchemaStatement | Insert | Update | Delete>(
  'a schema change, a write, DOWN or COMMIT',
  { ...WRITE_PARSERS, ...SCHEMA_PARSERS },
);

export const MIGRATION_PARSERS: StatementParsers<MigrationStatement> = {
  'START MIGRATION': parseStartMigration,
  'APPLY MIGRATION': (cursor) => ({
    kind: 'applyMigration',
    version: parseVersion(cursor, 'WITH'),
    force: parseForce(cursor),
  }),
  'VALIDATE MIGRATION': (cursor) => ({ kind: 'validateMigration', version: parseVersion(cursor, 'WITH') }),
  'DROP MIGRATION': (cursor) => ({ kind: 'dropMigration', version: parseVersion(cursor, 'WITH') }),
  'APPLY ROLLBACK': (cursor) => ({ kind: 'applyRollback', version: parseVersion(cursor, 'TO') }),
  'VALIDATE ROLLBACK': (cursor) => ({ kind: 'validateRollback', version: parseVersion(cursor, 'TO') }),
};

function parseVersion(cursor: Cursor, preposition: string): number {
  cursor.expect(preposition);
  cursor.expect('VERSION');
  return parseWholeNumber(cursor);
}

/** [WITH [VERSION n] [DESCRIPTION string]] commands [DOWN commands] COMMIT */
function parseStartMigration(cursor: Cursor): StartMigration {
  const hasOptions =
    cursor.at('WITH') && ['VERSION', 'DESCRIPTION'].includes(cursor.peek().key) && cursor.accept('WITH');
  const version = hasOptions && cursor.accept('VERSION') ? parseWholeNumber(cursor) : undefined;
  const description = hasOptions && cursor.accept('DESCRIPTION') ? parseString(cursor) : undefined;
  if (description && [...description.text.slice(0, 2 * DESCRIPTION_LENGTH_MAX + 1)].length > DESCRIPTION_LENGTH_MAX) {
    const message = `description exceeds ${DESCRIPTION_LENGTH_MAX} character limit`;
    throw cursor.error('ERR_INVALID_STATEMENT', message, description.offset);
  }
  const up = parseCommands(cursor);
  if (up.length === 0)
    throw cursor.error('ERR_INVALID_STATEMENT', 'migration must contain at least one command', cursor.offset);
  const down = cursor.accept('DOWN') ? parseCommands(cursor) : undefined;
  cursor.expect('COMMIT');
  return { kind: 'startMigration', version, description: description?.text, up, down };
}

/** commands := (command ;)*, where the last semicolon may be left out */
function parseCommands(cursor: Cursor): string[] {
  const isAtEnd = (): boolean => cursor.at('COMMIT') || cursor.at('DOWN') || cursor.atEnd();
  return cursor.repeat<string>([], () => {
    cursor.skipSemicolons();
    if (isAtEnd()) return undefined;
    const command = COMMANDS.parse(cursor);
    const refuse = (message: string): Error => cursor.error('ERR_INVALID_STATEMENT', message, command.offset);
    if (command.kind === 'select') throw refuse('a query is not allowed in a migration');
    if (command.kind === 'createDatabase' || command.kind === 'dropDatabase')
      throw refuse('a migration changes one database, and cannot create or drop any');
    if (cursor.parameterOffset >= command.offset)
      throw refuse('a migration is stored as text, and cannot have parameters');
    if (!isAtEnd() && !cursor.at(';')) throw cursor.unexpected(';');
    return cursor.textFrom(command.offset);
  });
}
