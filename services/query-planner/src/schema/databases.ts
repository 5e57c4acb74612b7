/** CREATE DATABASE and DROP DATABASE. */
import { encodeUint32, PRIMARY_DATABASE, prefixRange } from '@syndrdb/model';
import type { CreateDatabase, DropDatabase, Name } from '@syndrdb/syndrql';
import { alreadyExists, invalidAt } from '../located-error.ts';
import { messageResult, type Result } from '../results/result.ts';
import { type StatementContext, schemaNamed } from '../statement-context.ts';
import { hasDocument } from './document-queries.ts';
import { checkNameLength } from './schema-editor.ts';

export function checkDatabaseName(name: Name): void {
  checkNameLength('database', name);
  if (!/^[A-Za-z][\w-]*$/.test(name.text)) {
    throw invalidAt(
      name,
      `invalid database name '${name.text}'`,
      'Start with a letter, and use only letters, digits, _ and -.',
    );
  }
}

export function createDatabase({ name, ifNotExists }: CreateDatabase, { transaction }: StatementContext): Result {
  checkDatabaseName(name);
  const details = { database_name: name.text };
  if (transaction.catalog.schemaNamed(name.text)) {
    if (ifNotExists) return messageResult(`Database '${name.text}' already exists`, details);
    throw alreadyExists('database', name);
  }
  const id = transaction.catalog.server.nextDatabaseId;
  transaction.changeCatalog([
    { kind: 'server', nextDatabaseId: id + 1 },
    { kind: 'database', id, name: name.text, createdAtMs: transaction.nowMs, nextObjectId: 1 },
  ]);
  return messageResult(`Database '${name.text}' created successfully`, details);
}

export async function dropDatabase(
  { name, ifExists, force }: DropDatabase,
  context: StatementContext,
): Promise<Result> {
  const { transaction } = context;
  if (name.text === PRIMARY_DATABASE) throw invalidAt(name, `database '${PRIMARY_DATABASE}' cannot be dropped`);
  if (ifExists && !transaction.catalog.schemaNamed(name.text))
    return messageResult(`Database '${name.text}' does not exist`);
  const { database, bundlesById, bundlesByName, viewsByName, relationships } = schemaNamed(context, name.text);
  for (const bundle of force ? [] : bundlesByName.values()) {
    if (await hasDocument(context, bundle)) {
      throw invalidAt(
        name,
        `database '${name.text}' holds documents, in bundle '${bundle.name}': add WITH FORCE to drop them too`,
      );
    }
  }
  transaction.changeCatalog(
    [transaction.catalog.server],
    [database, ...bundlesById.values(), ...viewsByName.values(), ...relationships],
  );
  transaction.writes.discard(prefixRange(encodeUint32(database.id)));
  return messageResult(`Database '${name.text}' dropped successfully`, { database_name: name.text });
}
