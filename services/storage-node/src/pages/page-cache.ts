/**
 * The pages that scans have built, least recently used first out. A write only queues its change on the page that it
 * falls in; the next scan of that page folds the queue in. Pages are never the truth, so any may be dropped at any time.
 */
import { getHeapStatistics } from 'node:v8';
import { type Key, type KeyRange, keyAfterPrefix, keySpaceOf, type StoredField } from '@syndrdb/model';
import type { Version } from '@syndrdb/protocol';
import type { History } from '../store/history.ts';
import type { Revision } from '../store/memtable.ts';
import type { Snapshot } from '../store/snapshot.ts';
import { Page } from './page.ts';

/** A page that nobody scans has its queue folded in when that grows to this. */
const QUEUE_BYTES_MAX = 256 * 1024;
const QUEUED_OVERHEAD_BYTES = 200;
/** Pages of strings live in the heap, which a cache as large as its setting could overflow. */
const HEAP_SHARE = 1 / 6;

interface Cached {
  readonly page: Page;
  /** Every change in the page's range since its version, oldest first. */
  readonly queue: Revision[];
  queueBytes: number;
}

function queuedBytes({ value }: Revision): number {
  return QUEUED_OVERHEAD_BYTES + (value?.length ?? 0);
}

/** The position of the first page that ends after `key`. */
function positionOf(pages: readonly Cached[], key: Key): number {
  let [low, high] = [0, pages.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (pages[middle].page.range.end <= key) low = middle + 1;
    else high = middle;
  }
  return low;
}

export class PageCache {
  readonly lookups = { hit: 0, miss: 0 };
  readonly #history: History;
  readonly #bytesMax: number;
  readonly #heapBytesMax = HEAP_SHARE * getHeapStatistics().heap_size_limit;
  readonly #rowsMax: number;
  /** For each bundle, its pages in order of key. There may be gaps between them. */
  readonly #bundles = new Map<Key, Cached[]>();
  /** Least recently used first. */
  readonly #recency = new Set<Cached>();
  /** A page of an earlier version may lack what happened here: the bundle's pages were dropped, not told. */
  #forgottenAtVersion = 0;
  #sizeBytes = 0;
  #heapBytes = 0;

  constructor(history: History, bytesMax: number, rowsMax: number) {
    this.#history = history;
    this.#bytesMax = bytesMax;
    this.#rowsMax = rowsMax;
  }

  get sizeBytes(): number {
    return this.#sizeBytes;
  }

  noteWrite(space: Key, revision: Revision): void {
    const pages = this.#bundles.get(space);
    const cached = pages?.[positionOf(pages, revision.key)];
    if (!cached || cached.page.range.start > revision.key) return;
    cached.queue.push(revision);
    cached.queueBytes += queuedBytes(revision);
    this.#sizeBytes += queuedBytes(revision);
    this.#heapBytes += queuedBytes(revision);
    // A bundle's last page fills by appending, as does one in a bulk load, and those are quicker to read back than to fold.
    const isOverfull = cached.queueBytes > QUEUE_BYTES_MAX;
    if (isOverfull && (cached.page.range.end === keyAfterPrefix(space) || !this.#fold(cached, this.#history.version)))
      this.#replace(cached, []);
    this.#evict();
  }

  /** For a bundle that was dropped, or whose documents were all rewritten, at `version`. */
  forget(space: Key, version: Version): void {
    this.#forgottenAtVersion = version;
    for (const cached of [...(this.#bundles.get(space) ?? [])]) this.#replace(cached, []);
  }

  /** Whether a scan from `key` would find its page and all its columns. */
  has(key: Key, fields: readonly StoredField[]): boolean {
    const pages = this.#bundles.get(keySpaceOf(key)) ?? [];
    const page = pages[positionOf(pages, key)]?.page;
    return page !== undefined && page.range.start <= key && fields.every((field) => page.column(field));
  }

  /** A page that holds the start of `range`, valid at the snapshot, with the fields. It may begin before the range. */
  pageAt(snapshot: Snapshot, range: KeyRange, fields: readonly StoredField[]): Page {
    const pages = this.#bundles.get(keySpaceOf(range.start)) ?? [];
    const position = positionOf(pages, range.start);
    const cached: Cached | undefined = pages[position];
    const neighbour = position > 0 ? pages[position - 1].page : undefined;
    const isCovered = cached !== undefined && cached.page.range.start <= range.start;
    const isTooOld = snapshot.version < this.#forgottenAtVersion;
    if (isCovered && cached.page.version <= snapshot.version) {
      return this.#fold(cached, snapshot.version)
        ? this.pageAt(snapshot, range, fields)
        : this.#use(cached, snapshot, fields, neighbour);
    }
    this.lookups.miss++;
    const end = cached ? cached.page.range[isCovered ? 'end' : 'start'] : range.end;
    const page = Page.build(snapshot, { start: range.start, end }, fields, this.#rowsMax, neighbour);
    const queue = isCovered || isTooOld ? undefined : this.#history.revisionsAfter(page.range, snapshot.version);
    if (queue && this.#bytesMax > 0) {
      this.#bundles.set(keySpaceOf(range.start), pages);
      pages.splice(position, 0, this.#admit(page, queue));
      this.#evict();
    }
    return page;
  }

  #use(cached: Cached, snapshot: Snapshot, fields: readonly StoredField[], neighbour?: Page): Page {
    const { page } = cached;
    const missing = fields.filter((field) => !page.column(field));
    this.lookups[missing.length > 0 ? 'miss' : 'hit']++;
    this.#recency.delete(cached);
    this.#recency.add(cached);
    if (missing.length > 0) {
      this.#charge(cached, -1);
      try {
        page.addColumns(snapshot, missing, neighbour);
      } finally {
        this.#charge(cached, 1);
      }
      this.#evict();
    }
    return page;
  }

  /** Returns whether there was anything up to `version` to fold. */
  #fold(cached: Cached, version: Version): boolean {
    const { queue, page } = cached;
    if (queue.length === 0 || queue[0].version > version) return false;
    const count = queue.findLastIndex((revision) => revision.version <= version) + 1;
    const later = queue.slice(count);
    const pages = page.folded(queue.slice(0, count), this.#rowsMax);
    this.#replace(
      cached,
      pages.map((one) =>
        this.#admit(
          one,
          later.filter(({ key }) => one.range.start <= key && key < one.range.end),
        ),
      ),
    );
    return true;
  }

  #admit(page: Page, queue: Revision[]): Cached {
    const queueBytes = queue.reduce((total, revision) => total + queuedBytes(revision), 0);
    const cached = { page, queue, queueBytes };
    this.#recency.add(cached);
    this.#charge(cached, 1);
    return cached;
  }

  #replace(cached: Cached, successors: readonly Cached[]): void {
    const { start } = cached.page.range;
    const pages = this.#bundles.get(keySpaceOf(start)) ?? [];
    pages.splice(positionOf(pages, start), 1, ...successors);
    if (pages.length === 0) this.#bundles.delete(keySpaceOf(start));
    this.#recency.delete(cached);
    this.#charge(cached, -1);
  }

  #charge({ page, queueBytes }: Cached, sign: 1 | -1): void {
    this.#sizeBytes += sign * (page.sizeBytes + queueBytes);
    this.#heapBytes += sign * (page.heapBytes + queueBytes);
  }

  get #fits(): boolean {
    return this.#sizeBytes <= this.#bytesMax && this.#heapBytes <= this.#heapBytesMax;
  }

  #evict(): void {
    if (this.#fits) return;
    for (const cached of this.#recency) {
      this.#replace(cached, []);
      if (this.#fits) return;
    }
  }
}
