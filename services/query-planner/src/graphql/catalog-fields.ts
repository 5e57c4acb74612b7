/** The fields that every database's schema has: `databases`, `createDatabase` and `createBundle`. */
import { type BundleRecord, formatDatetime, type Schema, TYPE_NAMES, typeNamed } from '@syndrdb/model';
import type { FieldDefinition } from '@syndrdb/syndrql';
import {
  GraphQLBoolean,
  GraphQLEnumType,
  type GraphQLFieldConfigMap,
  GraphQLInputObjectType,
  GraphQLInt,
  GraphQLNonNull,
  GraphQLObjectType,
  GraphQLString,
} from 'graphql';
import { visibleCount } from '../inspection/show.ts';
import { schemaNamed, visibleDatabases } from '../statement-context.ts';
import { badInput } from './arguments.ts';
import type { Operation } from './operation.ts';
import { DATE_TIME } from './scalars.ts';
import { listOf } from './shared-types.ts';
import { nameOf, Placeholders } from './syntax.ts';

interface BundleInput {
  readonly name: string;
  readonly database?: string | null;
  readonly fields: readonly (Pick<FieldDefinition, 'type' | 'required' | 'unique'> & { readonly name: string })[];
}

const TEXT = new GraphQLNonNull(GraphQLString);
const MOMENT = new GraphQLNonNull(DATE_TIME);
const FLAG = { type: new GraphQLNonNull(GraphQLBoolean), defaultValue: false };

const BUNDLE = new GraphQLObjectType<BundleRecord, Operation>({
  name: 'BundleInfo',
  description: 'A bundle: documents that have the same fields.',
  fields: {
    name: { type: TEXT },
    database: {
      type: TEXT,
      resolve: ({ databaseId }, _, { context }) => context.transaction.catalog.schemas.get(databaseId)?.database.name,
    },
    documentCount: {
      type: GraphQLInt,
      description: 'Null for a caller who may not read the bundle.',
      resolve: (bundle, _, { context }) => visibleCount(context, bundle),
    },
    createdAt: { type: MOMENT, resolve: ({ createdAtMs }) => formatDatetime(createdAtMs) },
  },
});

const DATABASE = new GraphQLObjectType<Schema, Operation>({
  name: 'DatabaseInfo',
  description: 'A database on this server.',
  fields: {
    name: { type: TEXT, resolve: ({ database }) => database.name },
    createdAt: { type: MOMENT, resolve: ({ database }) => formatDatetime(database.createdAtMs) },
    bundles: {
      type: listOf(BUNDLE),
      resolve: (schema, _, { context }) => [...context.rights.visiblePart(schema).bundlesByName.values()],
    },
  },
});

const FIELD_DEFINITION = new GraphQLInputObjectType({
  name: 'FieldDefinitionInput',
  description: 'A field of a new bundle.',
  fields: {
    name: { type: TEXT },
    type: {
      type: new GraphQLNonNull(
        new GraphQLEnumType({
          name: 'FieldType',
          description: 'The type of a field.',
          values: Object.fromEntries(TYPE_NAMES.map((name) => [name.toUpperCase(), { value: typeNamed(name) }])),
        }),
      ),
    },
    required: FLAG,
    unique: FLAG,
  },
});

async function createBundle(
  { name, database: given, fields }: BundleInput,
  operation: Operation,
): Promise<BundleRecord | undefined> {
  if (fields.length === 0) throw badInput('a bundle must have at least one field');
  const database = given ?? operation.context.database;
  const definitions = fields.map((field) => ({ ...field, name: nameOf(field.name) }));
  const statement = { kind: 'createBundle', name: nameOf(name), ifNotExists: false, fields: definitions } as const;
  await operation.change(statement, new Placeholders(), database);
  return schemaNamed(operation.context, database).bundlesByName.get(name);
}

export const CATALOG_QUERIES: GraphQLFieldConfigMap<unknown, Operation> = {
  databases: {
    type: listOf(DATABASE),
    description: 'The databases in which the caller has any right.',
    resolve: (_source, _args, { context }) => visibleDatabases(context),
  },
};

export const CATALOG_MUTATIONS: GraphQLFieldConfigMap<unknown, Operation> = {
  createDatabase: {
    type: new GraphQLNonNull(DATABASE),
    description: 'Makes an empty database.',
    args: {
      input: {
        type: new GraphQLNonNull(
          new GraphQLInputObjectType({ name: 'CreateDatabaseInput', fields: { name: { type: TEXT } } }),
        ),
      },
    },
    async resolve(_, { input: { name } }, operation): Promise<Schema> {
      await operation.change({ kind: 'createDatabase', name: nameOf(name), ifNotExists: false }, new Placeholders());
      return schemaNamed(operation.context, name);
    },
  },
  createBundle: {
    type: new GraphQLNonNull(BUNDLE),
    description: 'Makes an empty bundle, by default in this database. It is in the schema from the next request on.',
    args: {
      input: {
        type: new GraphQLNonNull(
          new GraphQLInputObjectType({
            name: 'CreateBundleInput',
            fields: {
              name: { type: TEXT },
              database: { type: GraphQLString },
              fields: { type: listOf(FIELD_DEFINITION) },
            },
          }),
        ),
      },
    },
    resolve: (_, { input }, operation) => createBundle(input, operation),
  },
};
