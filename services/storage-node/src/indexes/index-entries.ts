/**
 * An index entry is a key with no value: the indexed values, then the DocumentID. Values too long for an LMDB key are
 * cut short; entries that were cut alike are told apart, and ordered, by reading their documents.
 */
import { indexKeyOf } from '@syndrdb/execution';
import {
  allFieldsOf,
  type BundleRecord,
  DOCUMENT_ID_BYTES,
  DOCUMENT_ID_FIELD_ID,
  documentIdOf,
  FieldReader,
  type Index,
  idBytesOf,
  type Key,
  keySpace,
  slotsOf,
  type Value,
} from '@syndrdb/model';

/** Part of the stored format. LMDB takes up to 1,978 bytes, but long keys make deep trees. */
export const ENTRY_PREFIX_BYTES = 512;
export const NO_VALUE = Buffer.alloc(0);

const ENTRY_MAKERS = new WeakMap<Index, EntryMaker>();

export function isCut(entry: Key): boolean {
  return entry.length === ENTRY_PREFIX_BYTES + DOCUMENT_ID_BYTES;
}

export class EntryMaker {
  readonly space: Key;
  readonly #databaseId: number;
  readonly #index: Index;
  readonly #reader: FieldReader;
  readonly #positions: number[] = [];

  static of(bundle: BundleRecord, index: Index): EntryMaker {
    const maker = ENTRY_MAKERS.get(index) ?? new EntryMaker(bundle, index);
    ENTRY_MAKERS.set(index, maker);
    return maker;
  }

  private constructor(bundle: BundleRecord, index: Index) {
    const ids = index.where ? slotsOf(index.where) : new Set<number>();
    for (const { expression } of index.columns) slotsOf(expression, ids);
    const fields = allFieldsOf(bundle).filter(({ id }) => ids.has(id));
    for (const [position, { id }] of fields.entries()) this.#positions[id] = position;
    this.space = keySpace(bundle.databaseId, index.id);
    this.#databaseId = bundle.databaseId;
    this.#index = index;
    this.#reader = new FieldReader(fields);
  }

  /** Uncut, and without the id. Undefined if a partial index leaves the document out. */
  fullKey(documentKey: Key, document: Buffer): Key | undefined {
    const values = this.#reader.read(document);
    const get = (id: number): Value =>
      id === DOCUMENT_ID_FIELD_ID ? documentIdOf(documentKey) : values[this.#positions[id]];
    return indexKeyOf(this.#databaseId, this.#index, { get });
  }

  entry(documentKey: Key, document: Buffer): Key | undefined {
    const key = this.fullKey(documentKey, document);
    return key && key.slice(0, ENTRY_PREFIX_BYTES) + idBytesOf(documentKey);
  }
}
