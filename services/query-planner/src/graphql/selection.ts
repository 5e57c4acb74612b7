/** What a request selects, with its fragments opened. */
import { DOCUMENT_ID_FIELD, type Field } from '@syndrdb/model';
import { type FieldNode, type GraphQLResolveInfo, Kind, type SelectionSetNode } from 'graphql';
import type { Entity } from './naming.ts';

export type Fragments = GraphQLResolveInfo['fragments'];

/** The fields directly below some others. Each fragment is opened once, so a cycle does no harm. */
export function subfieldsOf(parents: readonly FieldNode[], fragments: Fragments, name?: string): FieldNode[] {
  const fields: FieldNode[] = [];
  const sets = new Set<SelectionSetNode | undefined>(parents.map(({ selectionSet }) => selectionSet));
  for (const set of sets) {
    for (const selection of set?.selections ?? []) {
      if (selection.kind === Kind.INLINE_FRAGMENT) sets.add(selection.selectionSet);
      else if (selection.kind === Kind.FRAGMENT_SPREAD) sets.add(fragments[selection.name.value]?.selectionSet);
      else if (name === undefined || selection.name.value === name) fields.push(selection);
    }
  }
  return fields;
}

/** The stored fields that it takes to answer the selections of `nodes`, which are of the entity's type. */
export function neededFields({ fields, links }: Entity, nodes: readonly FieldNode[], fragments: Fragments): Field[] {
  const needed = subfieldsOf(nodes, fragments).flatMap(
    ({ name }) => fields.get(name.value) ?? links.get(name.value)?.ownKey ?? [],
  );
  return needed.length > 0 ? needed : [DOCUMENT_ID_FIELD];
}
