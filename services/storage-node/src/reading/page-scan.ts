/** The warm path: a whole bundle, one column page to a batch, with nothing copied. */
import { memoize } from '@syndrdb/execution';
import { type Batch, firstRows, type Key, keyAfterPrefix, type Vector } from '@syndrdb/model';
import { IdVector } from '../pages/column-vectors.ts';
import type { Page } from '../pages/page.ts';
import type { PageCache } from '../pages/page-cache.ts';
import type { Scan } from './scan-request.ts';

/** For each page's partitions, the rows in the last mask. A node is asked for the same share each time. */
const lastShareOf = memoize((_: Uint8Array): { mask?: Uint8Array; rows: Int32Array } => ({ rows: firstRows(0) }));

function rowsInShare({ partitions }: Page, mask: Uint8Array): Int32Array {
  const share = lastShareOf(partitions);
  if (share.mask !== mask) {
    share.rows = firstRows(partitions.length).filter((row) => mask[partitions[row]] === 1);
    share.mask = mask;
  }
  return share.rows;
}

function wantedRows(
  page: Page,
  firstRow: number,
  hiddenRows: ReadonlySet<number | undefined>,
  mask: Uint8Array | undefined,
): Int32Array {
  const rows = mask ? rowsInShare(page, mask) : firstRows(page.rowCount);
  return firstRow === 0 && hiddenRows.size === 0 ? rows : rows.filter((row) => row >= firstRow && !hiddenRows.has(row));
}

export async function* scanPages(
  { shape, request, snapshot, pacer, partitionMask }: Scan,
  cache: PageCache,
): AsyncIterable<Batch> {
  const end = keyAfterPrefix(shape.bundleSpace);
  const hiddenKeys = request.hiddenKeys.toSorted();
  let nextHidden = 0;
  for (let start: Key = shape.bundleSpace; start < end; ) {
    const page = await cache.pageAt(snapshot, { start, end }, shape.fields, pacer);
    // Two transactions may each add a field with the same id, and the other's column may just have replaced ours.
    if (!shape.fields.every((field) => page.column(field))) continue;
    const hiddenRows = new Set<number | undefined>();
    while (nextHidden < hiddenKeys.length && hiddenKeys[nextHidden] < page.range.end)
      hiddenRows.add(page.rowOf(hiddenKeys[nextHidden++]));
    const rows = wantedRows(page, page.range.start < start ? page.rowFrom(start) : 0, hiddenRows, partitionMask);
    const columns: Vector[] = [];
    for (const [position, field] of shape.fields.entries())
      columns[shape.slots[position]] = page.column(field) as Vector;
    if (shape.idSlot !== undefined) columns[shape.idSlot] = new IdVector(page.ids);
    start = page.range.end;
    if (rows.length > 0) yield { columns, rows };
    if (pacer.isDue()) await pacer.pause();
  }
}
