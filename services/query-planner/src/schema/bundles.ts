/** CREATE BUNDLE, UPDATE BUNDLE and DROP BUNDLE. */
import { type BundleRecord, FIRST_USER_FIELD_ID, unreachable } from '@syndrdb/model';
import type { BundleChange, CreateBundle, DropBundle, UpdateBundle } from '@syndrdb/syndrql';
import { invalidAt } from '../located-error.ts';
import { messageResult, type Result } from '../results/result.ts';
import { refuseIfUsed } from './dependents.ts';
import { hasDocument } from './document-queries.ts';
import { addField, checkNewField, defineField, modifyField, removeField } from './fields.ts';
import { addRelationship, relationshipNamed, removeRelationship } from './relationships.ts';
import type { SchemaEditor } from './schema-editor.ts';

const CHANGE_SUMMARIES = {
  addField: ['Added', 'field'],
  modifyField: ['Modified', 'field'],
  removeField: ['Removed', 'field'],
  addRelationship: ['Added', 'relationship'],
  dropRelationship: ['Dropped', 'relationship'],
} as const;

export async function createBundle({ name, ifNotExists, fields }: CreateBundle, editor: SchemaEditor): Promise<Result> {
  const existing = editor.schema.bundlesByName.get(name.text);
  if (existing && ifNotExists) {
    return messageResult(`Bundle '${name.text}' already exists`, {
      bundle_name: name.text,
      field_count: existing.fields.length,
    });
  }
  editor.checkNewName('bundle', name);
  let bundle = editor.newBundle(name.text, [], FIRST_USER_FIELD_ID);
  for (const definition of fields) {
    checkNewField(editor, bundle, definition.name);
    const { field } = await defineField(editor, definition, bundle.nextFieldId);
    bundle = { ...bundle, fields: [...bundle.fields, field], nextFieldId: field.id + 1 };
  }
  await editor.save(bundle);
  return messageResult(`Bundle '${name.text}' created successfully`, {
    bundle_name: name.text,
    field_count: fields.length,
  });
}

async function applyChange(change: BundleChange, bundle: BundleRecord, editor: SchemaEditor): Promise<unknown> {
  switch (change.kind) {
    case 'rename':
      editor.checkNewName('bundle', change.name);
      return editor.save({ ...bundle, name: change.name.text });
    case 'addField':
      return addField(editor, bundle, change.field);
    case 'modifyField':
      return modifyField(editor, bundle, change.name, change.field);
    case 'removeField':
      return removeField(editor, bundle, change.name);
    case 'addRelationship': {
      const { sourceBundle, destinationBundle } = change.relationship;
      if (![sourceBundle, destinationBundle].some((name) => editor.bundle(name).id === bundle.id)) {
        throw invalidAt(sourceBundle, `the relationship must have bundle '${bundle.name}' at one of its ends`);
      }
      return addRelationship(editor, change.relationship);
    }
    case 'dropRelationship':
      return removeRelationship(editor, relationshipNamed(editor, change.name, bundle), change.name);
    default:
      return unreachable(change);
  }
}

export async function updateBundle({ bundle: name, changes }: UpdateBundle, editor: SchemaEditor): Promise<Result> {
  const before = editor.bundle(name);
  for (const change of changes) await applyChange(change, editor.latest(before), editor);
  const after = editor.latest(before);
  if (after.fields.length === 0) throw invalidAt(name, `bundle '${after.name}' must keep at least one field`);

  const counts = Object.entries(CHANGE_SUMMARIES).flatMap(([kind, [verb, noun]]) => {
    const count = changes.filter((change) => change.kind === kind).length;
    return count > 0 ? [`${verb} ${count} ${noun}(s).`] : [];
  });
  const sentences = [
    ...(after.name === before.name ? [] : [`Bundle renamed from '${before.name}' to '${after.name}'.`]),
    ...(counts.length > 0 ? [`Bundle '${after.name}' updated successfully.`, ...counts] : []),
  ];
  return messageResult(sentences.join(' '), { bundle_name: after.name });
}

/** Relationships in which it is the child go with it. */
export async function dropBundle({ name, ifExists, force }: DropBundle, editor: SchemaEditor): Promise<Result> {
  const { schema } = editor;
  if (ifExists && !schema.bundlesByName.has(name.text) && !schema.viewsByName.has(name.text)) {
    return messageResult(`Bundle '${name.text}' does not exist`);
  }
  const bundle = editor.bundle(name);
  const action = `drop bundle '${name.text}'`;
  const reference = schema.relationships.find(
    ({ parent, child }) => parent.bundleId === bundle.id && child.bundleId !== bundle.id,
  );
  if (reference) {
    const child = editor.latest({ id: reference.child.bundleId });
    throw invalidAt(
      name,
      `cannot ${action}: bundle '${child.name}' references it through relationship '${reference.name}'`,
    );
  }
  refuseIfUsed(schema, name, action, bundle.id);
  if (!force && (await hasDocument(editor.context, bundle))) {
    throw invalidAt(name, `bundle '${name.text}' holds documents: add WITH FORCE to drop them too`);
  }
  editor.remove(bundle);
  for (const relationship of schema.relationships.filter(({ child }) => child.bundleId === bundle.id)) {
    await removeRelationship(editor, relationship, name);
  }
  return messageResult(`Bundle '${name.text}' dropped successfully`);
}
