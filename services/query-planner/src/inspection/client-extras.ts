/** Keys of SHOW BUNDLES that exist only because existing SyndrDB clients look for them. */
import type { BundleDescription } from './describe-bundle.ts';

function mapValues<From, To>(record: Readonly<Record<string, From>>, map: (value: From) => To): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value)]));
}

export function bundleMetadata({ Name, DocumentStructure, Indexes, Relationships }: BundleDescription): object {
  const fields = mapValues(DocumentStructure.FieldDefinitions, (field) => ({
    ...field,
    Required: field.IsRequired,
    Unique: field.IsUnique,
  }));
  const indexes = mapValues(Indexes, (index) => {
    const isHash = index.IndexType === 'HASH';
    const field = { FieldName: index.FieldName, IsUnique: index.IsUnique };
    return { ...index, IndexType: isHash ? 'hash' : 'btree', [isHash ? 'HashIndexField' : 'BTreeIndexField']: field };
  });
  return { Name, DocumentStructure: { FieldDefinitions: fields }, Indexes: indexes, Relationships };
}
