/** The statements that write documents, in SyndrQL's own spelling and in SQL's. */
import { countWork, mapInSteps } from '@syndrdb/model';
import type { Name } from '../syntax/expression.ts';
import type { SelectItem } from '../syntax/query.ts';
import type { Assignment, Delete, Insert, InsertSource, OnConflict, Targeted, Update } from '../syntax/write.ts';
import type { Cursor } from './cursor.ts';
import { parseAssignedValue, parseOptionalWhere } from './expression.ts';
import { parseAlias, parseBundleName, parseLabel, parseOptionalNames } from './names.ts';
import { isBare, parseQuery } from './query.ts';
import { parseSelectItem } from './query-clauses.ts';
import type { StatementParsers } from './statement-table.ts';

const WORK_PER_VALUE = 4;

export const WRITE_PARSERS: StatementParsers<Insert | Update | Delete> = {
  'ADD DOCUMENT TO': parseAddDocument,
  'BULK ADD DOCUMENTS TO': parseBulk,
  'BULK INSERT INTO': parseBulk,
  'INSERT INTO': parseInsert,
  'UPDATE DOCUMENTS IN': parseUpdateDocuments,
  UPDATE: parseUpdate,
  'DELETE DOCUMENTS FROM': parseDelete,
  'DELETE FROM': parseDelete,
};

/** assignment := label {= | :} assigned */
function parseAssignment(cursor: Cursor, likelyField?: string): Assignment {
  const { offset, text } = parseLabel(cursor);
  if (!cursor.accept('=') && !cursor.accept(':') && !cursor.accept('==')) throw cursor.unexpected('=');
  return { offset, field: text === likelyField ? likelyField : text, value: parseAssignedValue(cursor) };
}

/**
 * document := ( [`{` [assignment, …] `}`, …] )
 * Where its fields are those of the previous document it shares their names, so that a bulk load keeps each name once.
 */
function parseDocument(cursor: Cursor, previous: readonly Assignment[] = []): Assignment[] {
  cursor.expect('(');
  if (cursor.accept(')')) return [];
  cursor.expect('{');
  const assignments = cursor.loop<Assignment[]>(
    () => (cursor.at('}') ? [] : [parseAssignment(cursor, previous[0]?.field)]),
    (soFar) => {
      if (!cursor.accept(',')) {
        if (cursor.at('}') && cursor.peek().key !== ',') return undefined;
        cursor.closeList('}');
        cursor.expect(',');
        cursor.expect('{');
        if (cursor.at('}')) return soFar;
      }
      soFar.push(parseAssignment(cursor, previous[soFar.length]?.field));
      return soFar;
    },
  );
  cursor.expect('}');
  cursor.closeList(')');
  // A grown array keeps spare room, which adds up over a million documents.
  return assignments.slice();
}

/** WITH [VALUES] | VALUES */
function parseDocumentsIntroduction(cursor: Cursor): void {
  if (cursor.expectOneOf(['WITH', 'VALUES']) === 'WITH') cursor.accept('VALUES');
}

/** bundle WITH [VALUES] document */
function parseAddDocument(cursor: Cursor): Insert {
  const bundle = parseBundleName(cursor);
  parseDocumentsIntroduction(cursor);
  return finishInsert(cursor, 'add', bundle, { kind: 'documents', documents: [parseDocument(cursor)] });
}

/** bundle {WITH | VALUES} {( document, … ) | document, …} */
function parseBulk(cursor: Cursor): Insert {
  const bundle = parseBundleName(cursor);
  parseDocumentsIntroduction(cursor);
  let latest: readonly Assignment[] = [];
  const parseNext = (): readonly Assignment[] => {
    latest = parseDocument(cursor, latest);
    return latest;
  };
  const documents = cursor.peek().key === '{' ? cursor.list(parseNext) : cursor.parenthesizedList(parseNext);
  return finishInsert(cursor, 'bulk', bundle, { kind: 'documents', documents });
}

/** bundle {DEFAULT VALUES | [( label, … )] query} */
function parseInsert(cursor: Cursor): Insert {
  const bundle = parseBundleName(cursor);
  return finishInsert(cursor, 'insert', bundle, parseInsertSource(cursor));
}

