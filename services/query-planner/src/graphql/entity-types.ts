/** The types and root fields of one bundle. */
import { type DocumentValues, FIRST_USER_FIELD_ID, type Field } from '@syndrdb/model';
import {
  type GraphQLFieldConfig,
  type GraphQLFieldConfigArgumentMap,
  type GraphQLFieldConfigMap,
  GraphQLInputObjectType,
  GraphQLInt,
  GraphQLNonNull,
  GraphQLObjectType,
  type GraphQLScalarType,
  GraphQLString,
} from 'graphql';
import { logicalName } from './arguments.ts';
import { Connection } from './connection.ts';
import { create, remove, takesDocumentId, updateMany, updateOne } from './mutations.ts';
import { type Entity, type Link, lowerFirst } from './naming.ts';
import type { Operation } from './operation.ts';
import { resolveLink, resolveList, resolveOne } from './queries.ts';
import { outputOf, scalarFor } from './scalars.ts';
import { COUNT, DELETE_RESULT, filterFor, listOf, ORDER_BY, PAGE_INFO, TRUTH } from './shared-types.ts';

type DocumentField = GraphQLFieldConfig<DocumentValues, Operation>;
type RootFields = GraphQLFieldConfigMap<unknown, Operation>;

function describeField({ name, type, unique, default: initial, id }: Field): string {
  const traits = [
    type.toUpperCase(),
    type === 'blob' && 'as base64',
    unique && 'unique',
    initial && `by default ${initial}`,
  ];
  return `${id < FIRST_USER_FIELD_ID ? "The server's" : 'The'} field '${name}': ${traits.filter((trait) => trait).join(', ')}.`;
}

export class EntityTypes {
  readonly object: GraphQLObjectType<DocumentValues, Operation>;
  readonly #entity: Entity;
  readonly #hasInt64: boolean;
  readonly #where: GraphQLInputObjectType;

