/** A database's GraphQL schema, as far as one caller may see it. It is kept until the catalog or the rights change. */
import type { Schema, Steps } from '@syndrdb/model';
import {
  type DocumentNode,
  type FieldNode,
  GraphQLObjectType,
  GraphQLSchema,
  getNamedType,
  Kind,
  TypeInfo,
  validate,
  visit,
  visitWithTypeInfo,
} from 'graphql';
import { LRUCache } from 'lru-cache';
import { CATALOG_MUTATIONS, CATALOG_QUERIES } from './catalog-fields.ts';
import { fragmentsOf, parseDocument } from './document.ts';
import { EntityTypes } from './entity-types.ts';
import { coded, Refusal } from './errors.ts';
import { type Entity, lowerFirst, nameEntities } from './naming.ts';
import { subfieldsOf } from './selection.ts';

const CACHED_DOCUMENTS_MAX = 256;
const CACHED_LENGTH_MAX = 8192;
const CONNECTION_FIELDS = ['edges', 'pageInfo', 'totalCount'];
const UNKNOWN_FIELD = /^Cannot query field /;
const PAGING_ARGUMENT = /^Unknown argument "(?:first|after|last|before)" on field "Query\.(\w+)"/;
const MISSING_ID = /^Field "(\w+)" argument "id" /;

const ENTITIES = new WeakMap<Schema, readonly Entity[]>();
const APIS = new WeakMap<Schema, Api>();

export class Api {
  readonly schema: GraphQLSchema;
  /** By the name of their list field, and by their bundle's own name. */
  readonly #lists = new Map<string, Entity>();
  readonly #documents = new LRUCache<string, DocumentNode>({ max: CACHED_DOCUMENTS_MAX });

  /** Names come from the whole schema, so that they are the same for everyone. */
  static of(whole: Schema, visible: Schema, hasInt64: boolean): Api {
    const entities = ENTITIES.get(whole) ?? nameEntities(whole);
    const api =
      APIS.get(visible) ??
      new Api(
        entities.filter(({ bundle }) => visible.bundlesByName.has(bundle.name)),
        hasInt64,
      );
    ENTITIES.set(whole, entities);
    APIS.set(visible, api);
    return api;
  }

  private constructor(entities: readonly Entity[], hasInt64: boolean) {
    const types = new Map<Entity, EntityTypes>();
    for (const entity of entities) types.set(entity, new EntityTypes(entity, types, hasInt64));
    const all = [...types.values()];
    const query = new GraphQLObjectType({
      name: 'Query',
      description: 'All the fields of a request read one snapshot.',
      fields: Object.assign({}, ...all.map((one) => one.queries()), CATALOG_QUERIES),
    });
    const mutation = new GraphQLObjectType({
      name: 'Mutation',
      description: 'All the fields of a request are one transaction.',
      fields: Object.assign({}, ...all.map((one) => one.mutations()), CATALOG_MUTATIONS),
    });
    this.schema = new GraphQLSchema({ query, mutation });
    for (const entity of entities) {
      if (!query.getFields()[entity.bundle.name]) this.#lists.set(entity.bundle.name, entity);
      this.#lists.set(lowerFirst(entity.plural), entity);
    }
  }

  /** The parsed request, if it is valid. */
  *prepare(text: string, depthMax: number): Steps<DocumentNode> {
    const known = this.#documents.get(text);
    if (known) return known;
    const parsed = yield* parseDocument(text, depthMax);
    yield;
    const document = this.#withUsualNames(parsed);
    yield;
    const errors = validate(this.schema, document).map((error) => {
      const { message, nodes } = error;
      if (!UNKNOWN_FIELD.test(message))
        return coded('GRAPHQL_VALIDATION_FAILED', message + this.#hintFor(message), { nodes });
      return coded('INVALID_FIELD', message.replaceAll('"', "'"), { nodes, path: pathTo(nodes?.[0], document) });
    });
    if (errors.length > 0) throw new Refusal(errors);
    if (text.length <= CACHED_LENGTH_MAX) this.#documents.set(text, document);
    return document;
  }

  *accepts(text: string, depthMax: number): Steps<boolean> {
    try {
      return (yield* this.prepare(text, depthMax)) !== undefined;
    } catch {
      return false;
    }
  }

  /** Points to the sibling field that was probably meant. */
  #hintFor(message: string): string {
    const paged = this.#lists.get(PAGING_ARGUMENT.exec(message)?.[1] ?? '');
    if (paged) return ` For cursors, select "edges { node { ... } }" of "${lowerFirst(paged.plural)}Connection".`;
    const name = MISSING_ID.exec(message)?.[1];
    const single = [...this.#lists.values()].find(({ singular }) => lowerFirst(singular) === name);
    return single ? ` For a list, use "${lowerFirst(single.plural)}".` : '';
  }

  /** `users` may mean `usersConnection`, and a bundle's own name its list. The key in the answer stays as it was asked. */
  #withUsualNames(document: DocumentNode): DocumentNode {
    const [types, fragments] = [new TypeInfo(this.schema), fragmentsOf(document)];
    const rename = (node: FieldNode): FieldNode | undefined => {
      const isRoot = getNamedType(types.getParentType()) === this.schema.getQueryType();
      const entity = isRoot ? this.#lists.get(node.name.value) : undefined;
      if (!entity) return undefined;
      const isPaged = subfieldsOf([node], fragments).some(
        ({ name: { value } }) =>
          CONNECTION_FIELDS.includes(value) && !entity.fields.has(value) && !entity.links.has(value),
      );
      const value = lowerFirst(entity.plural) + (isPaged ? 'Connection' : '');
      return { ...node, alias: node.alias ?? node.name, name: { ...node.name, value } };
    };
    return visit(document, visitWithTypeInfo(types, { Field: { leave: rename } }));
  }
}

/** The keys of the answer down to a field; for one in a fragment, from there. */
function pathTo(target: unknown, document: DocumentNode): string[] {
  let path: string[] = [];
  visit(document, {
    Field(node, _key, _parent, _path, ancestors): void {
      if (node !== target) return;
      const fields = [...ancestors, node].filter((one): one is FieldNode => 'kind' in one && one.kind === Kind.FIELD);
      path = fields.map(({ alias, name }) => (alias ?? name).value);
    },
  });
  return path;
}
