/** A database's schema, as the SHOW statements give it. */
import type { Api } from './api.ts';

export interface Field {
  readonly Name: string;
  readonly Type: string;
  readonly DefaultValue: unknown;
  readonly IsRequired: boolean;
  readonly IsUnique: boolean;
}

interface Index {
  readonly IndexName: string;
  readonly IndexType: string;
  readonly Fields: readonly string[];
  readonly Include: readonly string[];
  readonly IsUnique: boolean;
  readonly Where: string | null;
}

export interface Relationship {
  readonly RelationshipName: string;
  readonly RelationshipType: string;
  readonly SourceBundle: string;
  readonly SourceField: string;
  readonly DestinationBundle: string;
  readonly DestinationField: string;
}

export interface Bundle {
  readonly Name: string;
  readonly TotalDocuments: number;
  readonly DocumentStructure: { readonly FieldDefinitions: Readonly<Record<string, Field>> };
  readonly Indexes: Readonly<Record<string, Index>>;
  readonly Relationships: Readonly<Record<string, Relationship>>;
}

export interface View {
  readonly Name: string;
  readonly Materialized: boolean;
  readonly Definition: string;
  readonly Columns: readonly Pick<Field, 'Name' | 'Type'>[];
}

export interface Catalog {
  readonly bundles: readonly Bundle[];
  readonly views: readonly View[];
}

export async function readCatalog(api: Api, signal: AbortSignal): Promise<Catalog> {
  const [bundles, views] = await Promise.all([
    api.result<Bundle[]>('SHOW BUNDLES', signal),
    api.result<View[]>('SHOW VIEWS', signal),
  ]);
  return { bundles, views };
}

export function fieldsOf(bundle: Bundle): Field[] {
  return Object.values(bundle.DocumentStructure.FieldDefinitions);
}

/** Both ends may list a relationship. */
export function relationshipsOf({ bundles }: Catalog): Relationship[] {
  return bundles.flatMap(({ Name, Relationships }) =>
    Object.values(Relationships).filter(({ SourceBundle }) => SourceBundle === Name),
  );
}
