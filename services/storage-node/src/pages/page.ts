/**
 * A page is the documents of one range of keys as columns, valid from its version until the next change in that range.
 * Its rows never change: folding changes in makes new pages, which share the columns that stayed the same.
 */
import {
  compareKeys,
  DOCUMENT_ID_BYTES,
  FieldReader,
  idBytesOf,
  type Key,
  type KeyRange,
  keySpaceOf,
  partitionOf,
  type StoredField,
  type Value,
  type Vector,
} from '@syndrdb/model';
import type { Version } from '@syndrdb/protocol';
import type { Revision } from '../store/memtable.ts';
import { patched, vectorOf } from './column-vectors.ts';
import { type ColumnSource, type PageColumn, pageColumn, readColumns } from './read-columns.ts';

const PAGE_OVERHEAD_BYTES = 512;
/** A row's partition, and its place in the list of those that the node answers for. */
const SHARE_BYTES_PER_ROW = 5;

export class Page {
  readonly range: KeyRange;
  readonly version: Version;
  readonly rowCount: number;
  readonly ids: Buffer;
  /** By field id. Columns are added as scans first ask for them. */
  readonly #columns: Map<number, PageColumn>;
  #partitions?: Uint8Array;

  /** From the start of `range`, as far as `rowsMax` documents reach. */
  static async build(source: ColumnSource, range: KeyRange, rowsMax: number): Promise<Page> {
    const { keys, columns, next } = await readColumns(source, range, rowsMax);
    const ids = Buffer.allocUnsafeSlow(keys.length * DOCUMENT_ID_BYTES);
    ids.write(keys.map(idBytesOf).join(''), 'latin1');
    return new Page({ start: range.start, end: next ?? range.end }, source.snapshot.version, ids, columns);
  }

  private constructor(
    range: KeyRange,
    version: Version,
    ids: Buffer,
    columns: readonly PageColumn[],
    partitions?: Uint8Array,
  ) {
    this.range = range;
    this.version = version;
    this.ids = ids;
    this.rowCount = ids.length / DOCUMENT_ID_BYTES;
    this.#columns = new Map(columns.map((column) => [column.field.id, column]));
    this.#partitions = partitions;
  }

  get sizeBytes(): number {
    let bytes = this.heapBytes + this.ids.length + SHARE_BYTES_PER_ROW * this.rowCount;
    for (const column of this.#columns.values()) bytes += column.arrayBytes;
    return bytes;
  }

  /** The part of its size that lies in the heap. */
  get heapBytes(): number {
    let bytes = PAGE_OVERHEAD_BYTES;
    for (const column of this.#columns.values()) bytes += column.heapBytes;
    return bytes;
  }

  /** Of each row. */
  get partitions(): Uint8Array {
    this.#partitions ??= Uint8Array.from({ length: this.rowCount }, (_, row) => partitionOf(this.#idAt(row)));
    return this.#partitions;
  }

  /** A transaction that is rolled back leaves its field's id free for another, so the id alone is not enough. */
  column({ id, type, absentValue }: StoredField): Vector | undefined {
    const column = this.#columns.get(id);
    return column?.field.type === type && column.field.absentValue === absentValue ? column.vector : undefined;
  }

  /** They must have been read at a version at which the page is valid. */
  addColumns(columns: readonly PageColumn[]): void {
    for (const column of columns) this.#columns.set(column.field.id, column);
  }

  /** The first row whose key is not less than `key`, a document key. */
  rowFrom(key: Key): number {
    const id = idBytesOf(key);
    let [low, high] = [0, this.rowCount];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.#idAt(middle) < id) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  rowOf(key: Key): number | undefined {
    const row = this.rowFrom(key);
    return row < this.rowCount && key.endsWith(this.#idAt(row)) ? row : undefined;
  }

  /** The pages that cover this one's range after `revisions`, which are in order of version. */
  folded(revisions: readonly Revision[], rowsMax: number): Page[] {
    const { version } = revisions[revisions.length - 1];
    const columns = [...this.#columns.values()];
    const reader = new FieldReader(columns.map(({ field }) => field));
    const changes = [...new Map(revisions.map(({ key, value }) => [key, value]))]
      .sort(([left], [right]) => compareKeys(left, right))
      .map(([key, value]) => ({ key, row: this.rowOf(key), values: value && reader.read(value) }));
    if (changes.some(({ row, values }) => row === undefined || !values))
      return this.#rebuilt(changes, version, rowsMax);
    const updated = columns.map((column, position) => {
      const vector = patched(
        column.vector,
        this.rowCount,
        changes.map(({ row = 0, values }) => [row, values?.[position] ?? null]),
      );
      return vector === column.vector ? column : pageColumn(column.field, vector);
    });
    return [new Page(this.range, version, this.ids, updated, this.#partitions)];
  }

  #idAt(row: number): Key {
    return this.ids.toString('latin1', row * DOCUMENT_ID_BYTES, (row + 1) * DOCUMENT_ID_BYTES);
  }

  /** For changes that add or remove rows. */
  #rebuilt(
    changes: readonly { key: Key; row?: number; values: Value[] | null }[],
    version: Version,
    rowsMax: number,
  ): Page[] {
    const ids: Key[] = [];
    const sources: (number | Value[])[] = [];
    let nextRow = 0;
    const keepUpTo = (end: number): void => {
      for (; nextRow < end; nextRow++) {
        ids.push(this.#idAt(nextRow));
        sources.push(nextRow);
      }
    };
    for (const { key, row, values } of changes) {
      keepUpTo(row ?? this.rowFrom(key));
      if (row !== undefined) nextRow++;
      if (!values) continue;
      ids.push(idBytesOf(key));
      sources.push(values);
    }
    keepUpTo(this.rowCount);

    const space = keySpaceOf(this.range.start);
    const pageCount = Math.max(1, Math.ceil(ids.length / rowsMax));
    // Appends fill pages to the brim; inserts in the middle leave room, so that the next one does not split again.
    const isAppend = changes[0].row === undefined && this.rowFrom(changes[0].key) === this.rowCount;
    const size = isAppend ? rowsMax : Math.ceil(ids.length / pageCount);
    return Array.from({ length: pageCount }, (_, part) => {
      const [from, to] = [part * size, (part + 1) * size];
      const range = {
        start: part === 0 ? this.range.start : space + ids[from],
        end: to < ids.length ? space + ids[to] : this.range.end,
      };
      const own = sources.slice(from, to);
      const columns = [...this.#columns.values()].map(({ field, vector }, position) =>
        pageColumn(
          field,
          vectorOf(
            own.map((source) => (typeof source === 'number' ? vector.get(source) : source[position])),
            vector,
          ),
        ),
      );
      return new Page(range, version, Buffer.from(ids.slice(from, to).join(''), 'latin1'), columns);
    });
  }
}
