/** A result, in whichever form suits it or the user picks. */
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { isRow } from '../api/exact-json.ts';
import type { Language } from '../editor/editor-state.ts';
import { Choice } from '../widgets/choice.tsx';
import { formatCount, formatMs } from '../widgets/format.ts';
import { Empty } from '../widgets/notices.tsx';
import { Grid } from './grid.tsx';
import { JsonView, jsonOf } from './json-view.tsx';
import { type Plan, PlanTree } from './plan-tree.tsx';
import { csvOf, tableOf } from './table.ts';

/** Long enough for the browser to have begun reading the file. */
const DOWNLOAD_URL_LIFE_MS = 60_000;

function download(name: string, type: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_URL_LIFE_MS);
}

/** GraphQL's rows are under the field that was asked for. */
function rowsOf(value: unknown, language: Language): unknown {
  const fields = language === 'GraphQL' && isRow(value) ? Object.values(value) : [];
  return fields.length === 1 ? fields[0] : value;
}

export function Answer({
  value,
  elapsedMs,
  language,
}: {
  value: unknown;
  elapsedMs: number;
  language: Language;
}): VNode {
  const report = language === 'SyndrQL' && isRow(value) ? value : {};
  const plan = report.QueryPlan as Plan | undefined;
  const forms = [plan ? 'Plan' : 'Table', 'JSON'];
  const [form, setForm] = useState(language === 'GraphQL' ? 'JSON' : forms[0]);
  const table = useMemo(() => tableOf(rowsOf(value, language)), [value]);
  const summary = plan
    ? plan.PlanType
    : typeof report.message === 'string'
      ? report.message
      : formatCount(table.rows.length, 'row');
  return (
    <>
      <div class="bar">
        <Choice label="Form" options={forms} value={form} onChange={setForm} />
        <span class="grow summary" role="status">
          {summary} <span class="muted">· {formatMs(elapsedMs)}</span>
        </span>
        {!plan && (
          <button type="button" onClick={() => download('result.csv', 'text/csv', csvOf(table))}>
            Download CSV
          </button>
        )}
        <button type="button" onClick={() => download('result.json', 'application/json', `${jsonOf(value)}\n`)}>
          Download JSON
        </button>
      </div>
      {form === 'JSON' && <JsonView value={value} />}
      {form === 'Plan' && plan && <PlanTree plan={plan} />}
      {form === 'Table' && (table.columns.length > 0 ? <Grid table={table} /> : <Empty title="No rows" />)}
    </>
  );
}
