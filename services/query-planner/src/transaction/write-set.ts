/**
 * A transaction's own writes: one more layer over its snapshot. It holds documents, and the index entries that those
 * had and have. The trees are copy-on-write, so a copy for a savepoint or for a running query costs nothing.
 */
import {
  compareKeys,
  DOCUMENT_ID_BYTES,
  idBytesOf,
  type Key,
  type KeyRange,
  type Mutation,
  type Steps,
} from '@syndrdb/model';
import sortedBtree from 'sorted-btree';

/** A CommonJS module: Node gives its exports object as the default, and Vitest its `default` member. */
const BTree = sortedBtree.default ?? (sortedBtree as unknown as typeof sortedBtree.default);
type Tree<Item> = InstanceType<typeof BTree<Key, Item>>;

/** The entry is in the snapshot, so the storage nodes have it. */
const STORED = 1;
/** The entry is there for this transaction. */
const LIVE = 2;

const STEP_KEYS = 2048;

interface WrittenDocument {
  /** Null once deleted. */
  readonly bytes: Buffer | null;
  readonly isStored: boolean;
}

export interface DocumentWrite {
  readonly key: Key;
  readonly bytes: Buffer | null;
  /** Without the DocumentID. Undefined for a document that did not exist. */
  readonly oldIndexKeys?: readonly Key[];
  readonly newIndexKeys: readonly Key[];
}

/** What a transaction's writes change in some ranges. */
export interface Overlay {
  /** Stored documents that the transaction has replaced or deleted. */
  readonly hiddenKeys: Key[];
  /** The transaction's documents, in ascending order of the key that found them. */
  readonly documents: { readonly key: Key; readonly bytes: Buffer }[];
}

export class WriteSet {
  #documents: Tree<WrittenDocument> = new BTree(undefined, compareKeys);
  #entries: Tree<number> = new BTree(undefined, compareKeys);
  #sizeBytes = 0;

  get sizeBytes(): number {
    return this.#sizeBytes;
  }

  get isEmpty(): boolean {
    return this.#documents.size === 0;
  }

  copy(): WriteSet {
    const copy = new WriteSet();
    copy.#documents = this.#documents.clone();
    copy.#entries = this.#entries.clone();
    copy.#sizeBytes = this.#sizeBytes;
    return copy;
  }

  /** Null if deleted here, and undefined if not written here. */
  document(key: Key): Buffer | null | undefined {
    return this.#documents.get(key)?.bytes;
  }

  write({ key, bytes, oldIndexKeys, newIndexKeys }: DocumentWrite): void {
    const before = this.#documents.get(key);
    const id = idBytesOf(key);
    this.#documents.set(key, { bytes, isStored: before?.isStored ?? oldIndexKeys !== undefined });
    this.#sizeBytes += (bytes?.length ?? 0) + (before ? -(before.bytes?.length ?? 0) : key.length);
    for (const indexKey of oldIndexKeys ?? []) this.#setEntry(indexKey + id, before ? 0 : STORED);
    for (const indexKey of newIndexKeys) this.#setEntry(indexKey + id, LIVE);
  }

  /** For an index made after the document was written. */
  addEntry(indexKey: Key, documentKey: Key): void {
    this.#setEntry(indexKey + idBytesOf(documentKey), LIVE);
  }

  /** Forgets the writes to a bundle or an index that was dropped. */
  discard({ start, end }: KeyRange): void {
    this.#documents.forRange(start, end, false, (key, { bytes }) => {
      this.#sizeBytes -= key.length + (bytes?.length ?? 0);
    });
    this.#entries.forRange(start, end, false, (key) => {
      this.#sizeBytes -= key.length;
    });
    this.#documents.deleteRange(start, end, false);
    this.#entries.deleteRange(start, end, false);
  }

  overlayOfDocuments(ranges: readonly KeyRange[]): Overlay {
    const overlay: Overlay = { hiddenKeys: [], documents: [] };
    for (const { start, end } of ranges) {
      this.#documents.forRange(start, end, false, (key, { bytes, isStored }) => {
        if (isStored) overlay.hiddenKeys.push(key);
        if (bytes) overlay.documents.push({ key, bytes });
      });
    }
    return overlay;
  }

  /** The documents' keys here are their index entries. */
  overlayOfIndex(ranges: readonly KeyRange[], bundleSpace: Key): Overlay {
    const overlay: Overlay = { hiddenKeys: [], documents: [] };
    for (const { start, end } of ranges) {
      this.#entries.forRange(start, end, false, (entry, state) => {
        const documentKey = bundleSpace + idBytesOf(entry);
        const bytes = state & LIVE ? this.document(documentKey) : undefined;
        if (state & STORED) overlay.hiddenKeys.push(documentKey);
        if (bytes) overlay.documents.push({ key: entry, bytes });
      });
    }
    return overlay;
  }

  *mutations(): Steps<Mutation[]> {
    const mutations: Mutation[] = [];
    let count = 0;
    for (const [key, { bytes, isStored }] of this.#documents.entries()) {
      if (bytes || isStored) mutations.push({ key, value: bytes });
      if (++count % STEP_KEYS === 0) yield;
    }
    return mutations;
  }

  *touchedKeys(): Steps<Key[]> {
    const keys: Key[] = [];
    let count = 0;
    for (const entry of this.#entries.keys()) {
      const key = entry.slice(0, -DOCUMENT_ID_BYTES);
      if (key !== keys[keys.length - 1]) keys.push(key);
      if (++count % STEP_KEYS === 0) yield;
    }
    return keys;
  }

  #setEntry(entry: Key, state: number): void {
    const before = this.#entries.get(entry);
    const after = state | ((before ?? 0) & STORED);
    if (after === 0) this.#entries.delete(entry);
    else this.#entries.set(entry, after);
    this.#sizeBytes += entry.length * (Number(after !== 0) - Number(before !== undefined));
  }
}
