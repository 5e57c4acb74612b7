/**
 * What bundles, fields and relationships are called in GraphQL. Any name is allowed in a database, so each is adapted
 * until it is valid and free. No bundle takes another's own name; beyond that, older bundles choose first.
 */
import {
  type BundleRecord,
  CREATED_AT_FIELD,
  DOCUMENT_ID_FIELD,
  type Field,
  type RelationshipRecord,
  type Schema,
  UPDATED_AT_FIELD,
} from '@syndrdb/model';
import pluralize from 'pluralize';
import { keyEnd } from '../writing/violations.ts';

const VALID_NAME = /^(?!__)[A-Za-z_]\w*$/;
const SCALARS = ['String', 'Int', 'Int64', 'Float', 'Boolean', 'ID', 'DateTime', 'Date', 'Time', 'JSON'];
const FIXED_TYPES = [
  ...SCALARS.flatMap((scalar) => [scalar, `${scalar}Filter`]),
  ...['Query', 'Mutation', 'Subscription', 'PageInfo', 'OrderByInput', 'SortDirection', 'DeleteResult', 'FieldType'],
  ...['DatabaseInfo', 'BundleInfo', 'CreateDatabaseInput', 'CreateBundleInput', 'FieldDefinitionInput'],
];
const FIXED_ROOT_FIELDS = ['databases', 'createDatabase', 'createBundle'];

/** One direction of a relationship. */
export interface Link {
  readonly relationship: RelationshipRecord;
  readonly ownKey: Field;
  readonly target: Entity;
  readonly targetKey: Field;
  readonly isList: boolean;
}

/** A bundle, as GraphQL shows it. */
export interface Entity {
  readonly bundle: BundleRecord;
  readonly typeName: string;
  /** `User` and `Users` in `createUser` and `createUsers`. */
  readonly singular: string;
  readonly plural: string;
  /** By their GraphQL names. `id` is always among them. */
  readonly fields: ReadonlyMap<string, Field>;
  readonly links: Map<string, Link>;
}

function inAscii(name: string): string {
  return name.normalize('NFKD').replace(/\p{Mark}/gu, '');
}

/** Empty if nothing of the name can be kept. */
function pascalCase(name: string, inflect: (word: string) => string = (word) => word): string {
  const words = inAscii(name).match(/[A-Z]+(?![a-z])\d*|[A-Z]?[a-z]+\d*|\d+/g) ?? [];
  const cased = words.map((word, position) => {
    const lower = position === words.length - 1 ? inflect(word.toLowerCase()) || word : word.toLowerCase();
    return lower[0].toUpperCase() + lower.slice(1);
  });
  return cased.join('').replace(/^\d/, '_$&');
}

export function lowerFirst(name: string): string {
  return name.charAt(0).toLowerCase() + name.slice(1);
}

function rootFieldsOf({ singular, plural }: Pick<Entity, 'singular' | 'plural'>): string[] {
  const mutations = ['create', 'update', 'delete'].flatMap((verb) => [verb + singular, verb + plural]);
  return [lowerFirst(singular), lowerFirst(plural), `${lowerFirst(plural)}Connection`, ...mutations];
}

function typeNamesOf(typeName: string): string[] {
  const suffixed = ['', 'Connection', 'Edge', 'WhereInput', 'UpdateResult'].map((suffix) => typeName + suffix);
  return [...suffixed, `Create${typeName}Input`, `Update${typeName}Input`];
}

function nameFields({ fields }: BundleRecord): Map<string, Field> {
  const taken = new Set(fields.map(({ name }) => name));
  const named = new Map<string, Field>();
  for (const field of fields) {
    const adapted = inAscii(field.name).replace(/\W+/g, '_').replace(/^_+/, '_').replace(/^\d/, '_$&');
    const isUsable = /[A-Za-z0-9]/.test(adapted) && !taken.has(adapted) && !named.has(adapted);
    named.set(
      VALID_NAME.test(field.name) ? field.name : freeName(isUsable ? adapted : `field_${field.id}`, taken),
      field,
    );
  }
  const builtIn = {
    id: DOCUMENT_ID_FIELD,
    documentId: DOCUMENT_ID_FIELD,
    createdAt: CREATED_AT_FIELD,
    updatedAt: UPDATED_AT_FIELD,
  };
  for (const [name, field] of Object.entries(builtIn)) if (!named.has(name)) named.set(name, field);
  return named;
}

