/** `catalog.json`: a database's records, as the catalog stores them. */
import { type DatabasePart, decodeRecord, type Expression, FIELD_TYPES, type Mutation } from '@syndrdb/model';
import { z } from 'zod';

const id = z.number().int().min(0).max(0xffff_ffff);
const texts = z.array(z.string());
const named = { databaseId: id, id: id.min(1), name: z.string() };
const expression = z.custom<Expression>((value) => typeof (value as Expression | null)?.kind === 'string');
const storedText = z.looseObject({
  text: z.string(),
  bindings: z.array(z.looseObject({ name: z.string(), id, fields: z.array(z.looseObject({ name: z.string(), id })) })),
});
const schemaObjects = z.array(z.object({ label: z.string(), identity: z.string() }));
const end = z.object({ bundleId: id, fieldId: id });

/** The shape that the services rely on. A checksum shows that a file is as it was written, but not who wrote it. */
const RECORD = z.discriminatedUnion('kind', [
  z.looseObject({ kind: z.literal('database'), id, name: z.string(), nextObjectId: id }),
  z.looseObject({
    kind: z.literal('bundle'),
    ...named,
    fields: z.array(z.looseObject({ id, name: z.string(), type: z.enum(FIELD_TYPES) })),
    nextFieldId: id,
    indexes: z.array(
      z.looseObject({
        id,
        name: z.string(),
        columns: z.array(z.looseObject({ expression })).min(1),
        where: expression.optional(),
        includedFieldIds: z.array(id),
      }),
    ),
    triggers: z.array(z.looseObject({ name: z.string(), events: texts, definition: storedText })),
  }),
  z.looseObject({ kind: z.literal('view'), ...named, columnNames: texts, query: storedText }),
  z.looseObject({ kind: z.literal('relationship'), ...named, parent: end, child: end }),
  z.looseObject({
    kind: z.literal('migration'),
    databaseId: id,
    version: z.number().int().min(1),
    status: z.enum(['PENDING', 'APPLIED', 'FAILED', 'ROLLED_BACK']),
    up: texts,
    down: texts.optional(),
    generatedDown: texts.optional(),
    footprint: z
      .object({
        touched: schemaObjects,
        dropped: schemaObjects,
        creators: z.record(z.string(), z.string()).optional(),
        orders: z.array(z.object({ bundle: z.string(), fields: texts, triggers: texts })),
      })
      .optional(),
    checksum: z.string(),
  }),
]);

/** One record to a line. */
export function encodeCatalogFile(records: readonly Mutation[]): Buffer {
  return Buffer.from(`[\n${records.map(({ value }) => value).join(',\n')}\n]\n`);
}

export function decodeCatalogFile(bytes: Buffer): DatabasePart[] {
  const records = z.array(RECORD).safeParse(decodeRecord(bytes));
  if (!records.success) throw new Error(`catalog.json is not a catalog, at ${records.error.issues[0].path.join('.')}`);
  return records.data as unknown as DatabasePart[];
}
