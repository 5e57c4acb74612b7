/** Replies as trees that keep the order of their keys, which plain objects do not when a key is a number. */
import type { Queryable } from '@syndrdb/client';
import { type FieldType, isJsonArray, isJsonObject, type Json, type JsonObject, parseJson } from '@syndrdb/model';
import { quoted } from '@syndrdb/syndrql';

/** Yields lists of rows, or else one result that is not a list. */
export async function* resultsOf(db: Queryable, command: string): AsyncIterable<Json> {
  for await (const text of db.streamJson(command)) {
    const piece = parseJson(text);
    if (piece === undefined) throw new Error('the reply is nested too deeply to show');
    yield isJsonObject(piece) ? (piece.get('Result') ?? piece) : piece;
  }
}

export function rowsIn(result: Json): JsonObject[] {
  return (isJsonArray(result) ? result : [result]).map((row) => (isJsonObject(row) ? row : new Map([['value', row]])));
}

export function memberAt(json: Json | undefined, ...path: string[]): Json | undefined {
  return path.reduce((inner, key) => (isJsonObject(inner) ? inner.get(key) : undefined), json);
}

export function valuesOf(json: Json | undefined): Json[] {
  return isJsonObject(json) ? [...json.values()] : [];
}

export async function describeBundle(db: Queryable, name: string): Promise<Json> {
  let description: Json = null;
  for await (description of resultsOf(db, `SHOW BUNDLE ${quoted(name, '"')}`));
  return description;
}

export function fieldDefinitionsIn(bundle: Json): Json[] {
  return valuesOf(memberAt(bundle, 'DocumentStructure', 'FieldDefinitions'));
}

/** Those that every bundle has included, in the order of `SELECT *`. */
export function fieldTypesIn(bundle: Json): Map<string, FieldType> {
  const own = fieldDefinitionsIn(bundle).map(
    (field) => [String(memberAt(field, 'Name')), String(memberAt(field, 'Type')).toLowerCase() as FieldType] as const,
  );
  return new Map([['DocumentID', 'string'], ...own, ['CreatedAt', 'datetime'], ['UpdatedAt', 'datetime']]);
}
