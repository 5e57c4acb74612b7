/** The keys of the documents in a range of an index, in the index's order. They come in small lists, some empty, so that the caller can pause. */
import {
  compareKeys,
  DOCUMENT_ID_BYTES,
  idBytesOf,
  type Key,
  type KeyRange,
  keyAfterPrefix,
  prefixRange,
} from '@syndrdb/model';
import { keyAfter, type Snapshot } from '../store/snapshot.ts';
import { ENTRY_PREFIX_BYTES, type EntryMaker, isCut } from './index-entries.ts';

const STEP_KEYS = 256;

interface Found {
  readonly fullKey: Key;
  readonly documentKey: Key;
}

function valuesOf(entry: Key): Key {
  return entry.slice(0, -DOCUMENT_ID_BYTES);
}

/** `ranges` are ascending and disjoint. */
function isWithin(key: Key, ranges: readonly KeyRange[]): boolean {
  let [low, high] = [0, ranges.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ranges[middle].end <= key) low = middle + 1;
    else high = middle;
  }
  return low < ranges.length && ranges[low].start <= key;
}

export class IndexScan {
  readonly #snapshot: Snapshot;
  readonly #maker: EntryMaker;
  readonly #bundleSpace: Key;
  readonly #reverse: boolean;

  constructor(snapshot: Snapshot, maker: EntryMaker, bundleSpace: Key, reverse: boolean) {
    this.#snapshot = snapshot;
    this.#maker = maker;
    this.#bundleSpace = bundleSpace;
    this.#reverse = reverse;
  }

  *through(ranges: readonly KeyRange[], stepKeys = STEP_KEYS): Iterable<readonly Key[]> {
    for (const range of this.#reverse ? ranges.toReversed() : ranges) {
      const isLong = range.end.length > ENTRY_PREFIX_BYTES;
      let start = range.start.slice(0, ENTRY_PREFIX_BYTES);
      let end = isLong ? keyAfterPrefix(range.end.slice(0, ENTRY_PREFIX_BYTES)) : range.end;
      for (let count = Math.min(stepKeys, STEP_KEYS); ; count = STEP_KEYS) {
        const { keys: entries, isLast } = this.#keysIn({ start, end }, this.#reverse, count);
        // A run of equal values is read as a whole where it needs reordering: if cut, or if it may go on in reverse.
        const cutAt = entries.findIndex(isCut);
        const lastValues = this.#reverse && !isLast ? valuesOf(entries[entries.length - 1]) : undefined;
        const runAt =
          cutAt >= 0 || lastValues === undefined ? cutAt : entries.findIndex((entry) => valuesOf(entry) === lastValues);
        yield this.#documentKeys(runAt < 0 ? entries : entries.slice(0, runAt));
        if (runAt < 0 && isLast) break;
        if (runAt < 0) {
          start = keyAfter(entries[entries.length - 1]);
          continue;
        }
        const run = prefixRange(valuesOf(entries[runAt]));
        yield* cutAt >= 0 ? this.#sorted(this.#steps(run), [range]) : this.#steps(run);
        if (this.#reverse) end = run.start;
        else start = run.end;
      }
    }
  }

  /** The same answer from the documents alone, for a snapshot older than the end of the index's build. */
  withoutEntries(ranges: readonly KeyRange[]): Iterable<readonly Key[]> {
    return this.#sorted(this.#steps(prefixRange(this.#bundleSpace)), ranges);
  }

  #keysIn(range: KeyRange, reverse: boolean, count: number): { keys: Key[]; isLast: boolean } {
    const keys: Key[] = [];
    return { keys, isLast: this.#snapshot.scan(range, reverse, (key) => keys.push(key) < count) };
  }

  /** Equal values go by ascending id, in either direction. */
  #documentKeys(entries: Key[]): Key[] {
    if (this.#reverse)
      entries.sort((left, right) => compareKeys(valuesOf(right), valuesOf(left)) || compareKeys(left, right));
    return entries.map((entry) => this.#bundleSpace + idBytesOf(entry));
  }

  /** The documents of a range of entries or of documents, by ascending key. */
  *#steps({ start, end }: KeyRange): Iterable<readonly Key[]> {
    for (let from = start; ; ) {
      const { keys, isLast } = this.#keysIn({ start: from, end }, false, STEP_KEYS);
      yield keys.map((key) => this.#bundleSpace + idBytesOf(key));
      if (isLast) return;
      from = keyAfter(keys[keys.length - 1]);
    }
  }

  *#sorted(steps: Iterable<readonly Key[]>, ranges: readonly KeyRange[]): Iterable<readonly Key[]> {
    const found: Found[] = [];
    for (const documentKeys of steps) {
      for (const documentKey of documentKeys) {
        const document = this.#snapshot.get(documentKey);
        const fullKey = document && this.#maker.fullKey(documentKey, document);
        if (fullKey && isWithin(fullKey, ranges)) found.push({ fullKey, documentKey });
      }
      yield [];
    }
    found.sort((left, right) => (this.#reverse ? -1 : 1) * compareKeys(left.fullKey, right.fullKey));
    for (let start = 0; start < found.length; start += STEP_KEYS) {
      yield found.slice(start, start + STEP_KEYS).map(({ documentKey }) => documentKey);
    }
  }
}
