/** One snapshot of a database, as records and documents. */
import { type BundleRecord, encodeDocument, type Mutation, partsOf, prefixRange, putRecord } from '@syndrdb/model';
import type { Cancellation, ExportPart } from '@syndrdb/protocol';
import { MEBIBYTE } from '@syndrdb/runtime';
import { Rights } from '../access/rights.ts';
import type { PlannerServices } from '../planner-services.ts';
import { Reader } from '../reading/reader.ts';
import { schemaNamed } from '../statement-context.ts';
import { DocumentLayout } from '../writing/document-layout.ts';

const PART_BYTES = MEBIBYTE / 2;

/** Each is encoded anew, so that the values of removed fields stay behind. */
async function* documentsOf(bundle: BundleRecord, reader: Reader): AsyncIterable<Mutation[]> {
  const layout = DocumentLayout.of(bundle);
  let [documents, sizeBytes]: [Mutation[], number] = [[], 0];
  // A scan of a range reads the store, and so leaves the page cache to queries.
  for await (const batch of reader.scanStored(layout.scan(), [prefixRange(layout.space)])) {
    for (const row of batch.rows) {
      const values = layout.documentAt(batch, row);
      const value = encodeDocument(layout.fields, values);
      documents.push({ key: layout.keyOf(values), value });
      sizeBytes += value.length;
      if (sizeBytes < PART_BYTES) continue;
      yield documents;
      [documents, sizeBytes] = [[], 0];
    }
    if (reader.pacer.isDue()) await reader.pacer.pause();
  }
  if (documents.length > 0) yield documents;
}

export async function* exportDatabase(
  name: string,
  services: PlannerServices,
  cancellation: Cancellation,
): AsyncIterable<ExportPart> {
  const transaction = await services.transactions.begin('repeatable read', true, cancellation);
  try {
    const schema = schemaNamed({ transaction, rights: Rights.UNLIMITED }, name);
    const moment = { version: transaction.snapshot.version, takenAtMs: transaction.nowMs };
    const reader = new Reader(services, transaction, cancellation);
    yield { ...moment, mutations: partsOf(schema).map(putRecord) };
    for (const bundle of schema.bundlesById.values())
      for await (const mutations of documentsOf(bundle, reader)) yield { ...moment, mutations };
  } finally {
    services.transactions.end(transaction);
  }
}
