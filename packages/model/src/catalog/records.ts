/** The records of the catalog. They are stored beside documents and change through the same transactions. */
import { CREATED_AT_FIELD_ID, DOCUMENT_ID_FIELD_ID, type StoredField, UPDATED_AT_FIELD_ID } from '../document.ts';
import { type Expression, slotsOf } from '../expression.ts';
import type { FieldType } from '../value.ts';
import type { RoleRecord, UserRecord } from './accounts.ts';
import type { MigrationRecord, RestorePointRecord } from './history.ts';

export const PRIMARY_DATABASE = 'primary';

export interface Field extends StoredField {
  readonly name: string;
  readonly required: boolean;
  readonly unique: boolean;
  /** SyndrQL text, evaluated for each document that omits the field. */
  readonly default?: string;
}

export interface IndexColumn {
  /** Its column slots are field ids. */
  readonly expression: Expression;
  readonly descending: boolean;
}

/** What an index holds never changes: a different definition gets a new id. */
export interface Index {
  readonly id: number;
  readonly name: string;
  /** As the user asked for it. One ordered structure serves them all. */
  readonly method: 'hash' | 'btree' | 'brin';
  readonly unique: boolean;
  readonly columns: readonly IndexColumn[];
  /** Only documents for which this is true have an entry. */
  readonly where?: Expression;
  readonly includedFieldIds: readonly number[];
  /** What made it, unless CREATE INDEX did. */
  readonly origin?: 'uniqueField' | 'relationship';
  /** The CREATE INDEX statement, kept where it has expressions, so that undoing a DROP can make it again. */
  readonly definition?: StoredText;
}

/**
 * What the names in stored SyndrQL text meant when it was written. The text is bound through these, so renaming a
 * bundle or a field, or adding one, never changes its meaning.
 */
export interface NameBinding {
  readonly name: string;
  /** A bundle's or a view's. */
  readonly id: number;
  readonly fields: readonly { readonly name: string; readonly id: number; readonly isUsed: boolean }[];
}

export interface StoredText {
  readonly text: string;
  readonly bindings: readonly NameBinding[];
}

export type TriggerEvent = 'insert' | 'update' | 'delete';

export interface Trigger {
  readonly name: string;
  readonly timing: 'before' | 'after';
  readonly events: readonly TriggerEvent[];
  readonly level: 'document' | 'statement';
  readonly priority: number;
  readonly enabled: boolean;
  readonly createdBy: string;
  /** The whole CREATE TRIGGER statement. */
  readonly definition: StoredText;
}

export interface BundleRecord {
  readonly kind: 'bundle';
  readonly databaseId: number;
  readonly id: number;
  readonly name: string;
  readonly createdBy: string;
  readonly createdAtMs: number;
  readonly updatedAtMs: number;
  /** The user's fields; see `allFieldsOf`. */
  readonly fields: readonly Field[];
  readonly nextFieldId: number;
  readonly indexes: readonly Index[];
  readonly triggers: readonly Trigger[];
  /** Set when the bundle holds the rows of this materialized view, and so has no name of its own. */
  readonly viewId?: number;
}

export interface ViewRecord {
  readonly kind: 'view';
  readonly databaseId: number;
  readonly id: number;
  readonly name: string;
  readonly createdBy: string;
  readonly createdAtMs: number;
  readonly columnNames: readonly string[];
  readonly query: StoredText;
  readonly materialized?: { readonly bundleId: number; readonly refreshedAtMs: number };
}

export type RelationshipType = '0toMany' | '1toMany' | '1to1' | 'ManyToMany';

export interface RelationshipEnd {
  readonly bundleId: number;
  readonly fieldId: number;
}

export interface RelationshipRecord {
  readonly kind: 'relationship';
  readonly databaseId: number;
  readonly id: number;
  readonly name: string;
  readonly type: RelationshipType;
  readonly parent: RelationshipEnd;
  readonly child: RelationshipEnd;
}

/** Every schema change in a database reads and writes this record, so that two of them never interleave. */
export interface DatabaseRecord {
  readonly kind: 'database';
  readonly id: number;
  readonly name: string;
  readonly createdAtMs: number;
  /** Bundles, indexes, views and relationships draw from one sequence, which starts at 1 and never reuses an id. */
  readonly nextObjectId: number;
  /** Set while it is read-only. */
  readonly lock?: { readonly reason?: string; readonly comment?: string };
  /** Set while a restore is loading it, to the id of the service that does so. Until then it has no name. */
  readonly loadedBy?: string;
}

/** Read and written by every statement that adds or removes a database. */
export interface ServerRecord {
  readonly kind: 'server';
  readonly nextDatabaseId: number;
}

export interface PartitionPlacement {
  /** The storage nodes that hold the whole partition and answer for it. */
  readonly holders: readonly string[];
  /** The storage nodes that are copying it. */
  readonly receivers: readonly string[];
}

export interface PlacementRecord {
  readonly kind: 'placement';
  /** Indexed by partition. */
  readonly partitions: readonly PartitionPlacement[];
  /** Nodes that are to hold nothing. */
  readonly drained: readonly string[];
}

export type DatabaseObject = BundleRecord | ViewRecord | RelationshipRecord;
export type DatabasePart = DatabaseRecord | DatabaseObject | MigrationRecord;
export type CatalogRecord =
  ServerRecord | PlacementRecord | UserRecord | RoleRecord | RestorePointRecord | DatabasePart;

function systemField(id: number, name: string, type: FieldType): Field {
  return { id, name, type, required: true, unique: id === DOCUMENT_ID_FIELD_ID, absentValue: null };
}

export const DOCUMENT_ID_FIELD = systemField(DOCUMENT_ID_FIELD_ID, 'DocumentID', 'string');
export const CREATED_AT_FIELD = systemField(CREATED_AT_FIELD_ID, 'CreatedAt', 'datetime');
export const UPDATED_AT_FIELD = systemField(UPDATED_AT_FIELD_ID, 'UpdatedAt', 'datetime');

/** The fields of a whole document, in the order of `SELECT *`. */
export function allFieldsOf(bundle: BundleRecord): readonly Field[] {
  return [DOCUMENT_ID_FIELD, ...bundle.fields, CREATED_AT_FIELD, UPDATED_AT_FIELD];
}

/** The fields that an index's columns and condition depend on. */
export function fieldsReadBy(bundle: BundleRecord, { columns, where }: Index): Field[] {
  const ids = where ? slotsOf(where) : new Set<number>();
  for (const { expression } of columns) slotsOf(expression, ids);
  return allFieldsOf(bundle).filter(({ id }) => ids.has(id));
}

/** Whether it has a condition or an expression, either of which may fail on a document. */
export function isComputed({ columns, where }: Index): boolean {
  return where !== undefined || columns.some(({ expression }) => expression.kind !== 'column');
}
