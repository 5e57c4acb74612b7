/** A bundle and its parts, as the SHOW commands give them. */
import {
  allFieldsOf,
  BATCH_ROWS_MAX,
  type BundleRecord,
  convertExactly,
  type Field,
  formatAsJson,
  formatDatetime,
  type Index,
  type RelationshipRecord,
  type Schema,
} from '@syndrdb/model';
import { parseExpression } from '@syndrdb/syndrql';
import { parse } from 'lossless-json';
import { keyEnd } from '../writing/violations.ts';
import { describeStored } from './describe-expression.ts';

interface FieldDescription {
  readonly Name: string;
  readonly Type: string;
  readonly DefaultValue: unknown;
  readonly IsRequired: boolean;
  readonly IsUnique: boolean;
}

interface IndexDescription {
  readonly IndexName: string;
  readonly IndexType: string;
  readonly FieldName: string;
  readonly IsUnique: boolean;
  readonly [key: string]: unknown;
}

export interface BundleDescription {
  readonly Name: string;
  readonly DocumentStructure: { readonly FieldDefinitions: Readonly<Record<string, FieldDescription>> };
  readonly Indexes: Readonly<Record<string, IndexDescription>>;
  readonly Relationships: Readonly<Record<string, object>>;
  readonly [key: string]: unknown;
}

/** A literal is shown as its value, and anything else as its text. */
function describeDefault(field: Field): unknown {
  if (field.default === undefined) return null;
  const node = parseExpression(field.default);
  if (node.kind !== 'literal' || node.type === 'null') return field.default;
  return parse(formatAsJson(convertExactly(node.value, node.type, field.type) ?? null, field.type));
}

function describeField(field: Field): FieldDescription {
  return {
    Name: field.name,
    Type: field.type.toUpperCase(),
    DefaultValue: describeDefault(field),
    IsRequired: field.required,
    IsUnique: field.unique,
  };
}

/** By id, why each invalid index of a bundle is so. */
export type IndexFaults = ReadonlyMap<number, string>;

export function describeIndex(bundle: BundleRecord, index: Index, faults: IndexFaults): IndexDescription {
  const fields = index.columns.map(
    ({ expression, descending }) => describeStored(expression, bundle) + (descending ? ' DESC' : ''),
  );
  return {
    IndexName: index.name,
    IndexType: index.method.toUpperCase(),
    FieldName: fields.join(', '),
    BundleName: bundle.name,
    Fields: fields,
    IsUnique: index.unique,
    IsAutomatic: index.origin !== undefined,
    Include: allFieldsOf(bundle)
      .filter(({ id }) => index.includedFieldIds.includes(id))
      .map(({ name }) => name),
    Where: index.where ? describeStored(index.where, bundle) : null,
    IsValid: !faults.has(index.id),
    InvalidReason: faults.get(index.id),
  };
}

function describeRelationship({ bundlesById }: Schema, relationship: RelationshipRecord): object {
  const [parent, child] = [keyEnd(bundlesById, relationship.parent), keyEnd(bundlesById, relationship.child)];
  return {
    RelationshipName: relationship.name,
    SourceBundle: parent.bundle.name,
    SourceField: parent.field.name,
    DestinationBundle: child.bundle.name,
    DestinationField: child.field.name,
    RelationshipType: relationship.type,
  };
}

function byName<Item extends { readonly name: string }, Description>(
  items: readonly Item[],
  describe: (item: Item) => Description,
): Record<string, Description> {
  return Object.fromEntries(items.map((item) => [item.name, describe(item)]));
}

export function describeBundle(
  schema: Schema,
  bundle: BundleRecord,
  documentCount: number | null,
  faults: IndexFaults,
): BundleDescription {
  const relationships = schema.relationships.filter(({ parent, child }) =>
    [parent.bundleId, child.bundleId].includes(bundle.id),
  );
  return {
    Name: bundle.name,
    BundleID: `bnd_${bundle.databaseId}_${bundle.id}`,
    Description: '',
    CreatedBy: bundle.createdBy,
    CreatedAt: formatDatetime(bundle.createdAtMs),
    UpdatedAt: formatDatetime(bundle.updatedAtMs),
    PageCount: documentCount && Math.ceil(documentCount / BATCH_ROWS_MAX),
    TotalDocuments: documentCount,
    DocumentStructure: { FieldDefinitions: byName(bundle.fields, describeField) },
    Indexes: byName(bundle.indexes, (index) => describeIndex(bundle, index, faults)),
    Relationships: byName(relationships, (relationship) => describeRelationship(schema, relationship)),
  };
}
