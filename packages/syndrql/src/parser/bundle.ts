/** CREATE BUNDLE and UPDATE BUNDLE. Clients match on the wording of these errors, so it stays as it is. */
import type { FieldType } from '@syndrdb/model';
import type { Name } from '../syntax/expression.ts';
import type { BundleChange, CreateBundle, FieldDefinition, UpdateBundle } from '../syntax/schema.ts';
import { type Cursor, didYouMean, excerpt } from './cursor.ts';
import { parseValue } from './expression.ts';
import { parseIfNotExists, parseLabel, parseName, parseQuotedName, parseType, resolveType } from './names.ts';
import { parseAddedRelationship } from './relationship.ts';

const MODIFICATIONS = ['ADD', 'MODIFY', 'REMOVE'] as const;
const OPERATIONS = ['SET', 'ADD', 'REMOVE', 'RENAME', 'DROP'] as const;

const INCOMPLETE_DEFINITION = 'field definition must have name, type, required, and unique properties';
const INCOMPLETE_MODIFICATION =
  'field definition must have all properties: modification type, name, new name, type, required, unique, default';

/** [IF NOT EXISTS] quoted WITH FIELDS ( fieldDefinition, … ) */
export function parseCreateBundle(cursor: Cursor): CreateBundle {
  const ifNotExists = parseIfNotExists(cursor);
  const name = parseQuotedName(cursor, 'invalid CREATE BUNDLE command syntax: expecting a bundle name in quotes');
  if (!cursor.acceptPair('WITH', 'FIELDS')) {
    throw cursor.syntaxError('WITH FIELDS section not found in CREATE BUNDLE command');
  }
  if (cursor.at('(') && cursor.peek().key === ')') {
    throw cursor.syntaxError('CREATE BUNDLE must specify at least one field');
  }
  return { kind: 'createBundle', name, ifNotExists, fields: parseDefinitions(cursor, parseFieldDefinition) };
}

function parseDefinitions<Item>(cursor: Cursor, parseItem: (cursor: Cursor) => Item): Item[] {
  cursor.expect('(');
  const items = cursor.list(parseItem);
  if (!cursor.accept(')')) throw cursor.syntaxError('expected comma or closing parenthesis');
  return items;
}

function parseFieldName(cursor: Cursor): Name {
  return checkFieldName(cursor, parseQuotedName(cursor, 'field name must be a string'));
}

function checkFieldName(cursor: Cursor, name: Name): Name {
  if (name.text === '') throw cursor.syntaxError('field name cannot be empty', name.offset);
  return name;
}

function expectAnotherPart(cursor: Cursor, problem: string): void {
  if (cursor.at('}')) throw cursor.syntaxError(problem);
  cursor.expect(',');
}

export function parseFlag(cursor: Cursor): boolean {
  return cursor.expectOneOf(['TRUE', 'FALSE']) === 'TRUE';
}

/** fieldDefinition := `{` quoted , type properties */
function parseFieldDefinition(cursor: Cursor): FieldDefinition {
  cursor.expect('{');
  const name = parseFieldName(cursor);
  expectAnotherPart(cursor, INCOMPLETE_DEFINITION);
  const type = parseType(cursor);
  expectAnotherPart(cursor, INCOMPLETE_DEFINITION);
  return parseProperties(cursor, name, type, INCOMPLETE_DEFINITION);
}

/** properties := flag , flag [, value] `}` */
function parseProperties(cursor: Cursor, name: Name, type: FieldType, problem: string): FieldDefinition {
  const required = parseFlag(cursor);
  expectAnotherPart(cursor, problem);
  const unique = parseFlag(cursor);
  const value = cursor.accept(',') ? parseValue(cursor) : undefined;
  cursor.expect('}');
  const isNull = value?.kind === 'literal' && value.type === 'null';
  return { name, type, required, unique, defaultValue: isNull ? undefined : value };
}

