/**
 * The pages that scans have built, least recently used first out. A write only queues its change on the page that it
 * falls in; the next scan of that page folds the queue in. Pages are never the truth, so any may be dropped at any time.
 */
import { type Key, type KeyRange, keyAfterPrefix, keySpaceOf, type StoredField } from '@syndrdb/model';
import type { Version } from '@syndrdb/protocol';
import { heapLimitBytes, type Pacer } from '@syndrdb/runtime';
import type { History } from '../store/history.ts';
import type { Revision } from '../store/memtable.ts';
import type { Snapshot } from '../store/snapshot.ts';
import { Page } from './page.ts';
import { type ColumnSource, readColumns } from './read-columns.ts';

/** A page that nobody scans has its queue folded in when that grows to this. */
const QUEUE_BYTES_MAX = 256 * 1024;
const QUEUED_OVERHEAD_BYTES = 200;
/** Between a number and a short string. */
const TYPICAL_VALUE_BYTES = 20;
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
  readonly #heapBytesMax = HEAP_SHARE * heapLimitBytes();
  readonly #rowsMax: number;
  /** For each bundle, its pages in order of key. There may be gaps between them. */
  readonly #bundles = new Map<Key, Cached[]>();
  /** Least recently used first. */
  readonly #recency = new Set<Cached>();
  /** The pages that scans are reading from the store, by the key that each asked for. */
  readonly #loading = new Map<Key, Promise<Page>>();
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
    if (isOverfull && (cached.page.range.end === keyAfterPrefix(space) || !this.#tryToFold(cached)))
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
    const { pages, position } = this.#find(key);
    const page = pages[position]?.page;
    return page !== undefined && page.range.start <= key && fields.every((field) => page.column(field));
  }

  /** A guess at whether a bundle's pages would stay cached, and leave room for others. */
  couldHold(documentCount: number, fields: readonly StoredField[]): boolean {
    return documentCount * (1 + fields.length) * TYPICAL_VALUE_BYTES <= this.#bytesMax / 2;
  }

  /** A page that holds the start of `range`, valid at the snapshot, with the fields. It may begin before the range. */
  async pageAt(snapshot: Snapshot, range: KeyRange, fields: readonly StoredField[], pacer: Pacer): Promise<Page> {
    // Scans that run side by side would each read every page. A failure is the other scan's own.
    if (this.#loading.has(range.start)) await this.#loading.get(range.start)?.catch(() => undefined);
    const cached = this.#validAt(snapshot.version, range.start);
    const missing = cached ? fields.filter((field) => !cached.page.column(field)) : fields;
    const isHit = cached !== undefined && missing.length === 0;
    this.lookups[isHit ? 'hit' : 'miss']++;
    if (isHit) return cached.page;

    const { pages, position } = this.#find(range.start);
    const [neighbour, next]: (Page | undefined)[] = [pages[position - 1]?.page, pages[position]?.page];
    const source: ColumnSource = { snapshot, pacer, fields: missing, neighbourOf: (field) => neighbour?.column(field) };
    const end = next ? next.range[next.range.start <= range.start ? 'end' : 'start'] : range.end;
    const loading = cached ? this.#widen(cached, source) : this.#build(source, { start: range.start, end });
    this.#loading.set(range.start, loading);
    return loading.finally(() => this.#loading.delete(range.start));
  }

  /** The bundle's pages, and among them the first that ends after `key`. */
  #find(key: Key): { pages: Cached[]; position: number } {
    const pages = this.#bundles.get(keySpaceOf(key)) ?? [];
    return { pages, position: positionOf(pages, key) };
  }

  /** The page that holds `key`, brought up to `version` and marked as used. */
  #validAt(version: Version, key: Key): Cached | undefined {
    const { pages, position } = this.#find(key);
    const cached: Cached | undefined = pages[position];
    if (!cached || cached.page.range.start > key || cached.page.version > version) return undefined;
    if (this.#fold(cached, version)) return this.#validAt(version, key);
    this.#recency.delete(cached);
    this.#recency.add(cached);
    return cached;
  }

  /** The page is kept only if its place is vacant by the time it is built, and all changes since can be queued on it. */
  async #build(source: ColumnSource, range: KeyRange): Promise<Page> {
    const page = await Page.build(source, range, this.#rowsMax);
    const { pages, position } = this.#find(range.start);
    const isVacant = position === pages.length || pages[position].page.range.start >= page.range.end;
    const mayKeep = isVacant && page.version >= this.#forgottenAtVersion && this.#bytesMax > 0;
    const queue = mayKeep && this.#history.revisionsAfter(page.range, page.version);
    if (queue) {
      this.#bundles.set(keySpaceOf(range.start), pages);
      pages.splice(position, 0, this.#admit(page, queue));
      this.#evict();
    }
    return page;
  }

  async #widen(cached: Cached, source: ColumnSource): Promise<Page> {
    const { page } = cached;
    const { columns } = await readColumns(source, page.range);
    const isStillCached = this.#recency.has(cached);
    if (isStillCached) this.#charge(cached, -1);
    page.addColumns(columns);
    if (isStillCached) this.#charge(cached, 1);
    this.#evict();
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

  /** A commit must be applied even if a page cannot follow it, as when a column is of a field that was rolled back. */
  #tryToFold(cached: Cached): boolean {
    try {
      return this.#fold(cached, this.#history.version);
    } catch {
      return false;
    }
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
    const { pages, position } = this.#find(start);
    pages.splice(position, 1, ...successors);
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
