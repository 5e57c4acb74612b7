/** How one bundle's documents are keyed, encoded and scanned. It is worked out once for each version of the bundle. */
import { indexKeyOf, rowOfValues } from '@syndrdb/execution';
import {
  allFieldsOf,
  type Batch,
  type BundleRecord,
  DOCUMENT_ID_FIELD_ID,
  type DocumentValues,
  documentIdOf,
  encodeDocumentId,
  type Field,
  FieldReader,
  type Index,
  type Key,
  keySpace,
  type Slot,
} from '@syndrdb/model';
import { DatabaseError, type ScanPlan } from '@syndrdb/protocol';

const LAYOUTS = new WeakMap<BundleRecord, DocumentLayout>();

export class DocumentLayout {
  readonly bundle: BundleRecord;
  readonly space: Key;
  readonly fields: readonly Field[];
  readonly #reader: FieldReader;
  readonly #scans = new Map<Index | undefined, ScanPlan>();

  static of(bundle: BundleRecord): DocumentLayout {
    const layout = LAYOUTS.get(bundle) ?? new DocumentLayout(bundle);
    LAYOUTS.set(bundle, layout);
    return layout;
  }

  private constructor(bundle: BundleRecord) {
    this.bundle = bundle;
    this.space = keySpace(bundle.databaseId, bundle.id);
    this.fields = allFieldsOf(bundle);
    this.#reader = new FieldReader(this.fields);
  }

  keyOf(values: Readonly<DocumentValues>): Key {
    return this.space + encodeDocumentId(values[DOCUMENT_ID_FIELD_ID] as string);
  }

  /**
   * The document's key in an index, without its id; with no index, its own key. Undefined if the index leaves it out.
   * It may use `inSteps`.
   */
  keyIn(index: Index | undefined, values: Readonly<DocumentValues>): Key | undefined {
    if (!index) return this.keyOf(values);
    try {
      return indexKeyOf(this.bundle.databaseId, index, rowOfValues(values), values);
    } catch (error) {
      if (!(error instanceof DatabaseError)) throw error;
      throw new DatabaseError(error.code, error.message, {
        hint: `Index '${index.name}' computes this for each document.`,
      });
    }
  }

  /** For a document that is already stored. Null if the index fails on it, and so is invalid; that must not strand it. */
  storedKeyIn(index: Index | undefined, values: Readonly<DocumentValues>): Key | null | undefined {
    try {
      return this.keyIn(index, values);
    } catch (error) {
      if (error instanceof DatabaseError) return null;
      throw error;
    }
  }

  /** `key` is the document's own, or one of its index entries. */
  decode(key: Key, bytes: Buffer): DocumentValues {
    const values: DocumentValues = new Array(this.bundle.nextFieldId);
    for (const [position, value] of this.#reader.read(bytes).entries()) values[this.fields[position].id] = value;
    values[DOCUMENT_ID_FIELD_ID] = documentIdOf(key);
    return values;
  }

  /** `slots` follow the order of `fields`; by default they are the field ids, as in `scan`. */
  documentAt({ columns }: Batch, row: number, slots?: readonly Slot[]): DocumentValues {
    const values: DocumentValues = new Array(this.bundle.nextFieldId);
    for (let position = 0; position < this.fields.length; position++) {
      const { id } = this.fields[position];
      values[id] = columns[slots ? slots[position] : id].get(row);
    }
    return values;
  }

  /** A scan of whole documents. */
  scan(index?: Index): ScanPlan {
    let scan = this.#scans.get(index);
    if (!scan) {
      const columns = this.fields.map((field) => ({ slot: field.id, field }));
      scan = {
        kind: 'scan',
        databaseId: this.bundle.databaseId,
        bundleId: this.bundle.id,
        indexId: index?.id,
        reverse: false,
        columns,
      };
      this.#scans.set(index, scan);
    }
    return scan;
  }
}
