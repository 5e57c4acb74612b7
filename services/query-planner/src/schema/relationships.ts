/** Making and dropping relationships. Both ends get an index, which is what the foreign-key checks use. */
import type { BundleRecord, RelationshipRecord } from '@syndrdb/model';
import type { CreateRelationship, DropRelationship, Located, Name, RelationshipDefinition } from '@syndrdb/syndrql';
import { Names, underCurrentNames } from '../binder/names.ts';
import { alreadyExists, invalidAt, mismatchAt, notFound } from '../located-error.ts';
import { messageResult, type Result } from '../results/result.ts';
import { type KeyEnd, keyEnd, missingParent } from '../writing/violations.ts';
import { refuseIfBroken } from './dependents.ts';
import { findOrphan } from './document-queries.ts';
import { addField } from './fields.ts';
import { checkNameLength, freeName, type SchemaEditor } from './schema-editor.ts';

/** Saving a bundle gives it the indexes that it now needs, and makes its writers in other transactions conflict. */
async function saveEnds(editor: SchemaEditor, { parent, child }: RelationshipRecord): Promise<void> {
  for (const id of new Set([parent.bundleId, child.bundleId])) {
    const bundle = editor.schema.bundlesById.get(id);
    if (bundle) await editor.save(bundle);
  }
}

function endNamed(editor: SchemaEditor, bundleName: Name, fieldName: Name): KeyEnd {
  const bundle = editor.bundle(bundleName);
  return { bundle, field: new Names(editor.schema).field(underCurrentNames(bundle), fieldName) };
}

export async function addRelationship(
  editor: SchemaEditor,
  definition: RelationshipDefinition,
): Promise<RelationshipRecord> {
  const { name, type, destinationBundle, destinationField } = definition;
  const { relationships, database } = editor.schema;
  if (name) checkNameLength('relationship', name);
  if (name && relationships.some((other) => other.name === name.text)) throw alreadyExists('relationship', name);
  const parent = endNamed(editor, definition.sourceBundle, definition.sourceField);
  const childBundle = editor.bundle(destinationBundle);
  const isKeyNew = !underCurrentNames(childBundle).fields.has(destinationField.text);
  if (isKeyNew)
    await addField(editor, childBundle, {
      name: destinationField,
      type: parent.field.type,
      required: false,
      unique: false,
    });
  const child = endNamed(editor, destinationBundle, destinationField);

  const describe = ({ bundle, field }: KeyEnd): string =>
    `${field.type.toUpperCase()} field '${bundle.name}.${field.name}'`;
  if (parent.field.type !== child.field.type)
    throw mismatchAt(destinationField, `cannot relate ${describe(parent)} to ${describe(child)}`);
  if (parent.bundle.id === child.bundle.id && parent.field.id === child.field.id) {
    throw invalidAt(destinationField, 'a relationship cannot link a field to itself');
  }
  const relationship: RelationshipRecord = {
    kind: 'relationship',
    databaseId: database.id,
    id: editor.newObjectId(),
    name: name?.text ?? freeName(`${parent.bundle.name}_${child.bundle.name}`, relationships),
    type,
    parent: { bundleId: parent.bundle.id, fieldId: parent.field.id },
    child: { bundleId: child.bundle.id, fieldId: child.field.id },
  };
  editor.put(relationship);
  await saveEnds(editor, relationship);
  if (type === 'ManyToMany' || isKeyNew) return relationship;
  const { bundlesById } = editor.schema;
  const orphan = await findOrphan(
    editor.context,
    keyEnd(bundlesById, relationship.parent),
    keyEnd(bundlesById, relationship.child),
  );
  if (orphan !== undefined) throw missingParent(relationship, parent, child, orphan);
  return relationship;
}

export async function createRelationship(
  { relationship: definition, ifNotExists }: CreateRelationship,
  editor: SchemaEditor,
): Promise<Result> {
  const name = definition.name.text;
  if (ifNotExists && editor.schema.relationships.some((other) => other.name === name)) {
    return messageResult(`Relationship '${name}' already exists`, { relationship_name: name });
  }
  const { type } = await addRelationship(editor, definition);
  return messageResult(`Relationship '${name}' created successfully`, {
    relationship_name: name,
    type,
    from_bundle: definition.sourceBundle.text,
    to_bundle: definition.destinationBundle.text,
  });
}

/** With `bundle`, among the relationships that it is an end of. */
export function relationshipNamed(editor: SchemaEditor, name: Name, bundle?: BundleRecord): RelationshipRecord {
  const candidates = editor.schema.relationships.filter(
    ({ parent, child }) => !bundle || [parent.bundleId, child.bundleId].includes(bundle.id),
  );
  const found = candidates.find((candidate) => candidate.name === name.text);
  if (!found)
    throw notFound(
      'relationship',
      name,
      candidates.map((candidate) => candidate.name),
      bundle && ` in bundle '${bundle.name}'`,
    );
  return found;
}

export async function removeRelationship(
  editor: SchemaEditor,
  relationship: RelationshipRecord,
  at: Located,
): Promise<void> {
  editor.remove(relationship);
  await saveEnds(editor, relationship);
  refuseIfBroken(editor.schema, at, `drop relationship '${relationship.name}'`);
}

export async function dropRelationship(
  { name, ifExists, bundle }: DropRelationship,
  editor: SchemaEditor,
): Promise<Result> {
  if (ifExists && !editor.schema.relationships.some((other) => other.name === name.text)) {
    return messageResult(`Relationship '${name.text}' does not exist`);
  }
  await removeRelationship(editor, relationshipNamed(editor, name, bundle && editor.bundle(bundle)), name);
  return messageResult(`Relationship '${name.text}' dropped successfully`);
}
