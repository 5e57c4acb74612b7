/** The commands that take a schema back across one statement, worked out from the schema before it and after it. */
import {
  allFieldsOf,
  type BundleRecord,
  type Field,
  type Index,
  type RelationshipRecord,
  type Schema,
  type StoredText,
  type Trigger,
  type ViewRecord,
} from '@syndrdb/model';
import { quoted } from '@syndrdb/syndrql';
import { keyEnd } from '../writing/violations.ts';

export interface SchemaUndo {
  readonly commands: string[];
  readonly obstacles: string[];
}

export function inQuotes({ name }: { readonly name: string }): string {
  return quoted(name, '"');
}

/** The items of `items` that `others` lacks. */
export function missingFrom<Item>(others: Iterable<Item>, items: Iterable<Item>, key: keyof Item): Item[] {
  const known = new Set(Array.from(others, (other) => other[key]));
  return [...items].filter((item) => !known.has(item[key]));
}

/** Those that CREATE INDEX made. The rest follow from fields and relationships. */
export function ownIndexes(bundle: BundleRecord | undefined): Index[] {
  return bundle?.indexes.filter(({ origin }) => !origin) ?? [];
}

function printField(field: Field): string {
  const parts = [inQuotes(field), [field.type, field.required, field.unique].join(', ').toUpperCase(), field.default];
  return parts.filter((part) => part !== undefined).join(', ');
}

function modification(name: string, field: Field): string {
  return `SET ({MODIFY ${inQuotes({ name })} = ${printField(field)}})`;
}

function fieldChanges(before: BundleRecord, after: BundleRecord): string[] {
  const changed = before.fields.flatMap((old) => {
    const current = after.fields.find(({ id }) => id === old.id);
    return current && printField(current) !== printField(old) ? { old, current } : [];
  });
  // Fields that traded names go back by way of names that nothing has.
  const isTrade = changed.some(({ old }) =>
    changed.some(({ current }) => current.id !== old.id && current.name === old.name),
  );
  const passingName = ({ id, name }: Field): string => (isTrade ? `renamed field ${id}` : name);
  return [
    ...missingFrom(before.fields, after.fields, 'id').map((field) => `REMOVE FIELD ${inQuotes(field)}`),
    ...(isTrade ? changed : []).map(({ current }) =>
      modification(current.name, { ...current, name: passingName(current) }),
    ),
    ...changed.map(({ old, current }) => modification(passingName(current), old)),
    // Documents had no value in it, so they must not take its default.
    ...missingFrom(after.fields, before.fields, 'id').flatMap((field) =>
      field.default === undefined || field.required
        ? `ADD FIELD {${printField(field)}}`
        : [`ADD FIELD {${printField({ ...field, default: undefined })}}`, modification(field.name, field)],
    ),
    ...(before.name === after.name ? [] : [`RENAME TO ${inQuotes(before)}`]),
  ];
}

class Undoer implements SchemaUndo {
  readonly commands: string[] = [];
  readonly obstacles: string[] = [];
  readonly #before: Schema;

  constructor(before: Schema) {
    this.#before = before;
  }

  /** With no `after`, the bundle was dropped. */
  restoreBundle(before: BundleRecord, after: BundleRecord | undefined): void {
    const { commands } = this;
    if (after) {
      const where = `ON BUNDLE ${inQuotes(after)}`;
      for (const trigger of missingFrom(before.triggers, after.triggers, 'name'))
        commands.push(`DROP TRIGGER ${inQuotes(trigger)} ${where}`);
      for (const index of missingFrom(ownIndexes(before), ownIndexes(after), 'name'))
        commands.push(`DROP INDEX ${inQuotes(index)} ${where}`);
      const changes = fieldChanges(before, after);
      if (changes.length > 0) commands.push(`UPDATE BUNDLE ${inQuotes(after)} ${changes.join(', ')}`);
    } else {
      const fields = before.fields.map((field) => `{${printField(field)}}`);
      commands.push(`CREATE BUNDLE ${inQuotes(before)} WITH FIELDS (${fields.join(', ')})`);
    }
    for (const index of missingFrom(ownIndexes(after), ownIndexes(before), 'name')) this.#createIndex(before, index);
  }

  restoreTrigger(bundle: BundleRecord, trigger: Trigger, current: Trigger | undefined): void {
    if (!current) this.#addStored(`trigger '${trigger.name}'`, trigger.definition, trigger.definition.text);
    if ((current?.enabled ?? true) === trigger.enabled) return;
    const verb = trigger.enabled ? 'ENABLE' : 'DISABLE';
    this.commands.push(`${verb} TRIGGER ${inQuotes(trigger)} ON BUNDLE ${inQuotes(bundle)}`);
  }

