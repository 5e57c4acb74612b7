/**
 * One statement's writes to one bundle. For each document: BEFORE triggers, its own checks, then the write. At the end
 * of the statement: unique and foreign keys, all in a few requests, and then AFTER triggers.
 */
import { indexedValueOf, rowOfValues } from '@syndrdb/execution';
import {
  type BundleRecord,
  CREATED_AT_FIELD_ID,
  convertExactly,
  DOCUMENT_ID_FIELD,
  DOCUMENT_ID_FIELD_ID,
  type DocumentValues,
  encodeDocument,
  type Field,
  type Index,
  isDocumentId,
  type Key,
  resumable,
  startResumable,
  Unfinished,
  UPDATED_AT_FIELD_ID,
  type Value,
  type ValueType,
} from '@syndrdb/model';
import { DatabaseError, limitExceeded } from '@syndrdb/protocol';
import { MEBIBYTE, Pacer } from '@syndrdb/runtime';
import { describeValue, showValue } from '../binder/arguments.ts';
import { cannotStore } from '../binder/write.ts';
import { column } from '../expressions.ts';
import { refuseIfLocked, type StatementContext, schemaOf } from '../statement-context.ts';
import { fireAfter, fireBefore, triggersOf } from '../triggers/firing.ts';
import { DocumentLayout } from './document-layout.ts';
import { ForeignKeyCheck } from './foreign-key-check.ts';
import { KeyProbe } from './key-probe.ts';
import { requiredViolation, uniqueViolation } from './violations.ts';

/** An insert has no `before`, and a delete no `after`. */
export interface Change {
  readonly before?: DocumentValues;
  readonly after?: DocumentValues;
  /** Set on an insert whose id the server made up, and which so cannot exist already. */
  readonly hasFreshId?: boolean;
}

interface IndexKeys {
  readonly oldIndexKeys: Key[];
  readonly newIndexKeys: Key[];
  /** Those that the document newly takes in unique indexes. */
  readonly claimed: [Index, Key][];
}

const ID_COLUMNS = [{ expression: column(DOCUMENT_ID_FIELD.id, 'string'), descending: false }];

export function storable(field: Field, value: Value, type: ValueType): Value {
  const converted = convertExactly(value, type, field.type);
  if (converted !== undefined) return converted;
  throw new DatabaseError('ERR_TYPE_MISMATCH', `type mismatch: ${cannotStore(field)(describeValue(value, type))}`);
}

/** It may use `inSteps`. */
export function indexedValues(index: Index, values: Readonly<DocumentValues>): Value[] {
  return index.columns.map((_, position) => indexedValueOf(index, position, rowOfValues(values), values));
}

export class BundleWriter {
  readonly layout: DocumentLayout;
  readonly #context: StatementContext;
  readonly #pacer: Pacer;
  readonly #hasTriggers: boolean;
  readonly #foreignKeys: readonly ForeignKeyCheck[];
  /** Keys that written documents have newly taken in each unique index; under undefined, ids that a client gave. */
  readonly #claimedKeys = new Map<Index | undefined, Set<Key>>();
  /** Kept only for AFTER triggers. */
  readonly #changes: Change[] = [];
  #count = 0;

  constructor(context: StatementContext, bundle: BundleRecord) {
    const schema = schemaOf(context);
    refuseIfLocked(schema);
    this.layout = DocumentLayout.of(bundle);
    this.#context = context;
    this.#pacer = new Pacer(context.services.host.clock, context.cancellation);
    this.#hasTriggers = triggersOf(context, bundle).length > 0;
    this.#foreignKeys = schema.relationships
      .filter(
        ({ type, parent, child }) => type !== 'ManyToMany' && [parent.bundleId, child.bundleId].includes(bundle.id),
      )
      .map((relationship) => new ForeignKeyCheck(context, relationship));
    context.transaction.dependOn(bundle);
  }

  get count(): number {
    return this.#count;
  }

  /** Fills in the fields that the server keeps, where `values` lacks them. */
  insertion(values: DocumentValues): Change {
    const { transaction, services } = this.#context;
    const givenId = values[DOCUMENT_ID_FIELD_ID] as string | null | undefined;
    const id = givenId?.toLowerCase() ?? services.newDocumentId();
    if (typeof givenId === 'string' && !isDocumentId(id)) {
      throw new DatabaseError(
        'ERR_TYPE_MISMATCH',
        `type mismatch: a DocumentID must be a UUID, not ${showValue(givenId, 'string')}`,
      );
    }
    values[DOCUMENT_ID_FIELD_ID] = id;
    values[CREATED_AT_FIELD_ID] ??= transaction.nowMs;
    values[UPDATED_AT_FIELD_ID] ??= values[CREATED_AT_FIELD_ID];
    return { after: values, hasFreshId: typeof givenId !== 'string' };
  }

  /** `assigned` has the new values, by field id, and holes for the rest. */
  update(before: DocumentValues, assigned: Readonly<DocumentValues>): Change {
    const after = Object.assign(before.slice(), assigned);
    after[UPDATED_AT_FIELD_ID] = this.#context.transaction.nowMs;
    return { before, after };
  }

