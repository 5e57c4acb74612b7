/** CREATE TRIGGER and the statements of its body. */
import type { Expression, Name } from '../syntax/expression.ts';
import type { CreateTrigger, Raise, SetNew, TriggerEvent, TriggerStatement } from '../syntax/schema.ts';
import type { Delete, Insert, Update } from '../syntax/write.ts';
import type { Cursor } from './cursor.ts';
import { parseAssignedValue, parseExpression, parseValue } from './expression.ts';
import { parseBundleName, parseIfNotExists, parseLabel, parseName, parseWholeNumber } from './names.ts';
import { atQuery } from './query.ts';
import { StatementTable } from './statement-table.ts';
import { WRITE_PARSERS } from './write.ts';

const BODY_STATEMENTS = new StatementTable<Insert | Update | Delete | SetNew | Raise>('a statement of the trigger', {
  ...WRITE_PARSERS,
  'SET NEW': parseSetNew,
  RAISE: (cursor) => ({ kind: 'raise', message: parseValue(cursor) }),
});

const BODY_WORDS = BODY_STATEMENTS.openingWords;

/** ON bundle */
export function parseTriggerBundle(cursor: Cursor): Name {
  cursor.expect('ON');
  return parseBundleName(cursor);
}

/**
 * [IF NOT EXISTS] name ON bundle {BEFORE | AFTER} event, … FOR {EACH DOCUMENT | EACH STATEMENT | ALL}
 *   [WHEN expression] [PRIORITY n] EXECUTE ( body )
 */
export function parseCreateTrigger(cursor: Cursor): CreateTrigger {
  const ifNotExists = parseIfNotExists(cursor);
  const name = parseName(cursor);
  const bundle = parseTriggerBundle(cursor);
  const timing = cursor.expectOneOf(['before', 'after']);
  const events = parseEvents(cursor);
  const { offset } = cursor;
  const level = parseLevel(cursor);
  if (level === 'statement' && timing === 'before') {
    throw cursor.error('ERR_INVALID_STATEMENT', 'a FOR EACH STATEMENT trigger must be an AFTER trigger', offset);
  }
  let when: Expression | undefined;
  let priority: number | undefined;
  for (;;) {
    if (when === undefined && cursor.accept('WHEN')) when = parseExpression(cursor);
    else if (priority === undefined && cursor.accept('PRIORITY')) priority = parsePriority(cursor);
    else break;
  }
  cursor.expect('EXECUTE');
  const body = parseBody(cursor, timing);
  return { kind: 'createTrigger', name, ifNotExists, bundle, timing, events, level, when, priority, body };
}

function parseEvents(cursor: Cursor): TriggerEvent[] {
  const events = new Set<TriggerEvent>();
  do {
    const { offset } = cursor;
    const event = cursor.expectOneOf(['insert', 'update', 'delete']);
    if (events.has(event)) throw cursor.syntaxError(`the event ${event.toUpperCase()} is given twice`, offset);
    events.add(event);
  } while (cursor.accept(',') || cursor.accept('OR'));
  return [...events];
}

function parseLevel(cursor: Cursor): CreateTrigger['level'] {
  cursor.expect('FOR');
  if (cursor.expectOneOf(['EACH', 'ALL']) === 'ALL') return 'statement';
  return cursor.expectOneOf(['DOCUMENT', 'ROW', 'STATEMENT']) === 'STATEMENT' ? 'statement' : 'document';
}

function parsePriority(cursor: Cursor): number {
  return cursor.accept('-') ? 0 - parseWholeNumber(cursor) : parseWholeNumber(cursor);
}

/** body := (statement [;])+. A query could continue the statement before it, so there the semicolon is needed. */
function parseBody(cursor: Cursor, timing: CreateTrigger['timing']): TriggerStatement[] {
  cursor.expect('(');
  const body = cursor.repeat<TriggerStatement>([], (earlier) => {
    if (earlier.length > 0 && cursor.at(')')) return undefined;
    refuseForbidden(cursor);
    const statement = BODY_STATEMENTS.parse(cursor);
    if (statement.kind === 'setNew' && timing === 'after') {
      throw cursor.error('ERR_INVALID_STATEMENT', 'SET NEW is only allowed in BEFORE triggers', statement.offset);
    }
    if (atQuery(cursor) || cursor.at('(') || cursor.atEnd()) throw cursor.unexpected(';', ')');
    cursor.skipSemicolons();
    return statement;
  });
  cursor.expect(')');
  return body;
}

function refuseForbidden(cursor: Cursor): void {
  const { key } = cursor.token;
  const isSchemaUpdate = key === 'UPDATE' && cursor.peek().key === 'BUNDLE';
  if (!isSchemaUpdate && key !== 'ALTER' && (BODY_WORDS.has(key) || !cursor.atStatementWord())) return;
  const message = `${isSchemaUpdate ? 'UPDATE BUNDLE' : key} is not allowed in a trigger`;
  const hint = 'A trigger can read and write documents, SET NEW and RAISE; no DDL and no transaction control.';
  throw cursor.error('ERR_INVALID_STATEMENT', message, cursor.offset, hint);
}

/** [.] label = assigned */
function parseSetNew(cursor: Cursor): SetNew {
  cursor.accept('.');
  const field = parseLabel(cursor);
  cursor.expect('=');
  return { kind: 'setNew', field, value: parseAssignedValue(cursor) };
}
