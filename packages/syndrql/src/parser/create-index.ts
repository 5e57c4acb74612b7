/** Every spelling of CREATE INDEX. The method may stand before the word INDEX, after it, or after USING. */
import type { Expression, Name } from '../syntax/expression.ts';
import type { CreateIndex, IndexKey, IndexMethod } from '../syntax/schema.ts';
import { parseFlag } from './bundle.ts';
import type { Cursor } from './cursor.ts';
import { parseFieldExpression, parseOptionalWhere } from './expression.ts';
import { parseBundleName, parseIfNotExists, parseLabel, parseName } from './names.ts';
import { parseDescending } from './query-clauses.ts';
import type { StatementParsers } from './statement-table.ts';

const METHODS = ['btree', 'hash', 'brin'] as const;

const METHODS_BY_PHRASE: Readonly<Record<string, IndexMethod | undefined>> = {
  INDEX: undefined,
  'BTREE INDEX': 'btree',
  'B-INDEX': 'btree',
  'HASH INDEX': 'hash',
  'H-INDEX': 'hash',
  'BRIN INDEX': 'brin',
};

export const CREATE_INDEX_PARSERS: StatementParsers<CreateIndex> = Object.fromEntries(
  Object.entries(METHODS_BY_PHRASE).flatMap(([phrase, method]) => [
    [`CREATE ${phrase}`, (cursor: Cursor) => parseCreateIndex(cursor, method, false)],
    [`CREATE UNIQUE ${phrase}`, (cursor: Cursor) => parseCreateIndex(cursor, method, true)],
  ]),
);

/** [IF NOT EXISTS] [method | name] ON bundle [using] keys [using] [INCLUDE ( label, … )] [using] [WHERE expression] */
function parseCreateIndex(cursor: Cursor, leadingMethod: IndexMethod | undefined, isUnique: boolean): CreateIndex {
  const ifNotExists = parseIfNotExists(cursor);
  const { offset } = cursor;
  let method = leadingMethod ?? cursor.acceptOneOf(METHODS);
  const parseUsing = (): void => {
    const usingOffset = cursor.offset;
    if (!cursor.accept('USING')) return;
    const named = cursor.expectOneOf(METHODS);
    if ((method ?? named) !== named) throw cursor.syntaxError('an index can have only one method', usingOffset);
    method = named;
  };
  const givenName = cursor.at('ON') ? undefined : parseName(cursor);
  cursor.expect('ON');
  const bundle = parseBundleName(cursor);
  parseUsing();
  const { keys, hasUniqueField } = parseKeys(cursor);
  parseUsing();
  const include = cursor.accept('INCLUDE') ? cursor.parenthesizedList(parseLabel) : [];
  parseUsing();
  const where = parseOptionalWhere(cursor);
  method ??= 'btree';
  const name = givenName ?? { offset, text: [bundle.text, ...keys.map(keyLabel), method, 'idx'].join('_') };
  const unique = isUnique || hasUniqueField;
  return { kind: 'createIndex', name, ifNotExists, bundle, method, unique, keys, include, where };
}

function keyLabel({ expression }: IndexKey): string {
  return expression.kind === 'name' ? expression.parts.map((part) => part.text).join('_') : 'expr';
}

/** keys := ( key, … ) | [WITH] FIELD label | WITH EXPRESSION ( key, … ) | WITH FIELDS ( flaggedField, … ) */
function parseKeys(cursor: Cursor): { readonly keys: IndexKey[]; readonly hasUniqueField: boolean } {
  const form = cursor.accept('WITH')
    ? cursor.expectOneOf(['FIELD', 'FIELDS', 'EXPRESSION'])
    : cursor.acceptOneOf(['FIELD']);
  if (form === 'FIELD') return { keys: [fieldKey(parseLabel(cursor))], hasUniqueField: false };
  if (form !== 'FIELDS') return { keys: cursor.parenthesizedList(parseKey), hasUniqueField: false };
  const fields = cursor.parenthesizedList(parseFlaggedField);
  return { keys: fields.map(({ name }) => fieldKey(name)), hasUniqueField: fields.some(({ unique }) => unique) };
}

/** key := expression [ASC | DESC] */
function parseKey(cursor: Cursor): IndexKey {
  return { expression: parseFieldExpression(cursor), descending: parseDescending(cursor) };
}

function fieldKey(name: Name): IndexKey {
  const expression: Expression = { kind: 'name', offset: name.offset, parts: [name], doubleQuoted: false };
  return { expression, descending: false };
}

/** flaggedField := label | `{` label , required , unique `}`. Whether a field is required is the bundle's to say. */
function parseFlaggedField(cursor: Cursor): { readonly name: Name; readonly unique: boolean } {
  if (!cursor.accept('{')) return { name: parseLabel(cursor), unique: false };
  const name = parseLabel(cursor);
  cursor.expect(',');
  parseFlag(cursor);
  cursor.expect(',');
  const unique = parseFlag(cursor);
  cursor.expect('}');
  return { name, unique };
}
