/** The resolvers that create, update and delete documents. What they answer with is read back, after triggers have run. */
import { DOCUMENT_ID_FIELD, DOCUMENT_ID_FIELD_ID, type DocumentValues, type Field, mapInSteps } from '@syndrdb/model';
import type { Assignment, Expression } from '@syndrdb/syndrql';
import type { FieldNode, GraphQLResolveInfo } from 'graphql';
import type { Result } from '../results/result.ts';
import { badInput, conditionOf, refuseMissingVariables, type Where } from './arguments.ts';
import type { Entity } from './naming.ts';
import type { Operation } from './operation.ts';
import { hasId } from './queries.ts';
import { neededFields, subfieldsOf } from './selection.ts';
import { among, fieldOf, itemOf, NOWHERE, nameOf, Placeholders } from './syntax.ts';

export type Input = Readonly<Record<string, unknown>>;

/** One document by its `id`, or many. */
export type Target = { readonly id: unknown } | { readonly where: Where };

const RETURNING_ID = [itemOf(fieldOf(DOCUMENT_ID_FIELD))];

/** Whether a create input may leave it out, to be given the DocumentID. */
export function takesDocumentId(field: Field): boolean {
  return field.name === 'id' && field.type === 'string' && field.default === undefined;
}

function assignmentsOf({ fields }: Entity, input: Input, values: Placeholders): Assignment[] {
  return Object.entries(input).map(([name, value]) => ({
    field: (fields.get(name) as Field).name,
    value: values.input(value),
    ...NOWHERE,
  }));
}

function conditionFor(
  entity: Entity,
  target: Target,
  values: Placeholders,
  info: GraphQLResolveInfo,
): Expression | undefined {
  refuseMissingVariables(info);
  return 'id' in target ? hasId(entity, target.id, values) : conditionOf(entity, target.where, values, true);
}

function refuseIfAmbiguous(count: number, target: Target): void {
  if ('id' in target && count > 1) throw badInput(`${count} documents have that id: choose them with where instead`);
}

function returnedIds(result: Result): string[] {
  return result.kind === 'rows' ? result.first.map((row) => JSON.parse(row).DocumentID) : [];
}

/** In the order of `ids`, without any that a trigger has deleted. */
async function readBack(
  entity: Entity,
  ids: readonly string[],
  operation: Operation,
  nodes: readonly FieldNode[],
  { fragments }: GraphQLResolveInfo,
): Promise<DocumentValues[]> {
  const values = new Placeholders();
  const where = among(
    DOCUMENT_ID_FIELD,
    operation.answering(ids).map((id) => values.stored(id, DOCUMENT_ID_FIELD)),
  );
  const fields = [DOCUMENT_ID_FIELD, ...neededFields(entity, nodes, fragments)];
  const documents = await operation.fetch(entity.bundle, fields, { where }, values);
  const byId = new Map(documents.map((document) => [document[DOCUMENT_ID_FIELD_ID], document]));
  return ids.map((id) => byId.get(id)).filter((document) => document !== undefined);
}

export async function create(
  entity: Entity,
  inputs: readonly Input[],
  operation: Operation,
  info: GraphQLResolveInfo,
): Promise<DocumentValues[]> {
  if (inputs.length === 0) return [];
  const { bundle } = entity;
  const values = new Placeholders();
  const documentOf = (input: Input): Assignment[] => {
    const assignments = assignmentsOf(entity, input, values);
    if ('id' in input || !bundle.fields.some(takesDocumentId)) return assignments;
    const value = values.input(operation.context.services.newDocumentId());
    return [...assignments, ...['id', DOCUMENT_ID_FIELD.name].map((field) => ({ field, value, ...NOWHERE }))];
  };
  const documents = await operation.paced(() => mapInSteps(inputs, 'documents', documentOf));
  const source = { kind: 'documents', documents } as const;
  const statement = { kind: 'insert', form: 'bulk', bundle: nameOf(bundle.name), source } as const;
  // Nothing is read back then, so the right to write is enough.
  if (subfieldsOf(info.fieldNodes, info.fragments).every(({ name }) => name.value === '__typename')) {
    await operation.change(statement, values);
    return operation.answering(inputs.map(() => []));
  }
  const result = await operation.change({ ...statement, returning: RETURNING_ID }, values);
  return readBack(entity, returnedIds(result), operation, info.fieldNodes, info);
}

async function update(
  entity: Entity,
  target: Target,
  input: Input,
  operation: Operation,
  info: GraphQLResolveInfo,
): Promise<string[]> {
  const values = new Placeholders();
  const where = await operation.paced(() => conditionFor(entity, target, values, info));
  const assignments = assignmentsOf(entity, input, values);
  if (assignments.length === 0) throw badInput('input must set at least one field');
  const bundle = nameOf(entity.bundle.name);
  const statement = { kind: 'update', bundle, assignments, where, confirmed: false, returning: RETURNING_ID } as const;
  const ids = returnedIds(await operation.change(statement, values));
  refuseIfAmbiguous(ids.length, target);
  return ids;
}

export async function updateOne(
  entity: Entity,
  { id, input }: { readonly id: unknown; readonly input: Input },
  operation: Operation,
  info: GraphQLResolveInfo,
): Promise<DocumentValues | undefined> {
  const ids = await update(entity, { id }, input, operation, info);
  return (await readBack(entity, ids, operation, info.fieldNodes, info))[0];
}

export async function updateMany(
  entity: Entity,
  { where, input }: { readonly where: Where; readonly input: Input },
  operation: Operation,
  info: GraphQLResolveInfo,
): Promise<object> {
  const ids = await update(entity, { where }, input, operation, info);
  const nodes = subfieldsOf(info.fieldNodes, info.fragments, 'documents');
  const documents = async (): Promise<Promise<DocumentValues>[]> =>
    operation.turns.spread(await readBack(entity, ids, operation, nodes, info));
  return { success: ids.length > 0, updatedCount: ids.length, documents };
}

export async function remove(
  entity: Entity,
  target: Target,
  operation: Operation,
  info: GraphQLResolveInfo,
): Promise<object> {
  const values = new Placeholders();
  const where = await operation.paced(() => conditionFor(entity, target, values, info));
  const result = await operation.change(
    { kind: 'delete', bundle: nameOf(entity.bundle.name), where, confirmed: false },
    values,
  );
  const deletedCount: number = (result.kind === 'value' && JSON.parse(result.json).deleted_count) || 0;
  refuseIfAmbiguous(deletedCount, target);
  return { success: deletedCount > 0, deletedCount };
}
