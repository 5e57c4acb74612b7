/** The table of schema statements, with the parsers that are too short for a file of their own. */
import type { CreateDatabase, CreateView, SchemaStatement, SwitchTrigger } from '../syntax/schema.ts';
import { parseCreateBundle, parseUpdateBundle } from './bundle.ts';
import { CREATE_INDEX_PARSERS } from './create-index.ts';
import type { Cursor } from './cursor.ts';
import {
  parseForce,
  parseIfNotExists,
  parseName,
  parseOptionalBundle,
  parseOptionalNames,
  parseQuotedName,
  parseRemoval,
} from './names.ts';
import { parseQuery } from './query.ts';
import { parseCreateRelationship } from './relationship.ts';
import type { StatementParsers } from './statement-table.ts';
import { parseCreateTrigger, parseTriggerBundle } from './trigger.ts';

export const SCHEMA_PARSERS: StatementParsers<SchemaStatement> = {
  'CREATE DATABASE': parseCreateDatabase,
  'DROP DATABASE': (cursor) => ({ kind: 'dropDatabase', ...parseRemoval(cursor), force: parseForce(cursor) }),
  'CREATE BUNDLE': parseCreateBundle,
  'UPDATE BUNDLE': parseUpdateBundle,
  'DROP BUNDLE': (cursor) => ({ kind: 'dropBundle', ...parseRemoval(cursor), force: parseForce(cursor) }),
  'CREATE RELATIONSHIP': parseCreateRelationship,
  'ADD RELATIONSHIP': parseCreateRelationship,
  'DROP RELATIONSHIP': (cursor) => ({
    kind: 'dropRelationship',
    ...parseRemoval(cursor),
    bundle: parseOptionalBundle(cursor),
  }),
  ...CREATE_INDEX_PARSERS,
  'DROP INDEX': (cursor) => ({ kind: 'dropIndex', ...parseRemoval(cursor), bundle: parseOptionalBundle(cursor) }),
  'CREATE VIEW': (cursor) => parseCreateView(cursor, false),
  'CREATE MATERIALIZED VIEW': (cursor) => parseCreateView(cursor, true),
  'REFRESH MATERIALIZED VIEW': (cursor) => ({ kind: 'refreshView', name: parseName(cursor) }),
  'DROP VIEW': (cursor) => ({ kind: 'dropView', ...parseRemoval(cursor), materialized: false }),
  'DROP MATERIALIZED VIEW': (cursor) => ({ kind: 'dropView', ...parseRemoval(cursor), materialized: true }),
  'CREATE TRIGGER': parseCreateTrigger,
  'DROP TRIGGER': (cursor) => ({ kind: 'dropTrigger', ...parseRemoval(cursor), bundle: parseTriggerBundle(cursor) }),
  'ENABLE TRIGGER': (cursor) => parseSwitchTrigger(cursor, true),
  'DISABLE TRIGGER': (cursor) => parseSwitchTrigger(cursor, false),
};

/** [IF NOT EXISTS] quoted */
function parseCreateDatabase(cursor: Cursor): CreateDatabase {
  const ifNotExists = parseIfNotExists(cursor);
  const name = parseQuotedName(cursor, 'invalid syntax, quotes required: CREATE DATABASE "database_name"');
  return { kind: 'createDatabase', name, ifNotExists };
}

/** [IF NOT EXISTS] name [( label, … )] AS query */
function parseCreateView(cursor: Cursor, materialized: boolean): CreateView {
  const ifNotExists = parseIfNotExists(cursor);
  const name = parseName(cursor);
  const columns = parseOptionalNames(cursor);
  cursor.expect('AS');
  return { kind: 'createView', name, ifNotExists, materialized, columns, query: parseQuery(cursor) };
}

/** name ON bundle */
function parseSwitchTrigger(cursor: Cursor, enabled: boolean): SwitchTrigger {
  return { kind: 'switchTrigger', name: parseName(cursor), bundle: parseTriggerBundle(cursor), enabled };
}
