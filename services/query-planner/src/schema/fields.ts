/**
 * Adding, changing and removing fields. Documents go by field id, so these change only the catalog; the exceptions are
 * a new type, and a default that differs for each document, which rewrite every document.
 */
import { evaluateInSteps, isDeterministic, NO_ROW } from '@syndrdb/execution';
import {
  allFieldsOf,
  type BundleRecord,
  convertExactly,
  type DocumentValues,
  encodeDocument,
  FIRST_USER_FIELD_ID,
  type Field,
  type Index,
  prefixRange,
  slotsOf,
  type Value,
} from '@syndrdb/model';
import { limitExceeded } from '@syndrdb/protocol';
import { Pacer } from '@syndrdb/runtime';
import { type FieldDefinition, type Name, printExpression } from '@syndrdb/syndrql';
import { Names, underCurrentNames } from '../binder/names.ts';
import { Unit } from '../binder/unit.ts';
import { bindDefault } from '../binder/write.ts';
import { column } from '../expressions.ts';
import { alreadyExists, invalidAt } from '../located-error.ts';
import { Reader } from '../reading/reader.ts';
import { storable } from '../writing/bundle-writer.ts';
import { DocumentLayout } from '../writing/document-layout.ts';
import { requiredViolation } from '../writing/violations.ts';
import { refuseIfBroken, refuseIfUsed } from './dependents.ts';
import { hasDocument } from './document-queries.ts';
import { checkNameLength, type SchemaEditor } from './schema-editor.ts';

interface DefinedField {
  readonly field: Field;
  readonly defaultValue: () => Promise<Value>;
  readonly isDefaultVolatile: boolean;
}

/** Its `absentValue` is NULL. The default is tried once, so that a wrong one fails now and not at the first insert. */
export async function defineField(
  editor: SchemaEditor,
  definition: FieldDefinition,
  id: number,
): Promise<DefinedField> {
  const { name, type, required, unique, defaultValue: node } = definition;
  checkNameLength('field', name);
  const field: Field = {
    id,
    name: name.text,
    type,
    required,
    unique,
    absentValue: null,
    default: node && printExpression(node),
  };
  if (!node) return { field, defaultValue: async () => null, isDefaultVolatile: false };
  const unit = new Unit();
  const { expression } = bindDefault(field, node, { unit, names: new Names(editor.schema) });
  const parameters = unit.parameterValues({ args: [], nowMs: editor.context.transaction.nowMs });
  const pacer = new Pacer(editor.context.services.host.clock, editor.context.cancellation);
  const defaultValue = async (): Promise<Value> =>
    storable(field, await pacer.finish(evaluateInSteps(expression, NO_ROW, parameters)), expression.type);
  await defaultValue();
  return { field, defaultValue, isDefaultVolatile: !isDeterministic(expression) };
}

export function checkNewField(editor: SchemaEditor, bundle: BundleRecord, name: Name): void {
  const { maxFieldsPerBundle } = editor.context.services.settings;
  if (bundle.fields.length >= maxFieldsPerBundle) {
    throw limitExceeded(`bundle '${bundle.name}' would have too many fields`, 'maxFieldsPerBundle', maxFieldsPerBundle);
  }
  checkFreeName(bundle, name);
}

function checkFreeName(bundle: BundleRecord, name: Name): void {
  const taken = allFieldsOf(bundle).find((field) => field.name === name.text);
  if (taken)
    throw alreadyExists(
      'field',
      name,
      taken.id < FIRST_USER_FIELD_ID ? ' in every bundle' : ` in bundle '${bundle.name}'`,
    );
}

function ownField(editor: SchemaEditor, bundle: BundleRecord, name: Name): Field {
  const field = new Names(editor.schema).field(underCurrentNames(bundle), name);
  if (field.id < FIRST_USER_FIELD_ID)
    throw invalidAt(name, `field '${name.text}' is kept by the server and cannot be changed`);
  return field;
}

function usesField({ columns, where }: Index, field: Field): boolean {
  return [...columns.map(({ expression }) => expression), ...(where ? [where] : [])].some((expression) =>
    slotsOf(expression).has(field.id),
  );
}

/** Stores `after`, and rewrites each document of `before` to fit it. Every index is built anew. */
async function rewrite(
  editor: SchemaEditor,
  before: BundleRecord,
  after: BundleRecord,
  edit: (values: DocumentValues) => void | Promise<void>,
): Promise<void> {
  const { services, transaction, cancellation } = editor.context;
  const layout = DocumentLayout.of(before);
  const fields = allFieldsOf(after);
  const reader = new Reader(services, transaction, cancellation, { notesReads: true });
  const store = async (values: DocumentValues): Promise<void> => {
    await edit(values);
    transaction.write({
      key: layout.keyOf(values),
      bytes: encodeDocument(fields, values),
      oldIndexKeys: [],
      newIndexKeys: [],
    });
    if (reader.pacer.isDue()) await reader.pacer.pause();
  };
  for (const { key, bytes } of transaction.writes.overlayOfDocuments([prefixRange(layout.space)]).documents)
    await store(layout.decode(key, bytes));
  for await (const batch of reader.scanStored(layout.scan(), undefined)) {
    for (const row of batch.rows) await store(layout.documentAt(batch, row));
  }
  const indexes = after.indexes
    .filter(({ origin }) => !origin)
    .map((index) => ({ ...index, id: editor.newObjectId() }));
  await editor.save({ ...after, indexes });
}

