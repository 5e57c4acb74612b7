/** The keys of the documents in a range of an index, in the index's order. They come in small lists, some empty, so that the caller can pause. */
import {
  compareKeys,
  DOCUMENT_ID_BYTES,
  idBytesOf,
  isInRanges,
  type Key,
  type KeyRange,
  keyAfterPrefix,
  noteAllocation,
  prefixRange,
} from '@syndrdb/model';
import { DatabaseError, type ScanPlan } from '@syndrdb/protocol';
import { rangeBeyond, type Snapshot } from '../store/snapshot.ts';
import { ENTRY_PREFIX_BYTES, EntryFailure, type EntryMaker, finished, isCut } from './index-entries.ts';

const STEP_KEYS = 256;
const MANY_RANGES = 8;
const FOUND_OVERHEAD_BYTES = 128;
const NO_KEYS: readonly Key[] = [];

interface Found {
  readonly fullKey: Key;
  readonly documentKey: Key;
}

function valuesOf(entry: Key): Key {
  return entry.slice(0, -DOCUMENT_ID_BYTES);
}

/** It leaves the reason out, since that may quote a document that the reader has no right to. */
export function invalidIndex(): DatabaseError {
  return new DatabaseError('ERR_INDEX_INVALID', 'the statement was planned on an index that has proved invalid', {
    hint: 'Run it again, and it will do without that index. SHOW INDEXES says what is wrong.',
  });
}

export class IndexScan {
  readonly #snapshot: Snapshot;
  readonly #maker: EntryMaker;
  readonly #bundleSpace: Key;
  readonly #reverse: boolean;
  readonly #tiesDescend: boolean;

  constructor(snapshot: Snapshot, maker: EntryMaker, bundleSpace: Key, { reverse, tiesDescend = false }: ScanPlan) {
    this.#snapshot = snapshot;
    this.#maker = maker;
    this.#bundleSpace = bundleSpace;
    this.#reverse = reverse;
    this.#tiesDescend = tiesDescend;
  }

  /** Entries come with their ids in the same direction as their values. */
  get #turnsTies(): boolean {
    return this.#reverse !== this.#tiesDescend;
  }

  *through(ranges: readonly KeyRange[], stepKeys = STEP_KEYS): Iterable<readonly Key[]> {
    if (ranges.length >= MANY_RANGES && this.#isVacant(ranges[0].start, ranges[ranges.length - 1].end)) return;
    for (const range of this.#reverse ? ranges.toReversed() : ranges) {
      const isLong = range.end.length > ENTRY_PREFIX_BYTES;
      let start = range.start.slice(0, ENTRY_PREFIX_BYTES);
      let end = isLong ? keyAfterPrefix(range.end.slice(0, ENTRY_PREFIX_BYTES)) : range.end;
      for (let count = Math.min(stepKeys, STEP_KEYS); ; count = STEP_KEYS) {
        const { keys: entries, isLast } = this.#keysIn({ start, end }, this.#reverse, count);
        // A run of equal values is read as a whole where it needs reordering: if cut, or if it is turned and may go on.
        const cutAt = entries.findIndex(isCut);
        const lastValues = this.#turnsTies && !isLast ? valuesOf(entries[entries.length - 1]) : undefined;
        const runAt =
          cutAt >= 0 || lastValues === undefined ? cutAt : entries.findIndex((entry) => valuesOf(entry) === lastValues);
        yield this.#documentKeys(runAt < 0 ? entries : entries.slice(0, runAt));
        if (runAt < 0 && isLast) break;
        if (runAt < 0) {
          ({ start, end } = rangeBeyond({ start, end }, entries[entries.length - 1], this.#reverse));
          continue;
        }
        const run = prefixRange(valuesOf(entries[runAt]));
        yield* cutAt >= 0 ? this.#sorted(this.#steps(run), [range]) : this.#steps(run);
        if (this.#reverse) end = run.start;
        else start = run.end;
      }
    }
  }

  /** Whether the ranges begin with more than a step's worth of entries. */
  hasMany(ranges: readonly KeyRange[]): boolean {
    const [keys] = this.through(ranges);
    return keys?.length === STEP_KEYS;
  }

  /** The same answer from the documents alone, for a snapshot older than the end of the index's build. */
  withoutEntries(ranges: readonly KeyRange[]): Iterable<readonly Key[]> {
    return this.#sorted(this.#steps(prefixRange(this.#bundleSpace)), ranges);
  }

  /** The new keys of a bulk load mostly lie where the index has none, which one look then shows. */
  #isVacant(start: Key, end: Key): boolean {
    const span = { start: start.slice(0, ENTRY_PREFIX_BYTES), end: keyAfterPrefix(end.slice(0, ENTRY_PREFIX_BYTES)) };
    return this.#keysIn(span, false, 1).keys.length === 0;
  }

  #keysIn(range: KeyRange, reverse: boolean, count: number): { keys: Key[]; isLast: boolean } {
    const keys: Key[] = [];
    return { keys, isLast: this.#snapshot.scan(range, reverse, (key) => keys.push(key) < count) };
  }

  #documentKeys(entries: Key[]): Key[] {
    const sign = this.#reverse ? -1 : 1;
    if (this.#turnsTies)
      entries.sort((left, right) => sign * (compareKeys(valuesOf(left), valuesOf(right)) || compareKeys(right, left)));
    return entries.map((entry) => this.#bundleSpace + idBytesOf(entry));
  }

  /** The documents of a range of entries or of documents, in the order of ties. */
  *#steps(range: KeyRange): Iterable<readonly Key[]> {
    for (let rest = range; ; ) {
      const { keys, isLast } = this.#keysIn(rest, this.#tiesDescend, STEP_KEYS);
      yield keys.map((key) => this.#bundleSpace + idBytesOf(key));
      if (isLast) return;
      rest = rangeBeyond(rest, keys[keys.length - 1], this.#tiesDescend);
    }
  }

  *#sorted(steps: Iterable<readonly Key[]>, ranges: readonly KeyRange[]): Iterable<readonly Key[]> {
    const found: Found[] = [];
    for (const documentKeys of steps) {
      for (const documentKey of documentKeys) {
        const document = this.#snapshot.get(documentKey);
        const steps = finished(document && this.#maker.fullKey(documentKey, document));
        let next = steps.next();
        for (; !next.done; next = steps.next()) yield NO_KEYS;
        const fullKey = next.value;
        if (fullKey instanceof EntryFailure) throw invalidIndex();
        if (fullKey && isInRanges(ranges, fullKey)) {
          noteAllocation(FOUND_OVERHEAD_BYTES + fullKey.length);
          found.push({ fullKey, documentKey });
        }
        yield NO_KEYS;
      }
    }
    found.sort((left, right) => (this.#reverse ? -1 : 1) * compareKeys(left.fullKey, right.fullKey));
    for (let start = 0; start < found.length; start += STEP_KEYS) {
      yield found.slice(start, start + STEP_KEYS).map(({ documentKey }) => documentKey);
    }
  }
}