/** quoted operation ([,] operation)* */
export function parseUpdateBundle(cursor: Cursor): UpdateBundle {
  const bundle = parseQuotedName(cursor, 'invalid UPDATE BUNDLE command syntax: expecting a bundle name in quotes');
  if (cursor.atEnd() || cursor.at(';')) {
    throw cursor.syntaxError(
      'UPDATE BUNDLE must specify at least one operation: SET NAME, SET fields, or ADD RELATIONSHIP',
    );
  }
  const changes = cursor.loop(
    () => [...parseOperation(cursor)],
    (soFar) => {
      if (!cursor.accept(',') && !OPERATIONS.some((word) => cursor.at(word))) return undefined;
      for (const change of parseOperation(cursor)) soFar.push(change);
      return soFar;
    },
  );
  return { kind: 'updateBundle', bundle, changes };
}

/**
 * operation := SET NAME = quoted | RENAME TO quoted | SET ( modification, … ) | ADD FIELD fieldDefinition
 *   | {REMOVE | DROP} FIELD name | ADD RELATIONSHIP … | DROP RELATIONSHIP name
 */
function parseOperation(cursor: Cursor): BundleChange[] {
  const verb = cursor.expectOneOf(OPERATIONS);
  if (verb === 'SET' && cursor.at('(')) return parseDefinitions(cursor, parseModification);
  if (verb === 'SET' || verb === 'RENAME') {
    if (verb === 'RENAME') cursor.expect('TO');
    else if (!cursor.acceptPhrase('NAME', '=')) throw cursor.unexpected('NAME', '(');
    return [{ kind: 'rename', name: parseQuotedName(cursor, 'the new bundle name must be in quotes') }];
  }
  const isField = cursor.expectOneOf(['FIELD', 'RELATIONSHIP']) === 'FIELD';
  if (verb !== 'ADD') return [{ kind: isField ? 'removeField' : 'dropRelationship', name: parseName(cursor) }];
  if (isField) return [{ kind: 'addField', field: parseFieldDefinition(cursor) }];
  return [{ kind: 'addRelationship', relationship: parseAddedRelationship(cursor) }];
}

/** modification := `{` {ADD | MODIFY} quoted = [label ,] type , properties | `{` REMOVE quoted [= value, …] `}` */
function parseModification(cursor: Cursor): BundleChange {
  cursor.expect('{');
  const verb = parseModificationVerb(cursor);
  const name = parseFieldName(cursor);
  if (verb === 'REMOVE') {
    // These only fill the places that ADD and MODIFY use.
    if (cursor.accept('=')) cursor.list(parseValue);
    cursor.expect('}');
    return { kind: 'removeField', name };
  }
  cursor.expect('=');
  const second = parseLabel(cursor);
  expectAnotherPart(cursor, INCOMPLETE_MODIFICATION);
  let field: FieldDefinition;
  if (cursor.at('TRUE') || cursor.at('FALSE')) {
    field = parseProperties(cursor, name, resolveType(cursor, second), INCOMPLETE_MODIFICATION);
  } else {
    const type = parseType(cursor);
    expectAnotherPart(cursor, INCOMPLETE_MODIFICATION);
    field = parseProperties(cursor, checkFieldName(cursor, second), type, INCOMPLETE_MODIFICATION);
  }
  if (verb === 'MODIFY') return { kind: 'modifyField', name, field };
  if (field.name.text !== name.text) throw cursor.syntaxError('ADD must give the same field name twice', second.offset);
  return { kind: 'addField', field };
}

function parseModificationVerb(cursor: Cursor): (typeof MODIFICATIONS)[number] {
  const { kind, key, text } = cursor.token;
  if (kind === 'word' && !MODIFICATIONS.some((word) => word === key)) {
    const problem = `invalid modification type '${excerpt(text)}'. Valid types are: ${MODIFICATIONS.join(', ')}`;
    throw cursor.syntaxError(problem, cursor.offset, didYouMean(text, MODIFICATIONS));
  }
  return cursor.expectOneOf(MODIFICATIONS);
}
