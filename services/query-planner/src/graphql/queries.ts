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
    where: await operation.paced(() => conditionOf(entity, where, values)),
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

/** Each parent's `offset` and `limit` are applied as the documents stream by. */
async function loadRelated(
  keys: readonly Value[],
  { target, targetKey, isList }: Link,
  { where, orderBy, limit, offset }: ListArguments,
  operation: Operation,
  { fieldNodes, fragments }: GraphQLResolveInfo,
): Promise<DocumentValues[][]> {
  const values = new Placeholders();
  const start = countOf('offset', offset) ?? 0;
  const count = isList ? countOf('limit', limit) : 1;
  const end = count === undefined ? undefined : start + count;
  const isRelated = among(
    targetKey,
    keys.map((key) => values.stored(key, targetKey)),
  );
  const selection = {
    where: joined('and', [isRelated, await operation.paced(() => conditionOf(target, where, values))]),
    order: sortFieldsOf(target, orderBy),
    limit: keys.length === 1 ? end : undefined,
  };
  const seenCounts = new Map<Value, number>();
  const keeps = (key: Value): boolean => {
    const position = seenCounts.get(key) ?? 0;
    seenCounts.set(key, position + 1);
    return position >= start && (end === undefined || position < end);
  };
  const fields = [targetKey, ...neededFields(target, fieldNodes, fragments)];
  const groups = new Map<Value, DocumentValues[]>(keys.map((key) => [key, []]));
  for (const document of await operation.fetch(target.bundle, fields, selection, values, keeps))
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
): Promise<Promise<DocumentValues>[] | DocumentValues | undefined> {
  const place = responsePathAsArray(info.path)
    .filter((step) => typeof step === 'string')
    .join('.');
  let loader = operation.loaders.get(place);
  if (!loader) {
    loader = new DataLoader((keys) => loadRelated(keys, link, args, operation, info), {
      batchScheduleFn: (load) => operation.turns.finished().then(load),
    });
    operation.loaders.set(place, loader);
  }
  const key = source[link.ownKey.id];
  const documents = operation.turns.spread(operation.answering(key === null ? [] : await loader.load(key)));
  return link.isList ? documents : documents[0];
}
