/** The statements that act on a session: transactions, cursors, prepared statements and EXPLAIN. */
import type { Name } from '../syntax/expression.ts';
import type {
  CursorStatement,
  Deallocate,
  Execute,
  Explain,
  IsolationLevel,
  Prepare,
  TransactionStatement,
} from '../syntax/statement.ts';
import type { Delete, Insert, Update } from '../syntax/write.ts';
import { type Cursor, excerpt } from './cursor.ts';
import { parseValue } from './expression.ts';
import { isName, isString, parseName, parseType, parseWholeNumber } from './names.ts';
import { parseQuery } from './query.ts';
import { type StatementParsers, StatementTable } from './statement-table.ts';
import { WRITE_PARSERS } from './write.ts';

const PREPARED_NAME = /^\w{1,64}$/;

const PREPARABLE = new StatementTable('a query or a statement that writes documents', WRITE_PARSERS);

const EXPLAINABLE = new StatementTable<Insert | Update | Delete | Execute>('a query, a write or EXECUTE', {
  ...WRITE_PARSERS,
  EXECUTE: parseExecute,
});

type SessionStatement = TransactionStatement | CursorStatement | Prepare | Execute | Deallocate | Explain;

export const SESSION_PARSERS: StatementParsers<SessionStatement> = {
  BEGIN: parseBegin,
  'BEGIN TRANSACTION': parseBegin,
  'START TRANSACTION': parseBegin,
  COMMIT: () => ({ kind: 'commit' }),
  'COMMIT TRANSACTION': () => ({ kind: 'commit' }),
  ROLLBACK: parseRollback,
  'ROLLBACK TRANSACTION': parseRollback,
  SAVEPOINT: (cursor) => ({ kind: 'savepoint', name: parseName(cursor) }),
  RELEASE: (cursor) => ({ kind: 'release', name: parseSavepointName(cursor) }),
  'SET TRANSACTION ISOLATION': (cursor) => parseSetIsolation(cursor, 'transaction'),
  'SET SESSION CHARACTERISTICS AS TRANSACTION ISOLATION': (cursor) => parseSetIsolation(cursor, 'session'),
  DECLARE: parseDeclare,
  FETCH: parseFetch,
  CLOSE: (cursor) => ({ kind: 'closeCursor', name: parseCursorName(cursor) }),
  'CLOSE ALL': () => ({ kind: 'closeCursor' }),
  PREPARE: parsePrepare,
  EXECUTE: parseExecute,
  DEALLOCATE: parseDeallocate,
  'DEALLOCATE PREPARE': parseDeallocate,
  EXPLAIN: (cursor) => ({ kind: 'explain', analyze: cursor.accept('ANALYZE'), statement: EXPLAINABLE.parse(cursor) }),
};

/** [ISOLATION level] */
function parseBegin(cursor: Cursor): TransactionStatement {
  return { kind: 'begin', isolation: cursor.accept('ISOLATION') ? parseLevel(cursor) : undefined };
}

function parseSetIsolation(cursor: Cursor, scope: 'transaction' | 'session'): TransactionStatement {
  return { kind: 'setIsolation', scope, isolation: parseLevel(cursor) };
}

/** level := LEVEL {SERIALIZABLE | REPEATABLE READ | READ {COMMITTED | UNCOMMITTED}} */
function parseLevel(cursor: Cursor): IsolationLevel {
  cursor.expect('LEVEL');
  const word = cursor.expectOneOf(['serializable', 'repeatable', 'read']);
  if (word === 'serializable') return word;
  if (word === 'read') return `read ${cursor.expectOneOf(['committed', 'uncommitted'])}`;
  cursor.expect('READ');
  return 'repeatable read';
}

/** [TO [SAVEPOINT] name] */
function parseRollback(cursor: Cursor): TransactionStatement {
  return cursor.accept('TO') ? { kind: 'rollbackTo', name: parseSavepointName(cursor) } : { kind: 'rollback' };
}

function parseSavepointName(cursor: Cursor): Name {
  if (cursor.at('SAVEPOINT') && isName(cursor.peek())) cursor.take();
  return parseName(cursor);
}

function parseCursorName(cursor: Cursor): Name {
  if (isString(cursor.token)) throw cursor.syntaxError('cursor names are identifiers, not quoted strings');
  return parseName(cursor);
}

/** name CURSOR FOR query */
function parseDeclare(cursor: Cursor): CursorStatement {
  const name = parseCursorName(cursor);
  cursor.expect('CURSOR');
  cursor.expect('FOR');
  return { kind: 'declareCursor', name, query: parseQuery(cursor) };
}

/** [FORWARD] [n | NEXT | ALL] [FROM | IN] name */
function parseFetch(cursor: Cursor): CursorStatement {
  cursor.accept('FORWARD');
  let count: number | 'all' = 1;
  if (cursor.token.kind === 'integer' || cursor.at('-')) count = parseWholeNumber(cursor);
  else if (cursor.acceptOneOf(['NEXT', 'ALL']) === 'ALL') count = 'all';
  cursor.acceptOneOf(['FROM', 'IN']);
  return { kind: 'fetch', count, name: parseCursorName(cursor) };
}

/** name [( type, … )] {AS statement | FROM string} */
function parsePrepare(cursor: Cursor): Prepare {
  const name = parseName(cursor);
  if (!PREPARED_NAME.test(name.text)) {
    const rule = 'it must be 1 to 64 alphanumeric characters and underscores';
    const message = `invalid prepared statement name '${excerpt(name.text)}': ${rule}`;
    throw cursor.error('ERR_INVALID_STATEMENT', message, name.offset);
  }
  const parameterTypes = cursor.at('(') ? cursor.parenthesizedList(parseType) : [];
  const parseBody = cursor.expectOneOf(['AS', 'FROM']) === 'AS' ? parseInlineBody : parseQuotedBody;
  return { kind: 'prepare', name, parameterTypes, statement: parseBody(cursor) };
}

/** The body's `?` are the prepared statement's own parameters, not the command's. */
function parseInlineBody(cursor: Cursor): Prepare['statement'] {
  const { placeholderCount } = cursor;
  cursor.placeholderCount = 0;
  const statement = PREPARABLE.parse(cursor);
  cursor.placeholderCount = placeholderCount;
  return statement;
}

function parseQuotedBody(cursor: Cursor): Prepare['statement'] {
  if (!isString(cursor.token)) throw cursor.unexpected('a string');
  const inner = cursor.enterString();
  const statement = PREPARABLE.parse(inner);
  inner.accept(';');
  if (!inner.atEnd()) throw inner.unexpected('the end of the statement');
  return statement;
}

/** name [( [value, …] ) | USING value, …] */
function parseExecute(cursor: Cursor): Execute {
  const name = parseName(cursor);
  if (cursor.accept('USING')) return { kind: 'execute', name, args: cursor.list(parseValue) };
  const hasArguments = !cursor.acceptPair('(', ')') && cursor.at('(');
  return { kind: 'execute', name, args: hasArguments ? cursor.parenthesizedList(parseValue) : [] };
}

/** ALL | name */
function parseDeallocate(cursor: Cursor): Deallocate {
  return { kind: 'deallocate', name: cursor.accept('ALL') ? undefined : parseName(cursor) };
}
