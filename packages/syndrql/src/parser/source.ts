/** What a FROM clause reads: bundles, subqueries and joins of them. */
import type { JoinCondition, JoinStep, JoinType, Query, Source } from '../syntax/query.ts';
import type { Cursor } from './cursor.ts';
import { parseExpression } from './expression.ts';
import { parseAlias, parseBundleName, parseLabel, parseOptionalNames } from './names.ts';
import { atQuery, continuesQuery, parseQuery } from './query.ts';

/** source := simpleSource join* */
export function parseSource(cursor: Cursor): Source {
  const first = parseSimpleSource(cursor);
  const steps = cursor.repeat<JoinStep>([], () => parseJoin(cursor));
  return steps.length === 0 ? first : { kind: 'joined', offset: first.offset, first, steps };
}

/** simpleSource := bundle alias [( label, … )] | ( query ) alias [( label, … )] | ( source ) */
function parseSimpleSource(cursor: Cursor): Source {
  const { offset } = cursor;
  if (cursor.at('LATERAL') && cursor.peek().key === '(') throw cursor.unsupported('LATERAL subqueries');
  if (!cursor.at('(')) {
    const [name, alias] = [parseBundleName(cursor), parseAlias(cursor)];

    return { kind: 'named', offset, name, alias, columns: alias && parseOptionalNames(cursor) };
  }
  cursor.open('(');
  const inner = parseQueryOrSource(cursor);
  cursor.close(')');
  if (inner.kind !== 'query') return inner;
  const alias = parseAlias(cursor);
  return { kind: 'derived', offset, query: inner, alias, columns: alias && parseOptionalNames(cursor) };
}

function parseQueryOrSource(cursor: Cursor): Query | Source {
  if (atQuery(cursor)) return parseQuery(cursor);
  const source = parseSource(cursor);
  if (source.kind !== 'derived' || source.alias !== undefined) return source;
  return continuesQuery(cursor) ? parseQuery(cursor, source.query) : source.query;
}

/** join := [NATURAL] joinType simpleSource [ON expression | USING ( label, … )] */
function parseJoin(cursor: Cursor): JoinStep | undefined {
  const { offset } = cursor;
  const isNatural = cursor.accept('NATURAL');
  const type = parseJoinType(cursor);
  if (type === undefined) {
    if (isNatural) throw cursor.unexpected('JOIN');
    return undefined;
  }
  const source = parseSimpleSource(cursor);
  const condition: JoinCondition | undefined = isNatural ? { kind: 'natural' } : parseJoinCondition(cursor);
  return { offset, type: type === 'cross' && condition !== undefined ? 'inner' : type, source, condition };
}

/** joinType := [INNER | CROSS | {LEFT | RIGHT | FULL} [OUTER]] JOIN */
function parseJoinType(cursor: Cursor): JoinType | undefined {
  if (cursor.accept('JOIN')) return 'inner';
  const type = cursor.acceptOneOf(['inner', 'cross', 'left', 'right', 'full']);
  if (type === undefined) return undefined;
  if (type !== 'inner' && type !== 'cross') cursor.accept('OUTER');
  cursor.expect('JOIN');
  return type;
}

function parseJoinCondition(cursor: Cursor): JoinCondition | undefined {
  if (cursor.accept('USING')) return { kind: 'using', fields: cursor.parenthesizedList(parseLabel) };
  const isUpsert = cursor.at('ON') && cursor.peek().key === 'CONFLICT' && ['(', 'DO'].includes(cursor.peek(2).key);
  if (isUpsert || !cursor.accept('ON')) return undefined;
  return { kind: 'on', expression: cursor.inZone('on', parseExpression) };
}
