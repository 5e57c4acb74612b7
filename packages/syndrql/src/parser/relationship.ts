/** The two ways to spell a relationship: with a name and keywords, or as a list of five parts. */
import type { Name } from '../syntax/expression.ts';
import {
  type CreateRelationship,
  RELATIONSHIP_TYPES,
  type RelationshipDefinition,
  type RelationshipType,
} from '../syntax/schema.ts';
import { type Cursor, didYouMean, excerpt } from './cursor.ts';
import { isName, parseBundleName, parseIfNotExists, parseName } from './names.ts';

const LISTED_TYPES = RELATIONSHIP_TYPES.filter((type) => type !== '1to1');

/** [IF NOT EXISTS] named */
export function parseCreateRelationship(cursor: Cursor): CreateRelationship {
  return { kind: 'createRelationship', ifNotExists: parseIfNotExists(cursor), relationship: parseNamed(cursor) };
}

/** named | ( type , name , name , name , name ) */
export function parseAddedRelationship(cursor: Cursor): RelationshipDefinition {
  if (isName(cursor.token) && cursor.peek().key === 'FROM') return parseNamed(cursor);
  if (!cursor.accept('(')) throw cursor.syntaxError("expected '(' after RELATIONSHIP");
  const type = parseRelationshipType(cursor, LISTED_TYPES);
  const nextPart = (): Name => {
    cursor.expect(',');
    return parseName(cursor);
  };
  const ends = withDefaultFields(nextPart(), nextPart(), nextPart(), nextPart());
  cursor.expect(')');
  return { type, ...ends };
}

/** named := name FROM bundle [FIELD name] TO bundle [FIELD name] [TYPE type] */
function parseNamed(cursor: Cursor): CreateRelationship['relationship'] {
  const parseEnd = (keyword: string): [Name, Name] => {
    cursor.expect(keyword);
    const bundle = parseBundleName(cursor);
    return [bundle, cursor.accept('FIELD') ? parseName(cursor) : { offset: bundle.offset, text: '' }];
  };
  const name = parseName(cursor);
  const ends = withDefaultFields(...parseEnd('FROM'), ...parseEnd('TO'));
  return { name, type: cursor.accept('TYPE') ? parseRelationshipType(cursor, RELATIONSHIP_TYPES) : '0toMany', ...ends };
}

function withDefaultFields(
  sourceBundle: Name,
  sourceField: Name,
  destinationBundle: Name,
  destinationField: Name,
): Omit<RelationshipDefinition, 'name' | 'type'> {
  return {
    sourceBundle,
    sourceField: { ...sourceField, text: sourceField.text || 'DocumentID' },
    destinationBundle,
    destinationField: { ...destinationField, text: destinationField.text || `${sourceBundle.text}ID` },
  };
}

function parseRelationshipType(cursor: Cursor, allowed: readonly RelationshipType[]): RelationshipType {
  const { text, offset } = parseName(cursor);
  const type = allowed.find((each) => each.toLowerCase() === text.toLowerCase());
  if (type !== undefined) return type;
  const message = `invalid relationship type '${excerpt(text)}'. Valid types are: ${allowed.join(', ')}`;
  const hint = text.toLowerCase() === '1to1' ? 'Use CREATE RELATIONSHIP for 1to1.' : didYouMean(text, allowed);
  throw cursor.error('ERR_INVALID_STATEMENT', message, offset, hint);
}