export async function addField(editor: SchemaEditor, bundle: BundleRecord, definition: FieldDefinition): Promise<void> {
  checkNewField(editor, bundle, definition.name);
  const { field, defaultValue, isDefaultVolatile } = await defineField(editor, definition, bundle.nextFieldId);
  const withField = (added: Field): BundleRecord => ({
    ...bundle,
    fields: [...bundle.fields, added],
    nextFieldId: field.id + 1,
  });
  if (isDefaultVolatile) {
    return rewrite(editor, bundle, withField(field), async (values) => {
      values[field.id] = await defaultValue();
      if (field.required && values[field.id] === null) throw requiredViolation(bundle, field);
    });
  }
  const absentValue = await defaultValue();
  if (absentValue === null && field.required && (await hasDocument(editor.context, bundle)))
    throw requiredViolation(bundle, field);
  await editor.save(withField({ ...field, absentValue }), absentValue === null ? field : undefined);
}

function relationshipUsing(editor: SchemaEditor, bundle: BundleRecord, field: Field): string | undefined {
  return editor.schema.relationships.find(({ parent, child }) =>
    [parent, child].some(({ bundleId, fieldId }) => bundleId === bundle.id && fieldId === field.id),
  )?.name;
}

/** An expression was bound to the old type, and has no text to be bound again from. */
function retypedIndex(index: Index, field: Field, name: Name): Index {
  const columns = index.columns.map((one) =>
    one.expression.kind === 'column' && one.expression.slot === field.id ? undefined : one,
  );
  if (usesField({ ...index, columns: columns.filter((one) => one !== undefined) }, field)) {
    throw invalidAt(
      name,
      `cannot change the type of field '${name.text}': index '${index.name}' has an expression on it`,
      'Drop the index first.',
    );
  }
  return {
    ...index,
    columns: columns.map(
      (one, position) => one ?? { ...index.columns[position], expression: column(field.id, field.type) },
    ),
  };
}

export async function modifyField(
  editor: SchemaEditor,
  bundle: BundleRecord,
  name: Name,
  definition: FieldDefinition,
): Promise<void> {
  const old = ownField(editor, bundle, name);
  if (definition.name.text !== old.name) checkFreeName(bundle, definition.name);
  const { field } = await defineField(editor, definition, old.id);
  const withField = (changed: Field): BundleRecord => ({
    ...bundle,
    fields: bundle.fields.map((one) => (one === old ? changed : one)),
  });
  if (field.required && !old.required && (await hasDocument(editor.context, bundle, old)))
    throw requiredViolation(bundle, field);
  if (field.type === old.type) {
    await editor.save(withField({ ...field, absentValue: old.absentValue }));
    return;
  }
  const relationship = relationshipUsing(editor, bundle, old);
  if (relationship)
    throw invalidAt(
      name,
      `type mismatch: field '${name.text}' is a key of relationship '${relationship}', and must keep its type`,
    );
  const indexes = bundle.indexes.map((index) => retypedIndex(index, field, name));
  const { observer } = editor.context;
  await rewrite(editor, bundle, { ...withField(field), indexes }, (values) => {
    const original = values[field.id];
    values[field.id] = storable(field, original, old.type);
    if (observer && convertExactly(values[field.id], field.type, old.type) !== original)
      observer.noteInexactConversion(bundle, old);
    if (field.required && values[field.id] === null) throw requiredViolation(bundle, field);
  });
  refuseIfBroken(editor.schema, name, `change the type of field '${name.text}'`);
}

/** Indexes on the field go with it. */
export async function removeField(editor: SchemaEditor, bundle: BundleRecord, name: Name): Promise<void> {
  const field = ownField(editor, bundle, name);
  const action = `remove field '${name.text}'`;
  const relationship = relationshipUsing(editor, bundle, field);
  if (relationship) throw invalidAt(name, `cannot ${action}: relationship '${relationship}' uses it`);
  refuseIfUsed(editor.schema, name, action, bundle.id, field.id);
  const indexes = bundle.indexes.filter(
    (index) => !usesField(index, field) && !index.includedFieldIds.includes(field.id),
  );
  await editor.save({ ...bundle, fields: bundle.fields.filter((one) => one !== field), indexes });
}
