/** The types that are the same for every bundle. */
import {
  GraphQLBoolean,
  GraphQLEnumType,
  GraphQLInputObjectType,
  GraphQLInt,
  GraphQLList,
  GraphQLNonNull,
  type GraphQLNullableType,
  GraphQLObjectType,
  type GraphQLScalarType,
  GraphQLString,
} from 'graphql';
import { COMPARISONS } from './arguments.ts';

export const TRUTH = new GraphQLNonNull(GraphQLBoolean);
export const COUNT = new GraphQLNonNull(GraphQLInt);

export function listOf<Item extends GraphQLNullableType>(
  item: Item,
): GraphQLNonNull<GraphQLList<GraphQLNonNull<Item>>> {
  return new GraphQLNonNull(new GraphQLList(new GraphQLNonNull(item)));
}

const FILTERS = new Map<GraphQLScalarType, GraphQLInputObjectType>();

export function filterFor(scalar: GraphQLScalarType): GraphQLInputObjectType {
  const list = listOf(scalar).ofType;
  const like = { type: GraphQLString, description: '`%` stands for any text, and `_` for one character.' };
  const filter =
    FILTERS.get(scalar) ??
    new GraphQLInputObjectType({
      name: `${scalar.name}Filter`,
      description: 'All that is given must hold. Only `isNull` matches a field that is null.',
      fields: {
        ...Object.fromEntries(Object.keys(COMPARISONS).map((name) => [name, { type: scalar }])),
        ...(scalar === GraphQLString ? { like } : {}),
        in: { type: list },
        notIn: { type: list },
        isNull: { type: GraphQLBoolean },
      },
    });
  FILTERS.set(scalar, filter);
  return filter;
}

const DIRECTION = new GraphQLEnumType({
  name: 'SortDirection',
  description: 'Null comes last in ascending order, and first in descending.',
  values: { ASC: {}, DESC: {} },
});

export const ORDER_BY = listOf(
  new GraphQLInputObjectType({
    name: 'OrderByInput',
    description: 'One key of an order. Ties are in the order of `documentId`.',
    fields: { field: { type: new GraphQLNonNull(GraphQLString) }, direction: { type: DIRECTION, defaultValue: 'ASC' } },
  }),
).ofType;

export const PAGE_INFO = new GraphQLObjectType({
  name: 'PageInfo',
  description: 'Where a page lies among all the documents that match.',
  fields: {
    hasNextPage: { type: TRUTH },
    hasPreviousPage: { type: TRUTH },
    startCursor: { type: GraphQLString },
    endCursor: { type: GraphQLString },
  },
});

export const DELETE_RESULT = new GraphQLObjectType({
  name: 'DeleteResult',
  description: 'What a delete did.',
  fields: { success: { type: TRUTH, description: 'Whether any document matched.' }, deletedCount: { type: COUNT } },
});
