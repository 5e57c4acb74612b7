/** The SHOW commands that read the catalog. They leave out what the user has no right to. */
import { type BundleRecord, formatDatetime, type Schema, type ViewRecord } from '@syndrdb/model';
import type { Name } from '@syndrdb/syndrql';
import { scopeOf } from '../access/rights.ts';
import { Names } from '../binder/names.ts';
import { bindSource } from '../binder/source.ts';
import { Unit } from '../binder/unit.ts';
import { listResult, type Result, valueResult } from '../results/result.ts';
import { countDocuments } from '../schema/document-queries.ts';
import { bundleNamed } from '../schema/schema-editor.ts';
import { viewNamed } from '../schema/views.ts';
import { type StatementContext, schemaNamed, schemaOf, visibleDatabases } from '../statement-context.ts';
import { bundleMetadata } from './client-extras.ts';
import { type BundleDescription, describeBundle, describeIndex, type IndexFaults } from './describe-bundle.ts';

function visibleSchema(context: StatementContext): Schema {
  return context.rights.visiblePart(schemaOf(context));
}

/** The one named, or else all. */
export function chosenBundles(context: StatementContext, name?: Name): BundleRecord[] {
  const schema = visibleSchema(context);
  return name ? [bundleNamed(schema, name)] : [...schema.bundlesByName.values()];
}

/** Null for a user who may not read them. */
export async function visibleCount(context: StatementContext, bundle: BundleRecord): Promise<number | null> {
  return context.rights.has('read', scopeOf(bundle)) ? countDocuments(context, bundle) : null;
}

/** Only the storage nodes know. A reason may quote a document, so it is for those who may read them. */
async function indexFaults(context: StatementContext, bundle: BundleRecord): Promise<IndexFaults> {
  const { transaction, services, cancellation, rights } = context;
  const stored = transaction.storedForm(bundle);
  if (!stored?.indexes.length) return new Map();
  const { invalidIndexes } = await services.router.sample(transaction.snapshot, stored, 0, cancellation);
  const mayRead = rights.has('read', scopeOf(bundle));
  return new Map(invalidIndexes.map(({ id, reason }) => [id, mayRead ? reason : 'it could not be built']));
}

async function describe(context: StatementContext, schema: Schema, bundle: BundleRecord): Promise<BundleDescription> {
  return describeBundle(schema, bundle, await visibleCount(context, bundle), await indexFaults(context, bundle));
}

export function showDatabases(context: StatementContext): Result {
  return listResult(visibleDatabases(context).map(({ database }) => database.name));
}

export async function showBundles(context: StatementContext, database?: Name): Promise<Result> {
  const schema = context.rights.visiblePart(schemaNamed(context, database ?? context.database));
  const rows: object[] = [];
  for (const bundle of schema.bundlesByName.values()) {
    const description = await describe(context, schema, bundle);
    rows.push({
      ...description,
      DatabaseName: schema.database.name,
      FieldCount: bundle.fields.length,
      // Bundles have no files of their own; this names the bundle's place in the store.
      FilePath: `${schema.database.name}/${bundle.name}`,
      BundleMetadata: bundleMetadata(description),
    });
  }
  return listResult(rows);
}

export async function showBundle(context: StatementContext, name: Name): Promise<Result> {
  const [bundle] = chosenBundles(context, name);
  return valueResult(await describe(context, visibleSchema(context), bundle));
}

export async function showIndexes(context: StatementContext, name?: Name): Promise<Result> {
  const rows: object[] = [];
  for (const bundle of chosenBundles(context, name)) {
    const faults = await indexFaults(context, bundle);
    for (const index of bundle.indexes) rows.push(describeIndex(bundle, index, faults));
  }
  return listResult(rows);
}

export function showTriggers(context: StatementContext, name?: Name): Result {
  // A trigger's text may name anything, so it is for those who could have written it.
  const bundles = chosenBundles(context, name).filter((bundle) => context.rights.has('admin', scopeOf(bundle)));
  const rows = bundles.flatMap((bundle) =>
    bundle.triggers.map((trigger) => ({
      Name: trigger.name,
      BundleName: bundle.name,
      Timing: trigger.timing.toUpperCase(),
      Events: trigger.events.map((event) => event.toUpperCase()),
      ForEach: trigger.level.toUpperCase(),
      Priority: trigger.priority,
      Enabled: trigger.enabled,
      CreatedBy: trigger.createdBy,
      Definition: trigger.definition.text,
    })),
  );
  return listResult(rows);
}

function describeView(schema: Schema, view: ViewRecord): object {
  const name = { text: view.name, offset: 0 };
  const { source } = bindSource(
    { kind: 'named', name, offset: 0 },
    { unit: new Unit(), names: new Names(schema) },
    false,
  );
  return {
    Name: view.name,
    Materialized: view.materialized !== undefined,
    Definition: view.query.text,
    Columns: source.columns.map((column) => ({ Name: column.name, Type: column.read().type.toUpperCase() })),
    CreatedBy: view.createdBy,
    CreatedAt: formatDatetime(view.createdAtMs),
    RefreshedAt: view.materialized ? formatDatetime(view.materialized.refreshedAtMs) : null,
  };
}

export function showViews(context: StatementContext): Result {
  const schema = schemaOf(context);
  return listResult([...visibleSchema(context).viewsByName.values()].map((view) => describeView(schema, view)));
}

export function showView(context: StatementContext, name: Name): Result {
  const schema = schemaOf(context);
  return valueResult(describeView(schema, viewNamed({ schema: visibleSchema(context) }, name)));
}
