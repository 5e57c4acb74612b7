/** Creating, dropping and locking databases. */
import { encodeUint32, PRIMARY_DATABASE, partsOf, prefixRange } from '@syndrdb/model';
import type { CreateDatabase, DropDatabase, Name, StatementOf } from '@syndrdb/syndrql';
import { alreadyExists, invalidAt } from '../located-error.ts';
import { messageResult, type Result } from '../results/result.ts';
import { refuseIfLocked, type StatementContext, schemaNamed } from '../statement-context.ts';
import { hasDocument } from './document-queries.ts';
import { checkNameLength } from './schema-editor.ts';

const LOCK_TEXT_LENGTH_MAX = 500;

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
  const schema = schemaNamed(context, name);
  const { database, bundlesByName } = schema;
  refuseIfLocked(schema);
  for (const bundle of force ? [] : bundlesByName.values()) {
    if (await hasDocument(context, bundle)) {
      throw invalidAt(
        name,
        `database '${name.text}' holds documents, in bundle '${bundle.name}': add WITH FORCE to drop them too`,
      );
    }
  }
  transaction.changeCatalog([transaction.catalog.server], partsOf(schema));
  transaction.writes.discard(prefixRange(encodeUint32(database.id)));
  return messageResult(`Database '${name.text}' dropped successfully`, { database_name: name.text });
}

export function lockDatabase(
  { name, reason, comment }: StatementOf<'lockDatabase'>,
  context: StatementContext,
): Result {
  if ([reason, comment].some((text = '') => text.length > LOCK_TEXT_LENGTH_MAX))
    throw invalidAt(name, `a lock's reason and comment can each be at most ${LOCK_TEXT_LENGTH_MAX} characters long`);
  const { database, bundlesById } = schemaNamed(context, name);
  // Every writer depends on its bundle's record, so writing them all makes those that are under way conflict.
  context.transaction.changeCatalog([{ ...database, lock: { reason, comment } }, ...bundlesById.values()]);
  return messageResult(`Database '${name.text}' locked successfully`, { database_name: name.text });
}

export function unlockDatabase({ name }: StatementOf<'unlockDatabase'>, context: StatementContext): Result {
  const { database } = schemaNamed(context, name);
  const details = { database_name: name.text };
  if (!database.lock) return messageResult(`Database '${name.text}' is not locked`, details);
  context.transaction.changeCatalog([{ ...database, lock: undefined }]);
  return messageResult(`Database '${name.text}' unlocked successfully`, details);
}