  /** Returns the changes as they were made, without those whose document a trigger had deleted. */
  async write(changes: readonly Change[]): Promise<Change[]> {
    const made: Change[] = [];
    for (const planned of changes) {
      if (this.#pacer.isDue()) await this.#pacer.pause();
      const change = this.#hasTriggers ? await this.#afterTriggersHaveRun(planned) : planned;
      if (!change) continue;
      const bytes = change.after ? this.#encode(change.after) : null;
      const keys = startResumable(() => this.#indexKeysOf(change));
      this.#store(change, bytes, keys instanceof Unfinished ? await this.#pacer.finish(keys.steps) : keys);
      this.#context.observer?.noteChange(this.layout.bundle, change);
      made.push(change);
      if (this.#hasTriggers) this.#changes.push(change);
    }
    this.#count += made.length;
    return made;
  }

  async finish(): Promise<void> {
    for (const [index, keys] of this.#claimedKeys) await this.#verifyUnique(index, keys);
    for (const check of this.#foreignKeys) await check.verify();
    this.#context.services.statistics.noteWrites(this.layout.bundle, this.#count);
    if (this.#changes.length > 0) await fireAfter(this.#context, this.layout.bundle, this.#changes);
  }

  async #afterTriggersHaveRun(planned: Change): Promise<Change | undefined> {
    const change = this.#rebased(planned);
    if (change) await fireBefore(this.#context, this.layout.bundle, change);
    return change && this.#rebased(change);
  }

  /** A trigger may have written the document since the statement read it; then only what the change alters is kept. */
  #rebased(change: Change): Change | undefined {
    const { before, after } = change;
    if (!before) return change;
    const key = this.layout.keyOf(before);
    const bytes = this.#context.transaction.writes.document(key);
    if (!bytes) return bytes === null ? undefined : change;
    const current = this.layout.decode(key, bytes);
    const clash = this.layout.bundle.fields.find(
      ({ id }) => after && current[id] !== before[id] && after[id] !== before[id],
    );
    if (clash) {
      const message = `field '${clash.name}' of a document to be updated was already changed by a trigger of this statement`;
      throw new DatabaseError('ERR_TRIGGER', message, { hint: 'Use an AFTER trigger to change other documents.' });
    }
    return { before: current, after: after?.map((value, id) => (value === before[id] ? current[id] : value)) };
  }

  #encode(values: DocumentValues): Buffer {
    const { bundle, fields } = this.layout;
    for (const field of fields) if (field.required && values[field.id] === null) throw requiredViolation(bundle, field);
    const bytes = encodeDocument(fields, values);
    const { maxDocumentSizeMB } = this.#context.services.settings;
    if (bytes.length > maxDocumentSizeMB * MEBIBYTE)
      throw limitExceeded('the document is too large', 'maxDocumentSizeMB', maxDocumentSizeMB);
    return bytes;
  }

  #indexKeysOf({ before, after }: Change): IndexKeys {
    const { layout } = this;
    const keys: IndexKeys = { oldIndexKeys: [], newIndexKeys: [], claimed: [] };
    for (const index of layout.bundle.indexes) {
      const oldKey = before && layout.storedKeyIn(index, before);
      const newKey = after && (oldKey === null ? layout.storedKeyIn(index, after) : layout.keyIn(index, after));
      if (oldKey) keys.oldIndexKeys.push(oldKey);
      if (!after || !newKey) continue;
      keys.newIndexKeys.push(newKey);
      if (index.unique && newKey !== oldKey && !indexedValues(index, after).includes(null))
        keys.claimed.push([index, newKey]);
    }
    return keys;
  }

  #store(
    { before, after, hasFreshId }: Change,
    bytes: Buffer | null,
    { oldIndexKeys, newIndexKeys, claimed }: IndexKeys,
  ): void {
    const { layout } = this;
    const { transaction } = this.#context;
    const key = layout.keyOf(before ?? after ?? []);
    if (!hasFreshId) transaction.reads.addKey(key);
    if (after && !before && !hasFreshId) {
      const own = transaction.writes.document(key);
      if (own) throw this.#violation(undefined, after);
      if (own === undefined) this.#claim(undefined, key);
    }
    for (const [index, claimedKey] of claimed) this.#claim(index, claimedKey);
    transaction.write({ key, bytes, oldIndexKeys: before && oldIndexKeys, newIndexKeys });
    for (const check of this.#foreignKeys) check.note(layout.bundle.id, before, after);
  }

  #claim(index: Index | undefined, key: Key): void {
    this.#claimedKeys.set(index, (this.#claimedKeys.get(index) ?? new Set<Key>()).add(key));
  }

  #violation(index: Index | undefined, values: Readonly<DocumentValues>): DatabaseError {
    const key = index ? indexedValues(index, values) : [values[DOCUMENT_ID_FIELD_ID]];
    return uniqueViolation(this.layout.bundle, index?.columns ?? ID_COLUMNS, key);
  }

  async #verifyUnique(index: Index | undefined, keys: Set<Key>): Promise<void> {
    const probe = new KeyProbe(this.#context, this.layout, index);
    for (const key of keys) {
      const [holder, rival] = probe.own(key);
      if (rival) await this.#refuse(index, this.layout.decode(rival.key, rival.bytes));
      if (!holder) keys.delete(key);
      if (this.#pacer.isDue()) await this.#pacer.pause();
    }
    for await (const values of probe.stored(keys)) await this.#refuse(index, values);
  }

  async #refuse(index: Index | undefined, values: Readonly<DocumentValues>): Promise<never> {
    throw await this.#pacer.finish(resumable(() => this.#violation(index, values)));
  }
}