export function freeName(wanted: string, taken: Pick<ReadonlySet<string>, 'has'>): string {
  return taken.has(wanted) ? freeName(`${wanted}_`, taken) : wanted;
}

/** Whose each name is, in PascalCase. Of `Tags` and `tags`, it is the one that is spelt as the field would be. */
function ownersOf(bundles: readonly BundleRecord[]): Map<string, BundleRecord> {
  const owners = new Map<string, BundleRecord>();
  for (const bundle of bundles) {
    const noun = pascalCase(bundle.name);
    if (!owners.has(noun) || lowerFirst(noun) === bundle.name) owners.set(noun, bundle);
  }
  return owners;
}

function nameEntity(bundle: BundleRecord, taken: Set<string>, owners: ReadonlyMap<string, BundleRecord>): Entity {
  const [one, many] = [pluralize.singular, pluralize.plural].map((inflect) => pascalCase(bundle.name, inflect));
  const isAnothers = (noun: string): boolean => (owners.get(noun) ?? bundle) !== bundle;
  for (let attempt = 0; ; attempt++) {
    const suffix = attempt === 0 ? '' : `Document${attempt === 1 ? '' : attempt}`;
    const singular = (one || `Bundle${bundle.id}`) + suffix;
    for (const plural of many === one ? [`${singular}List`] : [many, `${singular}List`]) {
      const names = [...typeNamesOf(singular), ...rootFieldsOf({ singular, plural })];
      if ([singular, plural, `${plural}Connection`].some(isAnothers) || names.some((name) => taken.has(name))) continue;
      for (const name of names) taken.add(name);
      return { bundle, typeName: singular, singular, plural, fields: nameFields(bundle), links: new Map() };
    }
  }
}

function addLink(owner: Entity, link: Link, candidates: readonly string[]): void {
  const taken = { has: (name: string): boolean => owner.fields.has(name) || owner.links.has(name) };
  const fallback = lowerFirst(pascalCase(link.relationship.name)) || `relationship${link.relationship.id}`;
  const usual = lowerFirst(link.isList ? link.target.plural : link.target.singular);
  const name = [...candidates, usual].find((candidate) => VALID_NAME.test(candidate) && !taken.has(candidate));
  owner.links.set(name ?? freeName(fallback, taken), link);
}

export function nameEntities({ bundlesByName, bundlesById, relationships }: Schema): Entity[] {
  const taken = new Set([...FIXED_TYPES, ...FIXED_ROOT_FIELDS]);
  const bundles = [...bundlesByName.values()];
  const owners = ownersOf(bundles);
  const entities = new Map(bundles.map((bundle) => [bundle.id, nameEntity(bundle, taken, owners)]));
  for (const relationship of relationships) {
    const [parent, child] = [relationship.parent, relationship.child].map((end) => ({
      entity: entities.get(end.bundleId) as Entity,
      key: keyEnd(bundlesById, end).field,
    }));
    const { type } = relationship;
    const down = {
      relationship,
      ownKey: parent.key,
      target: child.entity,
      targetKey: child.key,
      isList: type !== '1to1',
    };
    const up = {
      relationship,
      ownKey: child.key,
      target: parent.entity,
      targetKey: parent.key,
      isList: type === 'ManyToMany',
    };
    addLink(parent.entity, down, []);
    addLink(child.entity, up, up.isList ? [] : [child.key.name.replace(/_id$|_?ID$|_?Id$/, '')]);
  }
  return [...entities.values()];
}
