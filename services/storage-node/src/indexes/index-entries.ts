/**
 * An index entry is a key with no value: the indexed values, then the DocumentID. Values too long for an LMDB key are
 * cut short; entries that were cut alike are told apart, and ordered, by reading their documents.
 */
import { indexKeyOf } from '@syndrdb/execution';
import {
  type BundleRecord,
  DOCUMENT_ID_BYTES,
  DOCUMENT_ID_FIELD_ID,
  documentIdOf,
  FieldReader,
  fieldsReadBy,
  type Index,
  idBytesOf,
  type Key,
  keySpace,
  type Steps,
  startResumable,
  Unfinished,
  type Value,
} from '@syndrdb/model';

/** Part of the stored format. LMDB takes up to 1,978 bytes, but long keys make deep trees. */
export const ENTRY_PREFIX_BYTES = 512;
export const NO_VALUE = Buffer.alloc(0);

const ENTRY_MAKERS = new WeakMap<Index, EntryMaker>();

export function isCut(entry: Key): boolean {
  return entry.length === ENTRY_PREFIX_BYTES + DOCUMENT_ID_BYTES;
}

/** What a document's entry is in place of a key, when the index's expressions fail on it. */
export class EntryFailure {
  readonly reason: string;

  constructor(documentKey: Key, error: unknown) {
    this.reason = `it cannot be computed for document ${documentIdOf(documentKey)}: ${(error as Error).message}`;
  }
}

/** Undefined if a partial index leaves the document out. */
export type Entry = Key | EntryFailure | undefined;

function cut(documentKey: Key, fullKey: Entry): Entry {
  return typeof fullKey === 'string' ? fullKey.slice(0, ENTRY_PREFIX_BYTES) + idBytesOf(documentKey) : fullKey;
}

function* cutInSteps(documentKey: Key, steps: Steps<Entry>): Steps<Entry> {
  return cut(documentKey, yield* steps);
}

function* orFailure(documentKey: Key, steps: Steps<Entry>): Steps<Entry> {
  try {
    return yield* steps;
  } catch (error) {
    return new EntryFailure(documentKey, error);
  }
}

/** Takes the steps of an entry that has any. */
export function* finished(entry: Entry | Unfinished<Entry>): Steps<Entry> {
  return entry instanceof Unfinished ? yield* entry.steps : entry;
}

export class EntryMaker {
  readonly space: Key;
  readonly #bundle: BundleRecord;
  readonly #index: Index;
  readonly #positions: number[] = [];
  #reader?: FieldReader;

  static of(bundle: BundleRecord, index: Index): EntryMaker {
    const maker = ENTRY_MAKERS.get(index) ?? new EntryMaker(bundle, index);
    ENTRY_MAKERS.set(index, maker);
    return maker;
  }

  private constructor(bundle: BundleRecord, index: Index) {
    this.space = keySpace(bundle.databaseId, index.id);
    this.#bundle = bundle;
    this.#index = index;
  }

  /** For the log. */
  get names(): { bundle: string; index: string } {
    return { bundle: this.#bundle.name, index: this.#index.name };
  }

  /** Uncut, and without the id. It never throws. The steps of a slow one do not need `document` to stay as it is. */
  fullKey(documentKey: Key, document: Buffer): Entry | Unfinished<Entry> {
    try {
      this.#reader ??= this.#newReader();
      const values = this.#reader.read(document);
      const get = (id: number): Value =>
        id === DOCUMENT_ID_FIELD_ID ? documentIdOf(documentKey) : values[this.#positions[id]];
      const key = startResumable(() => indexKeyOf(this.#bundle.databaseId, this.#index, { get }, values));
      return key instanceof Unfinished ? new Unfinished(orFailure(documentKey, key.steps)) : key;
    } catch (error) {
      return new EntryFailure(documentKey, error);
    }
  }

  entry(documentKey: Key, document: Buffer): Entry | Unfinished<Entry> {
    const key = this.fullKey(documentKey, document);
    return key instanceof Unfinished ? new Unfinished(cutInSteps(documentKey, key.steps)) : cut(documentKey, key);
  }

  #newReader(): FieldReader {
    const fields = fieldsReadBy(this.#bundle, this.#index);
    for (const [position, { id }] of fields.entries()) this.#positions[id] = position;
    return new FieldReader(fields);
  }
}
