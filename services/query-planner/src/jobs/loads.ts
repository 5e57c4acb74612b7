/** A restore loads a database that has no name, in many commits, and then gives it its name in one. */
import {
  BUILT_IN_ROLES,
  CATALOG_OBJECT_ID,
  type Catalog,
  databaseIdOf,
  databaseRecordKey,
  type Grant,
  keySpace,
  type Mutation,
  partsOf,
  type Schema,
} from '@syndrdb/model';
import { DatabaseError, type Load, type Publication } from '@syndrdb/protocol';
import type { Account } from '../access/account-editor.ts';
import { namesOfScope } from '../access/rights.ts';
import type { Transaction } from '../transaction/transaction.ts';

function loading(catalog: Catalog, databaseId: number): Schema {
  const schema = catalog.schemas.get(databaseId);
  if (schema?.database.loadedBy !== undefined) return schema;
  throw new DatabaseError('ERR_UNAVAILABLE', 'the restore was taken for abandoned, and what it had loaded was dropped');
}

export function beginLoad(loadedBy: string, transaction: Transaction): number {
  const id = transaction.catalog.server.nextDatabaseId;
  transaction.changeCatalog([
    { kind: 'server', nextDatabaseId: id + 1 },
    { kind: 'database', id, name: '', createdAtMs: transaction.nowMs, nextObjectId: 1, loadedBy },
  ]);
  return id;
}

export function load(databaseId: number, mutations: readonly Mutation[], transaction: Transaction): void {
  loading(transaction.catalog, databaseId);
  const ownKey = databaseRecordKey(databaseId);
  if (mutations.some(({ key }) => databaseIdOf(key) !== databaseId || key === ownKey))
    throw new Error('a restore tried to write outside its database');
  transaction.reads.addKey(ownKey);
  transaction.writeVerbatim(mutations);
}

/** Rights on the database that is replaced pass to the new one, and those on a bundle to its namesake. */
function withGrantsMoved(catalog: Catalog, from: Schema, to: Schema): Account[] {
  const isOnOld = ({ databaseId }: Grant): boolean => databaseId === from.database.id;
  const move = (grant: Grant): Grant[] => {
    if (!isOnOld(grant)) return [grant];
    if (grant.objectId === undefined) return [{ ...grant, databaseId: to.database.id }];
    const name = namesOfScope(catalog, grant)?.bundle ?? '';
    const namesake = to.bundlesByName.get(name) ?? to.viewsByName.get(name);
    return namesake ? [{ ...grant, databaseId: to.database.id, objectId: namesake.id }] : [];
  };
  const { users, roles } = catalog.accounts;
  return [...users.values(), ...[...roles.values()].filter((role) => !BUILT_IN_ROLES.includes(role))]
    .filter(({ grants }) => grants.some(isOnOld))
    .map((account) => ({ ...account, grants: account.grants.flatMap(move) }));
}

export function publishLoad({ databaseId, name, nextObjectId, replaces }: Publication, transaction: Transaction): void {
  const { catalog } = transaction;
  const [loaded, existing] = [loading(catalog, databaseId), catalog.schemaNamed(name)];
  if (existing && !replaces) throw new DatabaseError('ERR_ALREADY_EXISTS', `database '${name}' already exists`);
  const database = { ...loaded.database, name, nextObjectId, loadedBy: undefined, lock: { reason: 'it was restored' } };
  transaction.changeCatalog(
    [catalog.server, database, ...(existing ? withGrantsMoved(catalog, existing, loaded) : [])],
    existing ? partsOf(existing) : [],
  );
}

export function loadsIn({ schemas }: Catalog): Load[] {
  return [...schemas.values()].flatMap(({ database: { id, loadedBy } }) =>
    loadedBy === undefined ? [] : { databaseId: id, loadedBy },
  );
}

export function dropLoad(databaseId: number, transaction: Transaction): void {
  const schema = transaction.catalog.schemas.get(databaseId);
  if (schema?.database.loadedBy === undefined) return;
  transaction.changeCatalog([], partsOf(schema));
  // A batch that lands first may add a bundle.
  transaction.reads.addSpace(keySpace(databaseId, CATALOG_OBJECT_ID));
}
