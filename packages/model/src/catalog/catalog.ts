/**
 * The catalog at one version, decoded and indexed. It is immutable, and a change shares every record and every database
 * that it does not touch: `===` on either means "unchanged", which is how cached plans are validated.
 */
import { ALL_PARTITIONS } from '../document-id.ts';
import { databaseIdOf, type Key, SERVER_DATABASE_ID } from '../key.ts';
import { Accounts } from './accounts.ts';
import { databaseRecordKey, decodeRecord, type Mutation, PLACEMENT_KEY, putRecord, SERVER_KEY } from './encoding.ts';
import type { MigrationRecord, RestorePointRecord } from './history.ts';
import {
  type BundleRecord,
  type CatalogRecord,
  type DatabasePart,
  type DatabaseRecord,
  type PlacementRecord,
  PRIMARY_DATABASE,
  type RelationshipRecord,
  type ServerRecord,
  type ViewRecord,
} from './records.ts';

interface Stored {
  readonly bytes: Buffer;
  readonly record: CatalogRecord;
}

type StoredByKey = ReadonlyMap<Key, Stored>;
type RecordOf<Kind> = CatalogRecord & { readonly kind: Kind };

function recordsOfKind<Kind extends CatalogRecord['kind']>(stored: StoredByKey, kind: Kind): RecordOf<Kind>[] {
  const keys = [...stored.keys()].sort();
  return keys.map((key) => stored.get(key)?.record).filter((record): record is RecordOf<Kind> => record?.kind === kind);
}

/** One database's part of the catalog. Lists are in order of creation. */
export class Schema {
  readonly database: DatabaseRecord;
  /** Those that hold materialized views included. */
  readonly bundlesById: ReadonlyMap<number, BundleRecord>;
  readonly bundlesByName: ReadonlyMap<string, BundleRecord>;
  readonly viewsByName: ReadonlyMap<string, ViewRecord>;
  readonly relationships: readonly RelationshipRecord[];
  /** In order of version. */
  readonly migrations: readonly MigrationRecord[];

  constructor(database: DatabaseRecord, stored: StoredByKey) {
    const bundles = recordsOfKind(stored, 'bundle');
    const named = bundles.filter((bundle) => bundle.viewId === undefined);
    this.database = database;
    this.bundlesById = new Map(bundles.map((bundle) => [bundle.id, bundle]));
    this.bundlesByName = new Map(named.map((bundle) => [bundle.name, bundle]));
    this.viewsByName = new Map(recordsOfKind(stored, 'view').map((view) => [view.name, view]));
    this.relationships = recordsOfKind(stored, 'relationship');
    this.migrations = recordsOfKind(stored, 'migration');
  }
}

/** Every record of a database. */
export function partsOf({ database, bundlesById, viewsByName, relationships, migrations }: Schema): DatabasePart[] {
  return [database, ...bundlesById.values(), ...viewsByName.values(), ...relationships, ...migrations];
}

export class Catalog {
  static readonly EMPTY = new Catalog(new Map(), new Map());

  /** By database id, those that a restore is still loading included. */
  readonly schemas: ReadonlyMap<number, Schema>;
  readonly #storedByDatabase: ReadonlyMap<number, StoredByKey>;
  readonly #schemasByName: ReadonlyMap<string, Schema>;
  #accounts?: Accounts;

  private constructor(storedByDatabase: ReadonlyMap<number, StoredByKey>, schemas: ReadonlyMap<number, Schema>) {
    this.#storedByDatabase = storedByDatabase;
    this.schemas = schemas;
    const published = [...schemas.values()].filter(({ database }) => database.loadedBy === undefined);
    this.#schemasByName = new Map(published.map((schema) => [schema.database.name, schema]));
  }

  get publishedSchemas(): Schema[] {
    return [...this.#schemasByName.values()];
  }

  get restorePoints(): RestorePointRecord[] {
    return recordsOfKind(this.#storedByDatabase.get(SERVER_DATABASE_ID) ?? new Map(), 'restorePoint');
  }

  get server(): ServerRecord {
    return this.record(SERVER_KEY) as ServerRecord;
  }

  get placement(): PlacementRecord {
    return this.record(PLACEMENT_KEY) as PlacementRecord;
  }

  get accounts(): Accounts {
    const stored = this.#storedByDatabase.get(SERVER_DATABASE_ID) ?? new Map();
    this.#accounts ??= new Accounts(recordsOfKind(stored, 'user'), recordsOfKind(stored, 'role'));
    return this.#accounts;
  }

  schemaNamed(name: string): Schema | undefined {
    return this.#schemasByName.get(name);
  }

  record(key: Key): CatalogRecord | undefined {
    return this.#storedByDatabase.get(databaseIdOf(key))?.get(key)?.record;
  }

  /** The mutations that make this catalog out of the empty one. */
  entries(): Mutation[] {
    return [...this.#storedByDatabase.values()].flatMap((stored) =>
      [...stored].map(([key, { bytes }]) => ({ key, value: bytes })),
    );
  }

  /** The catalog that holds exactly `entries`, sharing with this one whatever is the same. */
  replacedBy(entries: readonly Mutation[]): Catalog {
    const kept = new Set(entries.map(({ key }) => key));
    const removed = this.entries().filter(({ key }) => !kept.has(key));
    return this.with([...removed.map(({ key }) => ({ key, value: null })), ...entries]);
  }

  /** This catalog after `mutations`, whose keys are all catalog keys. */
  with(mutations: Iterable<Mutation>): Catalog {
    const changed = new Map<number, Map<Key, Stored>>();
    for (const { key, value } of mutations) {
      const databaseId = databaseIdOf(key);
      const before = changed.get(databaseId) ?? this.#storedByDatabase.get(databaseId);
      if (value && before?.get(key)?.bytes.equals(value)) continue;
      const stored = changed.get(databaseId) ?? new Map(before);
      changed.set(databaseId, stored);
      // The bytes are copied because they may be a slice of a whole log record.
      if (value) stored.set(key, { bytes: Buffer.from(value), record: decodeRecord(value) });
      else stored.delete(key);
    }
    if (changed.size === 0) return this;

    const storedByDatabase = new Map(this.#storedByDatabase);
    const schemas = new Map(this.schemas);
    for (const [databaseId, stored] of changed) {
      if (stored.size > 0) storedByDatabase.set(databaseId, stored);
      else storedByDatabase.delete(databaseId);
      const database = stored.get(databaseRecordKey(databaseId))?.record;
      if (database?.kind === 'database') schemas.set(databaseId, new Schema(database, stored));
      else schemas.delete(databaseId);
    }
    return new Catalog(storedByDatabase, schemas);
  }
}

/** The first commit of every log: the `primary` database, and the first placement. */
export function genesisMutations(nowMs: number, holdersOf: (partition: number) => readonly string[]): Mutation[] {
  const primaryId = SERVER_DATABASE_ID + 1;
  const partitions = ALL_PARTITIONS.map((partition) => ({ holders: holdersOf(partition), receivers: [] }));
  return [
    putRecord({ kind: 'server', nextDatabaseId: primaryId + 1 }),
    putRecord({ kind: 'placement', partitions, drained: [] }),
    putRecord({ kind: 'database', id: primaryId, name: PRIMARY_DATABASE, createdAtMs: nowMs, nextObjectId: 1 }),
  ];
}
