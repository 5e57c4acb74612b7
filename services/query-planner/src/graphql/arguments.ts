/** `where`, `orderBy` and the counts, from what GraphQL has coerced them to. */
import { type Field, mapInSteps } from '@syndrdb/model';
import { DatabaseError } from '@syndrdb/protocol';
import type { Expression } from '@syndrdb/syndrql';
import { type GraphQLResolveInfo, visit } from 'graphql';
import { notFound } from '../located-error.ts';
import { type Entity, freeName } from './naming.ts';
import {
  among,
  compared,
  fieldOf,
  isNull,
  joined,
  NOWHERE,
  nameOf,
  type Placeholders,
  type SortField,
} from './syntax.ts';

export const COMPARISONS = { eq: '=', ne: '!=', gt: '>', gte: '>=', lt: '<', lte: '<=' } as const;

export type Where = Readonly<Record<string, unknown>>;
export type OrderBy = readonly { readonly field: string; readonly direction?: 'ASC' | 'DESC' | null }[];

export function badInput(message: string): DatabaseError {
  return new DatabaseError('ERR_INVALID_PARAMETER', message);
}

/** A field of the same name wins, and the operator is then `and_`. */
export function logicalName(operator: 'and' | 'or' | 'not', { fields }: Entity): string {
  return freeName(operator, fields);
}

function fieldCondition(field: Field, operator: string, value: unknown, values: Placeholders): Expression | undefined {
  if (operator in COMPARISONS)
    return compared(field, COMPARISONS[operator as keyof typeof COMPARISONS], values.input(value));
  if (value === null) return undefined;
  if (operator === 'isNull') return isNull(field, value === false);
  if (operator === 'like')
    return {
      kind: 'like',
      operand: fieldOf(field),
      pattern: values.input(value),
      negated: false,
      ignoreCase: false,
      ...NOWHERE,
    };
  return among(
    field,
    mapInSteps(value as unknown[], 'values', (item) => values.input(item)),
    operator === 'notIn',
  );
}

/** A part that says nothing is left out; but in a mutation, where that would reach more documents, it is refused. */
export function conditionOf(
  entity: Entity,
  where: Where | null | undefined,
  values: Placeholders,
  isMutation = false,
): Expression | undefined {
  const combined = (operator: 'and' | 'or', parts: readonly (Expression | undefined)[]): Expression | undefined => {
    if (isMutation && (parts.length === 0 || parts.includes(undefined)))
      throw badInput('where, and each part of it, must not be empty or null in a mutation');
    // An `or` with no choices at all matches nothing.
    return parts.some((part) => part) || (operator === 'or' && parts.length === 0)
      ? joined(operator, parts)
      : undefined;
  };
  const allOf = (parts: readonly (Expression | undefined)[]): Expression | undefined => combined('and', parts);
  const nested = (inner: unknown): Expression | undefined => conditionOf(entity, inner as Where, values, isMutation);
  const partOf = ([name, value]: [string, unknown]): Expression | undefined => {
    const field = entity.fields.get(name);
    if (value === null) return undefined;
    if (field) return allOf(Object.entries(value as Where).map((pair) => fieldCondition(field, ...pair, values)));
    if (name === logicalName('and', entity)) return allOf(mapInSteps(value as unknown[], 'conditions', nested));
    if (name === logicalName('or', entity)) return combined('or', mapInSteps(value as unknown[], 'conditions', nested));
    const operand = nested(value);
    return operand && { kind: 'not', operand, ...NOWHERE };
  };
  return allOf(Object.entries(where ?? {}).map(partOf));
}

/** GraphQL drops a filter whose variable was not supplied, which would widen a mutation without a word. */
export function refuseMissingVariables({ fieldNodes, variableValues }: GraphQLResolveInfo): void {
  const where = fieldNodes[0].arguments?.find(({ name }) => name.value === 'where');
  if (!where) return;
  visit(where, {
    Variable({ name }): void {
      if (!Object.hasOwn(variableValues, name.value))
        throw badInput(`where uses $${name.value}, which was not supplied`);
    },
  });
}

export function sortFieldsOf({ fields, bundle, typeName }: Entity, orderBy: OrderBy | null | undefined): SortField[] {
  return (orderBy ?? []).map(({ field: name, direction }) => {
    const field = fields.get(name) ?? bundle.fields.find((own) => own.name === name);
    if (!field) throw notFound('field', nameOf(name), fields.keys(), ` in type ${typeName}`);
    return { field, descending: direction === 'DESC' };
  });
}

export function countOf(name: string, count: number | null | undefined): number | undefined {
  if ((count ?? 0) < 0) throw badInput(`${name} must not be negative`);
  return count ?? undefined;
}
