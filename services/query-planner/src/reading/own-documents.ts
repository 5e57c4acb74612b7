/** A scan of the documents that a transaction has written, in the order that a storage node would give them. */
import {
  BATCH_ROWS_MAX,
  type Batch,
  batchOfRows,
  compareKeys,
  DOCUMENT_ID_BYTES,
  DOCUMENT_ID_FIELD_ID,
  documentIdOf,
  FieldReader,
} from '@syndrdb/model';
import type { ScanPlan } from '@syndrdb/protocol';
import type { Overlay } from '../transaction/write-set.ts';

function inScanOrder(
  { indexId, reverse, tiesDescend = false }: ScanPlan,
  documents: Overlay['documents'],
): Overlay['documents'] {
  if (indexId === undefined || reverse === tiesDescend) return reverse ? documents.toReversed() : documents;
  // The sort is stable, so equal values stay in ascending order of id.
  const valuesOf = ({ key }: { key: string }): string => key.slice(0, -DOCUMENT_ID_BYTES);
  const falling = documents.toSorted((left, right) => compareKeys(valuesOf(right), valuesOf(left)));
  return reverse ? falling : falling.reverse();
}

export async function* scanOwnDocuments(scan: ScanPlan, documents: Overlay['documents']): AsyncIterable<Batch> {
  const reader = new FieldReader(scan.columns.map(({ field }) => field));
  const slots = scan.columns.map(({ slot }) => slot);
  const idPosition = scan.columns.findIndex(({ field }) => field.id === DOCUMENT_ID_FIELD_ID);
  const ordered = inScanOrder(scan, documents);
  for (let start = 0; start < ordered.length; start += BATCH_ROWS_MAX) {
    const rows = ordered.slice(start, start + BATCH_ROWS_MAX).map(({ key, bytes }) => {
      const values = reader.read(bytes);
      if (idPosition >= 0) values[idPosition] = documentIdOf(key);
      return values;
    });
    yield batchOfRows(slots, rows);
  }
}