  /** `others` has those that the caller may see, this one included, by the time that the schema is put together. */
  constructor(entity: Entity, others: ReadonlyMap<Entity, EntityTypes>, hasInt64: boolean) {
    const { typeName, bundle, fields, links } = entity;
    this.#entity = entity;
    this.#hasInt64 = hasInt64;
    this.object = new GraphQLObjectType({
      name: typeName,
      description: `A document of bundle '${bundle.name}'.`,
      fields: () =>
        Object.fromEntries([
          ...[...fields].map(([name, field]) => [name, this.#storedField(field)]),
          ...[...links].flatMap(([name, link]) => {
            const target = others.get(link.target);
            return target ? [[name, target.#linkField(link)]] : [];
          }),
        ]),
    });
    this.#where = new GraphQLInputObjectType({
      name: `${typeName}WhereInput`,
      description: 'All that is given must hold.',
      fields: () => ({
        ...Object.fromEntries([...fields].map(([name, field]) => [name, { type: filterFor(this.#scalar(field)) }])),
        [logicalName('and', entity)]: { type: listOf(this.#where).ofType },
        [logicalName('or', entity)]: { type: listOf(this.#where).ofType },
        [logicalName('not', entity)]: { type: this.#where },
      }),
    });
  }

  queries(): RootFields {
    const entity = this.#entity;
    const [one, many] = [lowerFirst(entity.singular), lowerFirst(entity.plural)];
    const [count, cursor] = [{ type: GraphQLInt }, { type: GraphQLString }];
    return {
      [many]: {
        type: listOf(this.object),
        description: `Documents of bundle '${entity.bundle.name}'.`,
        args: this.#listArguments(),
        resolve: async (_, args, operation, info) =>
          operation.turns.spread(await resolveList(entity, args, operation, info)),
      },
      [one]: {
        type: this.object,
        description: 'The document with that id, if there is one.',
        args: this.#idArgument(),
        resolve: (_, { id }, operation, info) => resolveOne(entity, id, operation, info),
      },
      [`${many}Connection`]: {
        type: new GraphQLNonNull(this.#connection()),
        description: `A page of bundle '${entity.bundle.name}'.`,
        args: {
          where: { type: this.#where },
          orderBy: { type: ORDER_BY },
          first: count,
          after: cursor,
          last: count,
          before: cursor,
        },
        resolve: (_, args, operation, info) => Connection.of(entity, args, operation, info),
      },
    };
  }

  mutations(): RootFields {
    const entity = this.#entity;
    const { singular, plural } = entity;
    const [creation, change] = [this.#input('Create'), { type: new GraphQLNonNull(this.#input('Update')) }];
    const [where, deleted] = [{ type: new GraphQLNonNull(this.#where) }, new GraphQLNonNull(DELETE_RESULT)];
    const updated = new GraphQLObjectType({
      name: `${entity.typeName}UpdateResult`,
      description: 'What an update did.',
      fields: { success: { type: TRUTH }, updatedCount: { type: COUNT }, documents: { type: listOf(this.object) } },
    });
    return {
      [`create${singular}`]: {
        type: new GraphQLNonNull(this.object),
        description: 'Adds a document.',
        args: { input: { type: new GraphQLNonNull(creation) } },
        resolve: async (_, { input }, operation, info) => (await create(entity, [input], operation, info))[0],
      },
      [`create${plural}`]: {
        type: listOf(this.object),
        description: 'Adds documents.',
        args: { input: { type: listOf(creation) } },
        resolve: async (_, { input }, operation, info) =>
          operation.turns.spread(await create(entity, input, operation, info)),
      },
      [`update${singular}`]: {
        type: this.object,
        description: 'Sets the given fields of the document with that id. Null if there is none.',
        args: { ...this.#idArgument(), input: change },
        resolve: (_, args, operation, info) => updateOne(entity, args, operation, info),
      },
      [`update${plural}`]: {
        type: new GraphQLNonNull(updated),
        description: 'Sets the given fields of the documents that match.',
        args: { where, input: change },
        resolve: (_, args, operation, info) => updateMany(entity, args, operation, info),
      },
      [`delete${singular}`]: {
        type: deleted,
        description: 'Deletes the document with that id.',
        args: this.#idArgument(),
        resolve: (_, { id }, operation, info) => remove(entity, { id }, operation, info),
      },
      [`delete${plural}`]: {
        type: deleted,
        description: 'Deletes the documents that match.',
        args: { where },
        resolve: (_, args, operation, info) => remove(entity, { where: args.where }, operation, info),
      },
    };
  }

  #scalar({ type }: Field): GraphQLScalarType {
    return scalarFor(type, this.#hasInt64);
  }

  #idArgument(): GraphQLFieldConfigArgumentMap {
    return { id: { type: new GraphQLNonNull(this.#scalar(this.#entity.fields.get('id') as Field)) } };
  }

  #listArguments(): GraphQLFieldConfigArgumentMap {
    return {
      where: { type: this.#where },
      orderBy: { type: ORDER_BY },
      limit: { type: GraphQLInt },
      offset: { type: GraphQLInt },
    };
  }

  #storedField(field: Field): DocumentField {
    return {
      type: field.required ? new GraphQLNonNull(this.#scalar(field)) : this.#scalar(field),
      description: describeField(field),
      resolve: (document, _, operation, { path }) => {
        const value = document[field.id];
        operation.noteText(String(path.key).length + (typeof value === 'string' ? value.length : 0));
        return outputOf(value, field.type, this.#hasInt64);
      },
    };
  }

  /** A field that leads to this entity. */
  #linkField(link: Link): DocumentField {
    return {
      type: link.isList ? listOf(this.object) : this.object,
      description: `Through relationship '${link.relationship.name}'.`,
      args: link.isList ? this.#listArguments() : {},
      extensions: { isRelationship: true },
      resolve: (source, args, operation, info) => resolveLink(link, source, args, operation, info),
    };
  }

  #connection(): GraphQLObjectType {
    const { typeName } = this.#entity;
    const edge = new GraphQLObjectType({
      name: `${typeName}Edge`,
      description: 'A document, and the cursor from which to go on after it or before it.',
      fields: { node: { type: new GraphQLNonNull(this.object) }, cursor: { type: new GraphQLNonNull(GraphQLString) } },
    });
    return new GraphQLObjectType({
      name: `${typeName}Connection`,
      description: 'A page of documents.',
      fields: {
        edges: { type: listOf(edge) },
        pageInfo: { type: new GraphQLNonNull(PAGE_INFO) },
        totalCount: { type: COUNT, description: 'Of all pages. It is counted only if it is selected.' },
      },
    });
  }

  /** A BEFORE trigger may fill any field, so with one nothing is required here. */
  #input(verb: 'Create' | 'Update'): GraphQLInputObjectType {
    const { typeName, fields, bundle } = this.#entity;
    const isFilledIn = bundle.triggers.some(({ timing, events }) => timing === 'before' && events.includes('insert'));
    const isNeeded = (field: Field): boolean =>
      verb === 'Create' && field.required && field.default === undefined && !takesDocumentId(field) && !isFilledIn;
    const inputs = [...fields]
      .filter(([, { id }]) => id >= FIRST_USER_FIELD_ID)
      .map(([name, field]) => {
        const type = isNeeded(field) ? new GraphQLNonNull(this.#scalar(field)) : this.#scalar(field);
        return [name, { type, description: describeField(field) }];
      });
    const description =
      verb === 'Create' ? 'A field that is left out takes its default.' : 'A field that is left out stays as it is.';
    return new GraphQLInputObjectType({
      name: `${verb}${typeName}Input`,
      description,
      fields: Object.fromEntries(inputs),
    });
  }
}
