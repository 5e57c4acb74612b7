/** The resolvers of lists, single documents and relationships. */
import type { DocumentValues, Field, Value } from '@syndrdb/model';
import type { Expression } from '@syndrdb/syndrql';
import DataLoader from 'dataloader';
import { type GraphQLResolveInfo, responsePathAsArray } from 'graphql';
import { conditionOf, countOf, type OrderBy, sortFieldsOf, type Where } from './arguments.ts';
import type { Entity, Link } from './naming.ts';
import type { Operation } from './operation.ts';
import { neededFields } from './selection.ts';
import { among, compared, joined, Placeholders } from './syntax.ts';

export interface ListArguments {
  readonly where?: Where | null;
  readonly orderBy?: OrderBy | null;
  readonly limit?: number | null;
  readonly offset?: number | null;
}

export function hasId({ fields }: Entity, id: unknown, values: Placeholders): Expression {
  return compared(fields.get('id') as Field, '=', values.input(id));
}

export async function resolveList(
  entity: Entity,
  { where, orderBy, limit, offset }: ListArguments,
  operation: Operation,
  { fieldNodes, fragments }: GraphQLResolveInfo,
): Promise<DocumentValues[]> {
  const values = new Placeholders();
  const selection = {
    where: conditionOf(entity, where, values),
    order: sortFieldsOf(entity, orderBy),
    limit: countOf('limit', limit),
    skip: countOf('offset', offset),
  };
  const fields = neededFields(entity, fieldNodes, fragments);
  return operation.answering(await operation.fetch(entity.bundle, fields, selection, values));
}

export async function resolveOne(
  entity: Entity,
  id: unknown,
  operation: Operation,
  info: GraphQLResolveInfo,
): Promise<DocumentValues | undefined> {
  return (await resolveList(entity, { where: { id: { eq: id } }, limit: 1 }, operation, info))[0];
}

async function loadRelated(
  keys: readonly Value[],
  { target, targetKey }: Link,
  { where, orderBy }: ListArguments,
  operation: Operation,
  { fieldNodes, fragments }: GraphQLResolveInfo,
): Promise<DocumentValues[][]> {
  const values = new Placeholders();
  const isRelated = among(
    targetKey,
    keys.map((key) => values.stored(key, targetKey)),
  );
  const selection = {
    where: joined('and', [isRelated, conditionOf(target, where, values)]),
    order: sortFieldsOf(target, orderBy),
  };
  const fields = [targetKey, ...neededFields(target, fieldNodes, fragments)];
  const groups = new Map<Value, DocumentValues[]>(keys.map((key) => [key, []]));
  for (const document of await operation.fetch(target.bundle, fields, selection, values))
    groups.get(document[targetKey.id])?.push(document);
  return [...groups.values()];
}

/** The documents at one place in the request are all loaded by one query, whichever parents they belong to. */
export async function resolveLink(
  link: Link,
  source: DocumentValues,
  args: ListArguments,
  operation: Operation,
  info: GraphQLResolveInfo,
): Promise<readonly DocumentValues[] | DocumentValues | undefined> {
  const place = responsePathAsArray(info.path)
    .filter((step) => typeof step === 'string')
    .join('.');
  let loader = operation.loaders.get(place);
  if (!loader) {
    loader = new DataLoader((keys) => loadRelated(keys, link, args, operation, info));
    operation.loaders.set(place, loader);
  }
  const key = source[link.ownKey.id];
  const start = countOf('offset', args.offset) ?? 0;
  const limit = link.isList ? (countOf('limit', args.limit) ?? Number.POSITIVE_INFINITY) : 1;
  const documents = operation.answering((key === null ? [] : await loader.load(key)).slice(start, start + limit));
  return link.isList ? documents : documents[0];
}
