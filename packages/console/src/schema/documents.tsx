/** Documents, page by page. A bundle's page starts after a DocumentID, so a late one costs what the first does. */
import { quoted } from '@syndrdb/syndrql/text';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Api } from '../api/api.ts';
import type { Row } from '../api/exact-json.ts';
import { Grid } from '../results/grid.tsx';
import { tableOf } from '../results/table.ts';
import { Loaded, useLoad } from '../widgets/load.tsx';
import { Empty } from '../widgets/notices.tsx';

const PAGE_ROWS = 100;

export function Documents({ api, name, hasIds }: { api: Api; name: string; hasIds: boolean }): VNode {
  // The last id of each page before this one.
  const [ends, setEnds] = useState<readonly string[]>([]);
  const skipped = ends.length * PAGE_ROWS;
  const page = useLoad(
    async (signal) => {
      const after = ends.length > 0 ? `WHERE DocumentID > ${quoted(ends[ends.length - 1], "'")}` : '';
      const range = hasIds ? `${after} ORDER BY DocumentID` : `OFFSET ${skipped}`;
      // One row more tells whether there is a next page.
      const rows = await api.result<Row[]>(
        `SELECT * FROM ${quoted(name, '"')} ${range} LIMIT ${PAGE_ROWS + 1}`,
        signal,
      );
      return {
        table: tableOf(rows.slice(0, PAGE_ROWS)),
        end: rows.length > PAGE_ROWS ? String(rows[PAGE_ROWS - 1].DocumentID) : undefined,
      };
    },
    [api, name, ends],
  );
  const end = page.value?.end;
  // Not `disabled`, which would drop the keyboard's focus while a page loads.
  return (
    <>
      <div class="bar">
        <button
          type="button"
          aria-disabled={ends.length === 0}
          onClick={() => ends.length > 0 && setEnds(ends.slice(0, -1))}
        >
          Previous
        </button>
        <span role="status">Page {ends.length + 1}</span>
        <button type="button" aria-disabled={!end} onClick={() => end && setEnds([...ends, end])}>
          Next
        </button>
      </div>
      <Loaded load={page}>
        {({ table }) =>
          table.rows.length > 0 ? <Grid table={table} firstNumber={skipped + 1} /> : <Empty title="No documents" />
        }
      </Loaded>
    </>
  );
}
