/** Turns stored documents into the columns of a page, a few hundred at a time, so that other work can come between. */
import { FieldReader, type Key, type KeyRange, type StoredField, type Value, type Vector } from '@syndrdb/model';
import type { Pacer } from '@syndrdb/runtime';
import { keyAfter, type Snapshot } from '../store/snapshot.ts';
import { vectorBytes, vectorOf } from './column-vectors.ts';

/** So that a page of large documents stays small. */
const PAGE_DOCUMENT_BYTES_MAX = 4 * 1024 * 1024;
const STEP_DOCUMENTS = 512;

export interface PageColumn {
  readonly field: StoredField;
  readonly vector: Vector;
  readonly arrayBytes: number;
  readonly heapBytes: number;
}

export interface ColumnSource {
  readonly snapshot: Snapshot;
  readonly pacer: Pacer;
  /** Stored ones: not the DocumentID. */
  readonly fields: readonly StoredField[];
  /** The field's column in a page nearby, whose dictionary may be shared. */
  readonly neighbourOf: (field: StoredField) => Vector | undefined;
}

export function pageColumn(field: StoredField, vector: Vector): PageColumn {
  return { field, vector, ...vectorBytes(vector) };
}

/** Reads up to `rowsMax` documents, or without it the whole range. `next` is the key of the first one left unread. */
export async function readColumns(
  { snapshot, pacer, fields, neighbourOf }: ColumnSource,
  range: KeyRange,
  rowsMax?: number,
): Promise<{ keys: Key[]; columns: PageColumn[]; next?: Key }> {
  const reader = new FieldReader(fields);
  const keys: Key[] = [];
  const values = fields.map((): Value[] => []);
  const row: Value[] = [];
  let next: Key | undefined;
  let bytes = 0;
  const visit = (key: Key, document: Buffer): boolean => {
    if (rowsMax !== undefined && (keys.length >= rowsMax || bytes >= PAGE_DOCUMENT_BYTES_MAX)) {
      next = key;
      return false;
    }
    bytes += document.length;
    reader.read(document, row);
    for (let position = 0; position < values.length; position++) values[position].push(row[position]);
    return keys.push(key) % STEP_DOCUMENTS !== 0;
  };
  let { start } = range;
  while (!snapshot.scan({ start, end: range.end }, false, visit) && next === undefined) {
    start = keyAfter(keys[keys.length - 1]);
    if (pacer.isDue()) await pacer.pause();
  }
  const columns = fields.map((field, at) => pageColumn(field, vectorOf(values[at], neighbourOf(field))));
  return { keys, next, columns };
}