function parseInsertSource(cursor: Cursor): InsertSource {
  if (cursor.acceptPhrase('DEFAULT', 'VALUES')) return { kind: 'documents', documents: [[]] };
  const next = cursor.peek().key;
  const opensQuery = ['(', 'SELECT', 'WITH'].includes(next) || (next === 'VALUES' && cursor.peek(2).key === '(');
  const fields = opensQuery ? undefined : parseOptionalNames(cursor);
  if (!['(', 'SELECT', 'WITH', 'VALUES'].includes(cursor.token.key)) cursor.expectOneOf(['VALUES', 'SELECT']);
  const query = parseQuery(cursor);
  if (fields === undefined || query.body.kind !== 'values' || !isBare(query)) return { kind: 'query', fields, query };
  const { rows, offset } = query.body;
  if (rows[0].length !== fields.length) {
    throw cursor.syntaxError(`INSERT names ${fields.length} field(s) but gives ${rows[0].length} value(s)`, offset);
  }
  const documents = mapInSteps(rows, 'documents', (row) => {
    countWork(WORK_PER_VALUE * row.length);
    return fields.map((field, index) => ({ offset: field.offset, field: field.text, value: row[index] }));
  });
  return { kind: 'documents', documents };
}

function finishInsert(cursor: Cursor, form: Insert['form'], bundle: Name, source: InsertSource): Insert {
  const onConflict = parseOnConflict(cursor);
  return { kind: 'insert', form, bundle, source, onConflict, returning: parseReturning(cursor) };
}

/** [ON CONFLICT [( label, … )] DO {NOTHING | UPDATE SET assignment, … [WHERE expression]}] */
function parseOnConflict(cursor: Cursor): OnConflict | undefined {
  const { offset } = cursor;
  if (!cursor.acceptPhrase('ON', 'CONFLICT')) return undefined;
  const fields = parseOptionalNames(cursor) ?? [];
  cursor.expect('DO');
  if (cursor.expectOneOf(['NOTHING', 'UPDATE']) === 'NOTHING') return { offset, fields };
  if (fields.length === 0) throw cursor.syntaxError('ON CONFLICT … DO UPDATE must name the unique fields', offset);
  cursor.expect('SET');
  return { offset, fields, update: { assignments: cursor.list(parseAssignment), where: parseOptionalWhere(cursor) } };
}

/** [RETURNING selectItem, …] */
function parseReturning(cursor: Cursor): SelectItem[] | undefined {
  return cursor.accept('RETURNING') ? cursor.list(parseSelectItem) : undefined;
}

/** [CONFIRMED] [WHERE expression [CONFIRMED]] [RETURNING …] */
function parseTargeting(cursor: Cursor): Omit<Targeted, 'bundle' | 'alias'> {
  const isConfirmedFirst = cursor.accept('CONFIRMED');
  const where = parseOptionalWhere(cursor);
  return { confirmed: isConfirmedFirst || cursor.accept('CONFIRMED'), where, returning: parseReturning(cursor) };
}

/** bundle alias ( assignment, … ) targeting */
function parseUpdateDocuments(cursor: Cursor): Update {
  const bundle = parseBundleName(cursor);
  const alias = parseAlias(cursor);
  const assignments = cursor.parenthesizedList(parseAssignment);
  return { kind: 'update', bundle, alias, assignments, ...parseTargeting(cursor) };
}

/** name alias SET assignment, … targeting */
export function parseUpdate(cursor: Cursor): Update {
  if (cursor.at('BUNDLE')) throw cursor.syntaxError('UPDATE BUNDLE changes the schema, which is not allowed here');
  const bundle = parseBundleName(cursor);
  const alias = parseAlias(cursor);
  cursor.expect('SET');
  return { kind: 'update', bundle, alias, assignments: cursor.list(parseAssignment), ...parseTargeting(cursor) };
}

/** bundle alias targeting */
function parseDelete(cursor: Cursor): Delete {
  return { kind: 'delete', bundle: parseBundleName(cursor), alias: parseAlias(cursor), ...parseTargeting(cursor) };
}
