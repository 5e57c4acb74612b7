/**
 * Views and triggers run with their creator's rights, and down commands run as whoever rolls back. So a run notes whose
 * they were, and its rollback gives back each one that has the same name and text. Any other text is not theirs to answer for.
 */
import { hash } from 'node:crypto';
import type { BundleRecord, Schema, SchemaFootprint, Trigger, ViewRecord } from '@syndrdb/model';

export interface FootprintWithCreators extends SchemaFootprint {
  /** Of the views and triggers that the run dropped or replaced, by a hash of their name and text. */
  readonly creators?: Readonly<Record<string, string>>;
}

function viewKey({ name, query }: ViewRecord): string {
  return hash('sha256', JSON.stringify([name, query.text]));
}

/** Its text has its name. */
function triggerKey(bundle: BundleRecord, { definition }: Trigger): string {
  return hash('sha256', JSON.stringify([bundle.name, definition.text]));
}

function creatorsIn({ viewsByName, bundlesByName }: Schema): [key: string, user: string][] {
  return [
    ...[...viewsByName.values()].map((view): [string, string] => [viewKey(view), view.createdBy]),
    ...[...bundlesByName.values()].flatMap((bundle) =>
      bundle.triggers.map((trigger): [string, string] => [triggerKey(bundle, trigger), trigger.createdBy]),
    ),
  ];
}

export function lostCreators(before: Schema, after: Schema): Record<string, string> {
  const current = new Map(creatorsIn(after));
  return Object.fromEntries(creatorsIn(before).filter(([key, user]) => current.get(key) !== user));
}

/** The records that change when a rollback, which left `schema`, gives them back. */
export function withFirstCreators(
  { creators = {} }: FootprintWithCreators,
  { viewsByName, bundlesByName }: Schema,
): (ViewRecord | BundleRecord)[] {
  const givenBack = <Item extends ViewRecord | Trigger>(item: Item, key: string): Item =>
    (creators[key] ?? item.createdBy) === item.createdBy ? item : { ...item, createdBy: creators[key] };
  const views = [...viewsByName.values()].flatMap((view) => {
    const given = givenBack(view, viewKey(view));
    return given === view ? [] : given;
  });
  const bundles = [...bundlesByName.values()].flatMap((bundle) => {
    const triggers = bundle.triggers.map((trigger) => givenBack(trigger, triggerKey(bundle, trigger)));
    return triggers.every((trigger, at) => trigger === bundle.triggers[at]) ? [] : { ...bundle, triggers };
  });
  return [...views, ...bundles];
}
