/** What operators apply to: literals, names, calls, CASE, and anything in brackets. */
import type { CaseBranch, Expression, ObjectEntry } from '../syntax/expression.ts';
import { RESERVED_WORDS } from '../syntax/vocabulary.ts';
import { parseCall } from './call.ts';
import { parseCastOf } from './cast.ts';
import type { Cursor } from './cursor.ts';
import { parseExpression, parseFieldExpression, parseValue } from './expression.ts';
import { atInterval, parseInterval, parseNumber, parseParameter, stringLiteral } from './literals.ts';
import { findType, parseLabel, parseType } from './names.ts';
import { atQuery, continuesQuery, parseParenthesizedQuery, parseQuery } from './query.ts';

export function parseOperand(cursor: Cursor): Expression {
  switch (cursor.token.kind) {
    case 'integer':
    case 'decimal':
      return parseNumber(cursor);
    case 'singleQuoted':
      return stringLiteral(cursor.offset, cursor.take());
    case 'doubleQuoted':
      return parseDoubleQuoted(cursor);
    case 'backticked':
      return parseReference(cursor, cursor.offset, cursor.take());
    case 'parameter':
      return parseParameter(cursor);
    case 'word':
      return parseKeywordOperand(cursor) ?? parseWord(cursor);
    default:
      if (cursor.at('(')) return parseParenthesized(cursor);
      if (cursor.at('[')) return { kind: 'array', offset: cursor.offset, items: parseArrayItems(cursor) };
      if (cursor.at('{')) return { kind: 'object', offset: cursor.offset, entries: parseObjectEntries(cursor) };
      throw cursor.unexpected('an expression');
  }
}

/** Takes its meaning from the zone. An enclosing rule may still make a field of it, with `asField`. */
function parseDoubleQuoted(cursor: Cursor): Expression {
  const { offset } = cursor;
  const text = cursor.take();
  if (cursor.at('.')) return parseReference(cursor, offset, text);
  return cursor.zone === 'value' ? stringLiteral(offset, text, true) : { kind: 'fieldOrString', offset, text };
}

/** reference := name (. label)*, with the name already taken */
function parseReference(cursor: Cursor, offset: number, text: string): Expression {
  const first = [{ offset, text }];
  const parts = cursor.at('.')
    ? cursor.repeat(first, () => (cursor.accept('.') ? parseLabel(cursor) : undefined))
    : first;
  return { kind: 'name', offset, parts, doubleQuoted: false };
}

function parseKeywordOperand(cursor: Cursor): Expression | undefined {
  const { offset } = cursor;
  const { key } = cursor.token;
  switch (key) {
    case 'NULL':
      cursor.take();
      return { kind: 'literal', offset, type: 'null', value: null, doubleQuoted: false };
    case 'TRUE':
    case 'FALSE':
      cursor.take();
      return { kind: 'literal', offset, type: 'bool', value: key === 'TRUE', doubleQuoted: false };
    case 'CURRENT_DATE':
    case 'CURRENT_TIME':
    case 'CURRENT_TIMESTAMP':
      if (cursor.peek().key === '(') return undefined;
      return { kind: 'call', offset, name: cursor.take().toLowerCase(), args: [] };
    case 'CASE':
      return parseCase(cursor);
    case 'INTERVAL':
      return atInterval(cursor) ? parseInterval(cursor) : undefined;
    case 'CAST':
      return cursor.peek().key === '(' ? parseCastCall(cursor) : undefined;
    case 'EXISTS':
      if (cursor.peek().key !== '(') return undefined;
      cursor.take();
      return { kind: 'exists', offset, query: parseParenthesizedQuery(cursor) };
    default:
      return undefined;
  }
}

/** [F:] word ( … ) | type string | reference */
function parseWord(cursor: Cursor): Expression {
  const { offset } = cursor;
  const { key, text } = cursor.token;
  if (RESERVED_WORDS.has(key)) throw cursor.unexpected('an expression');
  const next = cursor.peek();
  if (next.key === '(') return parseCall(cursor, offset);
  const isStringNext = next.kind === 'singleQuoted' || (next.kind === 'doubleQuoted' && cursor.zone === 'value');
  if (isStringNext && findType(text) !== undefined) {
    const type = parseType(cursor);
    return { kind: 'cast', offset, operand: stringLiteral(cursor.offset, cursor.take()), type };
  }
  if (key === 'F' && next.key === ':' && cursor.peek(2).kind === 'word' && cursor.peek(3).key === '(') {
    cursor.acceptPhrase('F', ':');
    return parseCall(cursor, offset);
  }
  return parseReference(cursor, offset, cursor.take());
}

/** ( query ) | ( expression ). In `((SELECT 1) UNION …)` only the word after the inner query tells which. */
function parseParenthesized(cursor: Cursor): Expression {
  const { offset } = cursor;
  cursor.open('(');
  let inner: Expression = atQuery(cursor)
    ? { kind: 'subquery', offset, query: parseQuery(cursor) }
    : parseExpression(cursor);
  if (inner.kind === 'subquery' && continuesQuery(cursor)) {
    inner = { kind: 'subquery', offset, query: parseQuery(cursor, inner.query) };
  } else if (cursor.at(',')) throw cursor.unsupported('row values');
  cursor.close(')');
  return inner;
}

/** CAST ( expression AS castType ) */
function parseCastCall(cursor: Cursor): Expression {
  const { offset } = cursor;
  cursor.take();
  cursor.open('(');
  const operand = parseExpression(cursor);
  cursor.expect('AS');
  const cast = parseCastOf(cursor, operand, offset);
  cursor.close(')');
  return cast;
}

/** CASE [expression] (WHEN expression THEN value)+ [ELSE value] END */
function parseCase(cursor: Cursor): Expression {
  const { offset } = cursor;
  cursor.open('CASE');
  const operand = cursor.at('WHEN') ? undefined : parseFieldExpression(cursor);
  cursor.expect('WHEN');
  const branches = cursor.repeat<CaseBranch>([], (earlier) => {
    if (earlier.length > 0 && !cursor.accept('WHEN')) return undefined;
    const when = operand === undefined ? parseExpression(cursor) : parseValue(cursor);
    cursor.expect('THEN');
    return { when, result: parseValue(cursor) };
  });
  const otherwise = cursor.accept('ELSE') ? parseValue(cursor) : undefined;
  cursor.close('END');
  return { kind: 'case', offset, operand, branches, otherwise };
}

function parseBracketed<Item>(cursor: Cursor, open: string, close: string, parseItem: () => Item): Item[] {
  cursor.open(open);
  const items = cursor.at(close) ? [] : cursor.list(parseItem);
  cursor.closeList(close);
  cursor.close();
  return items;
}

/** `[` [expression, …] `]` */
function parseArrayItems(cursor: Cursor): Expression[] {
  return parseBracketed(cursor, '[', ']', () => parseExpression(cursor));
}

/** `{` [label {: | =} expression, …] `}` */
function parseObjectEntries(cursor: Cursor): ObjectEntry[] {
  return parseBracketed(cursor, '{', '}', () => {
    const key = parseLabel(cursor).text;
    if (!cursor.accept('=')) cursor.expect(':');
    return { key, value: parseExpression(cursor) };
  });
}
