/** Finds the documents that have given keys, for constraints and upserts. Each key counts as read, found or not. */
import {
  BATCH_ROWS_MAX,
  type DocumentValues,
  type Index,
  type Key,
  type KeyRange,
  prefixRange,
  resumable,
} from '@syndrdb/model';
import { hasCode } from '@syndrdb/protocol';
import { Reader } from '../reading/reader.ts';
import type { StatementContext } from '../statement-context.ts';
import type { Overlay } from '../transaction/write-set.ts';
import type { DocumentLayout } from './document-layout.ts';

/** With no index, the keys are document keys. */
export class KeyProbe {
  readonly #context: StatementContext;
  readonly #layout: DocumentLayout;
  readonly #index?: Index;

  constructor(context: StatementContext, layout: DocumentLayout, index?: Index) {
    this.#context = context;
    this.#layout = layout;
    this.#index = index;
  }

  /** Those that the transaction has written. */
  own(key: Key): Overlay['documents'] {
    const { writes } = this.#context.transaction;
    const ranges = [prefixRange(key, true)];
    return (this.#index ? writes.overlayOfIndex(ranges, this.#layout.space) : writes.overlayOfDocuments(ranges))
      .documents;
  }

  /** Those that it has not. One may be given twice. */
  async *stored(keys: ReadonlySet<Key>): AsyncIterable<DocumentValues> {
    const { services, transaction, cancellation } = this.#context;
    const [layout, index] = [this.#layout, this.#index];
    const reader = new Reader(services, transaction, cancellation, { notesReads: true });
    // An index that this transaction made exists on no storage node yet, so the bundle is searched without it.
    for (let isSearch = index !== undefined && !transaction.canUseIndex(layout.bundle, index); ; isSearch = true) {
      try {
        for (const ranges of isSearch ? [undefined] : inChunks(keys)) {
          for await (const batch of reader.scanStored(layout.scan(isSearch ? undefined : index), ranges)) {
            for (const row of batch.rows) {
              const values = layout.documentAt(batch, row);
              const key = isSearch && (await reader.pacer.finish(resumable(() => layout.storedKeyIn(index, values))));
              if (!isSearch || keys.has(key || '')) yield values;
              if (reader.pacer.isDue()) await reader.pacer.pause();
            }
          }
          if (reader.pacer.isDue()) await reader.pacer.pause();
        }
        return;
      } catch (error) {
        // The keys of an invalid index must stay unique too.
        if (!hasCode(error, 'ERR_INDEX_INVALID')) throw error;
      }
    }
  }

  /** Any one document with one of the keys. */
  async first(keys: ReadonlySet<Key>): Promise<DocumentValues | undefined> {
    for (const key of keys) {
      const [own] = this.own(key);
      if (own) return this.#layout.decode(own.key, own.bytes);
    }
    for await (const values of this.stored(keys)) return values;
    return undefined;
  }

  /** The keys that no document has. */
  async missing(keys: Iterable<Key>): Promise<Set<Key>> {
    const missing = new Set([...keys].filter((key) => this.own(key).length === 0));
    for await (const values of this.stored(new Set(missing)))
      missing.delete(this.#layout.keyIn(this.#index, values) ?? '');
    return missing;
  }
}

function* inChunks(keys: ReadonlySet<Key>): Iterable<KeyRange[]> {
  const all = [...keys];
  for (let start = 0; start < all.length; start += BATCH_ROWS_MAX) {
    yield all
      .slice(start, start + BATCH_ROWS_MAX)
      .sort()
      .map((key) => prefixRange(key, true));
  }
}