  createRelationship(relationship: RelationshipRecord): void {
    const [from, to] = [relationship.parent, relationship.child].map((end) => {
      const { bundle, field } = keyEnd(this.#before.bundlesById, end);
      return `BUNDLE ${inQuotes(bundle)} FIELD ${inQuotes(field)}`;
    });
    this.commands.push(
      `CREATE RELATIONSHIP ${inQuotes(relationship)} FROM ${from} TO ${to} TYPE "${relationship.type}"`,
    );
  }

  createView(view: ViewRecord): void {
    const columns = view.columnNames.map((name) => inQuotes({ name })).join(', ');
    const text = `CREATE ${viewKind(view)} ${inQuotes(view)} (${columns}) AS ${view.query.text}`;
    this.#addStored(`view '${view.name}'`, view.query, text);
  }

  #createIndex(bundle: BundleRecord, index: Index): void {
    if (index.definition) {
      this.#addStored(`index '${index.name}'`, index.definition, index.definition.text);
      return;
    }
    const nameOf = (fieldId: number): string =>
      quoted(allFieldsOf(bundle).find(({ id }) => id === fieldId)?.name ?? '', '`');
    const keys = index.columns.map(
      ({ expression, descending }) =>
        nameOf(expression.kind === 'column' ? expression.slot : 0) + (descending ? ' DESC' : ''),
    );
    const kind = `${index.unique ? 'UNIQUE ' : ''}${index.method.toUpperCase()} INDEX`;
    const included =
      index.includedFieldIds.length > 0 ? ` INCLUDE (${index.includedFieldIds.map(nameOf).join(', ')})` : '';
    this.commands.push(
      `CREATE ${kind} ${inQuotes(index)} ON BUNDLE ${inQuotes(bundle)} (${keys.join(', ')})${included}`,
    );
  }

  /** Stored text keeps the names of the day it was written, and so makes the same thing again only if they still hold. */
  #addStored(label: string, { bindings }: StoredText, command: string): void {
    const { bundlesByName, viewsByName } = this.#before;
    const isCurrent = bindings.every(({ name, id, fields }) => {
      const object = bundlesByName.get(name) ?? viewsByName.get(name);
      const current = object?.kind === 'bundle' ? allFieldsOf(object) : [];
      return (
        object?.id === id &&
        fields.every(
          (used) => !used.isUsed || current.some((field) => field.id === used.id && field.name === used.name),
        )
      );
    });
    if (isCurrent) this.commands.push(command);
    else this.obstacles.push(`it drops ${label}, whose text uses names that have changed since`);
  }
}

function viewKind({ materialized }: ViewRecord): string {
  return materialized ? 'MATERIALIZED VIEW' : 'VIEW';
}

export function undoSchemaChange(before: Schema, after: Schema): SchemaUndo {
  const undo = new Undoer(before);
  const [oldViews, newViews] = [[...before.viewsByName.values()], [...after.viewsByName.values()]];
  const oldBundles = [...before.bundlesByName.values()];
  const changed = oldBundles.filter((bundle) => after.bundlesById.get(bundle.id) !== bundle);

  for (const view of missingFrom(oldViews, newViews, 'id'))
    undo.commands.push(`DROP ${viewKind(view)} ${inQuotes(view)}`);
  // It may have been dropped already, to let the documents that it refers to be deleted.
  for (const relationship of missingFrom(before.relationships, after.relationships, 'id'))
    undo.commands.push(`DROP RELATIONSHIP IF EXISTS ${inQuotes(relationship)}`);
  for (const bundle of missingFrom(oldBundles, after.bundlesByName.values(), 'id'))
    undo.commands.push(`DROP BUNDLE ${inQuotes(bundle)} WITH FORCE`);
  for (const bundle of changed) undo.restoreBundle(bundle, after.bundlesById.get(bundle.id));
  for (const relationship of missingFrom(after.relationships, before.relationships, 'id'))
    undo.createRelationship(relationship);
  for (const bundle of changed) {
    const triggers = after.bundlesById.get(bundle.id)?.triggers ?? [];
    for (const trigger of bundle.triggers)
      undo.restoreTrigger(
        bundle,
        trigger,
        triggers.find(({ name }) => name === trigger.name),
      );
  }
  for (const view of missingFrom(newViews, oldViews, 'id')) undo.createView(view);
  return undo;
}
