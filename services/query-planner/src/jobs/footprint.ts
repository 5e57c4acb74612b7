/** Keeps a rollback to the very objects that its migration touched, and puts what it makes again back in its place. */
import { hash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { BundleRecord, Index, MigrationRecord, Schema, SchemaFootprint, SchemaObject } from '@syndrdb/model';
import { type FootprintWithCreators, lostCreators } from './creators.ts';
import { inQuotes, missingFrom, ownIndexes } from './schema-undo.ts';

interface Found extends SchemaObject {
  readonly record: object;
  /** Of the bundle that it is part of. */
  readonly ownerId?: number;
}

/** Not its id, which is new whenever one of its fields changes type. */
function indexIdentity({ name, unique, columns, definition }: Index): string {
  const keys = columns.map(({ expression }) => (expression.kind === 'column' ? expression.slot : null));
  return JSON.stringify([name, unique, keys, definition?.text]);
}

function partsOfBundle(bundle: BundleRecord): Found[] {
  const part = (kind: string, record: { readonly name: string }, identity: string | number): Found => ({
    label: `${kind} ${inQuotes(bundle)}.${inQuotes(record)}`,
    identity: `${bundle.id} ${kind} ${identity}`,
    record,
    ownerId: bundle.id,
  });
  return [
    ...bundle.fields.map((field) => part('field', field, field.id)),
    ...ownIndexes(bundle).map((index) => part('index', index, indexIdentity(index))),
    ...bundle.triggers.map((trigger) => part('trigger', trigger, hash('sha256', trigger.definition.text))),
  ];
}

function objectsOf({ bundlesByName, viewsByName, relationships }: Schema): Found[] {
  const bundles = [...bundlesByName.values()];
  return [
    ...[...bundles, ...viewsByName.values(), ...relationships].map((record) => ({
      label: `${record.kind} ${inQuotes(record)}`,
      identity: String(record.id),
      record,
    })),
    ...bundles.flatMap(partsOfBundle),
  ];
}

function identitiesByLabel(objects: readonly SchemaObject[]): Map<string, string> {
  return new Map(objects.map(({ label, identity }) => [label, identity]));
}

/** `seededIds` are those of the bundles that the run added documents to. */
export function footprintOf(before: Schema, after: Schema, seededIds: readonly number[]): FootprintWithCreators {
  const [old, current] = [objectsOf(before), objectsOf(after)];
  const oldRecords = new Map(old.map(({ identity, record }) => [identity, record]));
  const isTouched = ({ identity, record, ownerId }: Found): boolean =>
    // A bundle that the run made goes whole, whatever its parts are by then.
    (ownerId === undefined || before.bundlesById.has(ownerId)) &&
    (seededIds.some((id) => String(id) === identity) || !isDeepStrictEqual(oldRecords.get(identity), record));
  const bare = ({ label, identity }: Found): SchemaObject => ({ label, identity });
  const dropped = missingFrom(current, old, 'identity');
  const bundles = [...before.bundlesByName.values()];
  return {
    touched: current.filter(isTouched).map(bare),
    dropped: dropped.map(bare),
    creators: lostCreators(before, after),
    orders: bundles
      .filter((bundle) => after.bundlesById.get(bundle.id) !== bundle)
      .map((bundle) => ({
        bundle: bundle.name,
        fields: bundle.fields.map(({ name }) => name),
        triggers: bundle.triggers.map(({ name }) => name),
      })),
  };
}

/** The labels that now mean something else than the run left under them. */
export function replacedSince({ touched }: SchemaFootprint, schema: Schema): string[] {
  const current = identitiesByLabel(objectsOf(schema));
  return touched
    .filter(({ label, identity }) => (current.get(label) ?? identity) !== identity)
    .map(({ label }) => label);
}

/** Those that are not named come last. */
function inOrder<Item extends { readonly name: string }>(items: readonly Item[], names: readonly string[]): Item[] {
  const rankOf = ({ name }: Item): number => (names.includes(name) ? names.indexOf(name) : names.length);
  return items.toSorted((left, right) => rankOf(left) - rankOf(right));
}

/** The order decides what an INSERT without names means, and which of two triggers of one priority fires first. */
export function reorderedBundles({ orders }: SchemaFootprint, { bundlesByName }: Schema): BundleRecord[] {
  return orders.flatMap(({ bundle: name, fields, triggers }) => {
    const bundle = bundlesByName.get(name);
    return bundle
      ? { ...bundle, fields: inOrder(bundle.fields, fields), triggers: inOrder(bundle.triggers, triggers) }
      : [];
  });
}

/** What a rollback, from `before` to `after`, made again takes the place of the original in the other footprints. */
export function withSuccessors({ dropped }: SchemaFootprint, before: Schema, after: Schema): MigrationRecord[] {
  const made = identitiesByLabel(missingFrom(objectsOf(before), objectsOf(after), 'identity'));
  const successors = new Map(dropped.map(({ label, identity }) => [identity, made.get(label)]));
  return after.migrations.flatMap((migration) => {
    const { footprint } = migration;
    if (!footprint?.touched.some(({ identity }) => successors.get(identity))) return [];
    const touched = footprint.touched.map(({ label, identity }) => ({
      label,
      identity: successors.get(identity) ?? identity,
    }));
    return { ...migration, footprint: { ...footprint, touched } };
  });
}
