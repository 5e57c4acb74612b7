/**
 * Changes one database's schema inside a transaction. Every change also writes the database's record, so two schema
 * changes conflict, and each can check names and dependencies against what it sees.
 */
import {
  allFieldsOf,
  type BundleRecord,
  type DatabaseObject,
  DOCUMENT_ID_FIELD_ID,
  type Field,
  type Index,
  isComputed,
  keySpace,
  prefixRange,
  resumable,
  type Schema,
} from '@syndrdb/model';
import { Pacer } from '@syndrdb/runtime';
import type { Name } from '@syndrdb/syndrql';
import { column } from '../expressions.ts';
import { alreadyExists, invalidAt, notFound } from '../located-error.ts';
import { refuseIfLocked, type StatementContext, schemaOf } from '../statement-context.ts';
import { DocumentLayout } from '../writing/document-layout.ts';
import { automaticIndexOn } from '../writing/foreign-key-check.ts';
import { uniqueViolation } from '../writing/violations.ts';
import { findDuplicate, tryIndex } from './document-queries.ts';

const NAME_LENGTH_MAX = 128;

export function checkNameLength(kind: string, name: Name): void {
  if (name.text === '') throw invalidAt(name, `invalid ${kind} name '': it cannot be empty`);
  if (name.text.length > NAME_LENGTH_MAX) {
    throw invalidAt(
      name,
      `invalid ${kind} name '${name.text.slice(0, 32)}…': it is longer than ${NAME_LENGTH_MAX} characters`,
    );
  }
}

/** `wanted`, or else `wanted_2`, `wanted_3`. */
export function freeName(wanted: string, taken: readonly { readonly name: string }[]): string {
  let name = wanted;
  for (let suffix = 2; taken.some((other) => other.name === name); suffix++) name = `${wanted}_${suffix}`;
  return name;
}

export function bundleNamed({ bundlesByName, viewsByName }: Schema, name: Name): BundleRecord {
  const bundle = bundlesByName.get(name.text);
  if (bundle) return bundle;
  if (viewsByName.has(name.text)) throw invalidAt(name, `'${name.text}' is a view, not a bundle`);
  throw notFound('bundle', name, bundlesByName.keys());
}

export class SchemaEditor {
  readonly context: StatementContext;

  constructor(context: StatementContext) {
    this.context = context;
    refuseIfLocked(this.schema);
  }

  get schema(): Schema {
    return schemaOf(this.context);
  }

  bundle(name: Name): BundleRecord {
    return bundleNamed(this.schema, name);
  }

  /** The bundle as it is after the changes so far. */
  latest({ id }: Pick<BundleRecord, 'id'>): BundleRecord {
    return this.schema.bundlesById.get(id) as BundleRecord;
  }

  /** Bundles and views share their names. */
  checkNewName(kind: 'bundle' | 'view', name: Name): void {
    checkNameLength(kind, name);
    if (!/^[\p{L}\p{N}_-]+$/u.test(name.text)) {
      throw invalidAt(
        name,
        `invalid ${kind} name '${name.text}': contains invalid characters`,
        'Use letters, digits, _ and -.',
      );
    }
    if (this.schema.bundlesByName.has(name.text)) throw alreadyExists('bundle', name);
    if (this.schema.viewsByName.has(name.text)) throw alreadyExists('view', name);
  }

  newObjectId(): number {
    const { database } = this.schema;
    this.context.transaction.changeCatalog([{ ...database, nextObjectId: database.nextObjectId + 1 }]);
    return database.nextObjectId;
  }

  newBundle(name: string, fields: readonly Field[], nextFieldId: number): BundleRecord {
    const { user, transaction } = this.context;
    return {
      kind: 'bundle',
      databaseId: this.schema.database.id,
      id: this.newObjectId(),
      name,
      createdBy: user,
      createdAtMs: transaction.nowMs,
      updatedAtMs: transaction.nowMs,
      fields,
      nextFieldId,
      indexes: [],
      triggers: [],
    };
  }

  put(record: DatabaseObject): void {
    this.context.transaction.changeCatalog([this.schema.database, record]);
  }

  remove(record: DatabaseObject): void {
    this.context.transaction.changeCatalog([this.schema.database], [record]);
    if (record.kind === 'bundle') for (const { id } of [record, ...record.indexes]) this.discardWrites(id);
  }

  discardWrites(objectId: number): void {
    this.context.transaction.writes.discard(prefixRange(keySpace(this.schema.database.id, objectId)));
  }

  /**
   * Stores a bundle's definition, with the automatic indexes that it needs, and checks existing documents against each
   * new index. `emptyField` is one that is known to be NULL everywhere.
   */
  async save(definition: BundleRecord, emptyField?: Field): Promise<BundleRecord> {
    const before = this.schema.bundlesById.get(definition.id)?.indexes ?? [];
    this.put({
      ...definition,
      indexes: this.#withAutomaticIndexes(definition),
      updatedAtMs: this.context.transaction.nowMs,
    });
    const bundle = this.latest(definition);
    for (const { id } of before) if (!bundle.indexes.some((index) => index.id === id)) this.discardWrites(id);
    for (const index of bundle.indexes.filter(({ id }) => !before.some((old) => old.id === id))) {
      const isOfEmptyField = emptyField && automaticIndexOn({ bundle, field: emptyField }) === index;
      await this.#indexOwnWrites(bundle, index);
      if (isComputed(index)) await tryIndex(this.context, bundle, index);
      const duplicate = index.unique && !isOfEmptyField ? await findDuplicate(this.context, bundle, index) : undefined;
      if (duplicate) throw uniqueViolation(bundle, index.columns, duplicate);
    }
    return bundle;
  }

  /** One for each unique field, and one for each other field that is the key of a relationship. */
  #withAutomaticIndexes(bundle: BundleRecord): Index[] {
    const indexes = bundle.indexes.filter(({ origin }) => !origin);
    for (const field of allFieldsOf(bundle).filter(({ id }) => id !== DOCUMENT_ID_FIELD_ID)) {
      const isEnd = ({ bundleId, fieldId }: { bundleId: number; fieldId: number }): boolean =>
        bundleId === bundle.id && fieldId === field.id;
      const relationships = this.schema.relationships.filter(({ parent, child }) => isEnd(parent) || isEnd(child));
      if (!field.unique && relationships.length === 0) continue;
      const unique = field.unique || relationships.some(({ type, child }) => type === '1to1' && isEnd(child));
      const origin = field.unique ? 'uniqueField' : 'relationship';
      const existing = automaticIndexOn({ bundle, field });
      indexes.push({
        id: existing?.unique === unique ? existing.id : this.newObjectId(),
        name: freeName(`${bundle.name}_${field.name}_${field.unique ? 'unique' : 'fk'}_idx`, indexes),
        method: 'btree',
        unique,
        columns: [{ expression: column(field.id, field.type), descending: false }],
        includedFieldIds: [],
        origin,
      });
    }
    return indexes.sort((left, right) => left.id - right.id);
  }

  async #indexOwnWrites(bundle: BundleRecord, index: Index): Promise<void> {
    const { transaction, services, cancellation } = this.context;
    const layout = DocumentLayout.of(bundle);
    const pacer = new Pacer(services.host.clock, cancellation);
    for (const { key, bytes } of transaction.writes.overlayOfDocuments([prefixRange(layout.space)]).documents) {
      const values = layout.decode(key, bytes);
      const indexKey = await pacer.finish(resumable(() => layout.keyIn(index, values)));
      if (indexKey) transaction.writes.addEntry(indexKey, key);
      if (pacer.isDue()) await pacer.pause();
    }
  }
}
