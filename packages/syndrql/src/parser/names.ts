/** Names and type names. Whether a name is valid, or exists, is not decided here. */
import { type FieldType, TYPE_NAMES, typeNamed } from '@syndrdb/model';
import { type Lexer, WORD_LENGTH_MAX } from '../lexer/lexer.ts';
import type { Name } from '../syntax/expression.ts';
import { CLAUSE_WORDS, RESERVED_WORDS } from '../syntax/vocabulary.ts';
import { type Cursor, didYouMean, excerpt } from './cursor.ts';

/** SQL's spellings, on top of those that the model knows. */
const TYPES_BY_SQL_NAME: ReadonlyMap<string, FieldType> = new Map([
  ['char', 'string'],
  ['character', 'string'],
  ['smallint', 'int'],
  ['int2', 'int'],
  ['int4', 'int'],
  ['int8', 'int'],
  ['decimal', 'float'],
  ['numeric', 'float'],
  ['float4', 'float'],
  ['float8', 'float'],
  ['timestamptz', 'datetime'],
  ['jsonb', 'json'],
  ['bytea', 'blob'],
]);

export function isString(token: Lexer): boolean {
  return token.kind === 'doubleQuoted' || token.kind === 'singleQuoted';
}

export function isQuoted(token: Lexer): boolean {
  return isString(token) || token.kind === 'backticked';
}

export function isName(token: Lexer): boolean {
  return isQuoted(token) || (token.kind === 'word' && !RESERVED_WORDS.has(token.key));
}

function takeName(cursor: Cursor): Name {
  if (cursor.token.text.length > WORD_LENGTH_MAX)
    throw cursor.syntaxError(`a name can have at most ${WORD_LENGTH_MAX} characters`);
  return { offset: cursor.offset, text: cursor.take() };
}

/** name := unreserved-word | quoted */
export function parseName(cursor: Cursor): Name {
  if (!isName(cursor.token)) throw cursor.unexpected('a name');
  return takeName(cursor);
}

/** label := word | quoted. For the places where no keyword could be meant, such as after AS or a dot. */
export function parseLabel(cursor: Cursor): Name {
  if (cursor.token.kind !== 'word' && !isQuoted(cursor.token)) throw cursor.unexpected('a name');
  return takeName(cursor);
}

export function parseQuotedName(cursor: Cursor, problem: string): Name {
  if (!isQuoted(cursor.token)) throw cursor.syntaxError(problem);
  return takeName(cursor);
}

/** bundle := [BUNDLE] name */
export function parseBundleName(cursor: Cursor): Name {
  cursor.accept('BUNDLE');
  return parseName(cursor);
}

/** [ON bundle] */
export function parseOptionalBundle(cursor: Cursor): Name | undefined {
  return cursor.accept('ON') ? parseBundleName(cursor) : undefined;
}

/** [( label, … )] */
export function parseOptionalNames(cursor: Cursor): Name[] | undefined {
  return cursor.at('(') ? cursor.parenthesizedList(parseLabel) : undefined;
}

/** alias := [AS label | name] */
export function parseAlias(cursor: Cursor): Name | undefined {
  if (cursor.accept('AS')) return parseLabel(cursor);
  const { kind, key } = cursor.token;
  if (kind === 'doubleQuoted' || kind === 'backticked') return takeName(cursor);
  return kind === 'word' && !CLAUSE_WORDS.has(key) && !cursor.atStatementWord() ? cursor.takeBareAlias() : undefined;
}

export function parseIfNotExists(cursor: Cursor): boolean {
  if (!cursor.acceptPair('IF', 'NOT')) return false;
  cursor.expect('EXISTS');
  return true;
}

/** removal := [IF EXISTS] name */
export function parseRemoval(cursor: Cursor): { readonly ifExists: boolean; readonly name: Name } {
  return { ifExists: cursor.acceptPair('IF', 'EXISTS'), name: parseName(cursor) };
}

/** [[WITH] FORCE] */
export function parseForce(cursor: Cursor): boolean {
  return cursor.acceptPhrase('WITH', 'FORCE') || cursor.accept('FORCE');
}

export function parseString(cursor: Cursor): Name {
  if (!isString(cursor.token)) throw cursor.unexpected('a string');
  return takeName(cursor);
}

export function parseWholeNumber(cursor: Cursor): number {
  const value = Number(cursor.token.text);
  if (cursor.token.kind !== 'integer') throw cursor.unexpected('a whole number');
  if (!Number.isSafeInteger(value)) throw cursor.syntaxError(`the number ${excerpt(cursor.token.text)} is too large`);
  cursor.take();
  return value;
}

export function findType(name: string): FieldType | undefined {
  return typeNamed(name) ?? TYPES_BY_SQL_NAME.get(name.toLowerCase());
}

export function resolveType(cursor: Cursor, { text, offset }: Name): FieldType {
  const type = findType(text);
  if (type !== undefined) return type;
  throw cursor.error('ERR_NOT_FOUND', `type '${excerpt(text)}' not found`, offset, didYouMean(text, TYPE_NAMES));
}

export function parseType(cursor: Cursor): FieldType {
  return parseSizedType(cursor).type;
}

/**
 * type := name [PRECISION | VARYING] [( n [, n] )] [{WITH | WITHOUT} TIME ZONE]
 * Our types have no lengths or scales. They are read for the sake of SQL written elsewhere, and count only in a cast.
 */
export function parseSizedType(cursor: Cursor): { type: FieldType; key: string; sizes: number[] } {
  if (!isName(cursor.token)) throw cursor.unexpected('a type');
  const { key } = cursor.token;
  const type = resolveType(cursor, takeName(cursor));
  if (key === 'DOUBLE') cursor.accept('PRECISION');
  if (key === 'CHARACTER' || key === 'CHAR') cursor.accept('VARYING');
  const sizes = cursor.at('(') ? cursor.parenthesizedList(parseWholeNumber) : [];
  if (key === 'TIMESTAMP' && (cursor.acceptPair('WITH', 'TIME') || cursor.acceptPair('WITHOUT', 'TIME'))) {
    cursor.expect('ZONE');
  }
  return { type, key, sizes };
}
