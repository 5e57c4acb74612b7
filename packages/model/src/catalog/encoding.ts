/** Where a catalog record is stored, and how: as JSON, with an integer beyond 53 bits written `{"$int": "digits"}`. */
import { CATALOG_OBJECT_ID, encodeKeyValue, encodeUint32, type Key, keySpace, SERVER_DATABASE_ID } from '../key.ts';
import type { CatalogRecord } from './records.ts';

/** A key's new value; null deletes it. */
export interface Mutation {
  readonly key: Key;
  readonly value: Buffer | null;
}

const SERVER_SPACE = keySpace(SERVER_DATABASE_ID, CATALOG_OBJECT_ID);

export const SERVER_KEY: Key = `${SERVER_SPACE}server`;
export const PLACEMENT_KEY: Key = `${SERVER_SPACE}placement`;

export function databaseRecordKey(databaseId: number): Key {
  return `${keySpace(databaseId, CATALOG_OBJECT_ID)}database`;
}

/** For a bundle this is its schema key, which every statement that writes the bundle counts as read. */
export function objectRecordKey(databaseId: number, objectId: number): Key {
  return `${keySpace(databaseId, CATALOG_OBJECT_ID)}object${encodeUint32(objectId)}`;
}

export function recordKey(record: CatalogRecord): Key {
  switch (record.kind) {
    case 'server':
      return SERVER_KEY;
    case 'placement':
      return PLACEMENT_KEY;
    case 'user':
    case 'role':
    case 'restorePoint':
      return `${SERVER_SPACE}${record.kind} ${Buffer.from(record.name).toString('latin1')}`;
    case 'database':
      return databaseRecordKey(record.id);
    case 'migration':
      return `${keySpace(record.databaseId, CATALOG_OBJECT_ID)}migration${encodeKeyValue(record.version, 'int')}`;
    default:
      return objectRecordKey(record.databaseId, record.id);
  }
}

export function putRecord(record: CatalogRecord): Mutation {
  const text = JSON.stringify(record, (_, value: unknown) =>
    typeof value === 'bigint' ? { $int: String(value) } : value,
  );
  return { key: recordKey(record), value: Buffer.from(text) };
}

export function deleteRecord(record: CatalogRecord): Mutation {
  return { key: recordKey(record), value: null };
}

export function decodeRecord(bytes: Buffer): CatalogRecord {
  return JSON.parse(bytes.toString(), (_, value: { $int?: string } | null) =>
    value?.$int === undefined ? value : BigInt(value.$int),
  );
}
