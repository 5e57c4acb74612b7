/** The commands that delete the documents that a script added, in an order that foreign keys allow however it linked them. */
import type { RelationshipRecord, Schema } from '@syndrdb/model';
import { quoted } from '@syndrdb/syndrql';
import { keyEnd } from '../writing/violations.ts';
import { inQuotes, missingFrom } from './schema-undo.ts';

/** `addedIds` is by bundle id. The commands are for the schema `after`, and so come before those that undo it. */
export function undoSeeding(
  addedIds: ReadonlyMap<number, ReadonlySet<string>>,
  before: Schema,
  after: Schema,
): string[] {
  const whereAdded = (bundleId: number): string =>
    `WHERE DocumentID IN (${Array.from(addedIds.get(bundleId) ?? [], (id) => `'${id}'`).join(', ')})`;
  const toAdded = after.relationships.filter(({ parent }) => addedIds.has(parent.bundleId));
  // Through the script's own relationships, any document may refer to these, and must not hold them back.
  const own = missingFrom(before.relationships, toAdded, 'id');
  const commands = own.map((relationship) => `DROP RELATIONSHIP IF EXISTS ${inQuotes(relationship)}`);
  let links = missingFrom(own, toAdded, 'id').filter(
    ({ type, parent, child }) =>
      type !== 'ManyToMany' && child.bundleId !== parent.bundleId && addedIds.has(child.bundleId),
  );
  const childOf = ({ child }: RelationshipRecord): ReturnType<typeof keyEnd> => keyEnd(after.bundlesById, child);
  let bundles = [...after.bundlesByName.values()].filter(({ id }) => addedIds.has(id));
  while (bundles.length > 0) {
    const childless = bundles.find(({ id }) => !links.some(({ parent }) => parent.bundleId === id));
    // If every bundle has children, they form a ring, which is cut where a key may be NULL.
    const cut = childless ? undefined : links.find((link) => !childOf(link).field.required);
    if (cut) {
      const { bundle, field } = childOf(cut);
      commands.push(`UPDATE ${inQuotes(bundle)} SET ${quoted(field.name, '`')} = NULL ${whereAdded(bundle.id)}`);
      links = links.filter((link) => link !== cut);
      continue;
    }
    const next = childless ?? bundles[0];
    commands.push(`DELETE FROM ${inQuotes(next)} ${whereAdded(next.id)}`);
    bundles = bundles.filter((bundle) => bundle !== next);
    links = links.filter(({ child }) => child.bundleId !== next.id);
  }
  return commands;
}
