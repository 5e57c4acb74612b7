/** The editor, its buttons, and the outcome of what last ran. */
import { closeCompletion } from '@codemirror/autocomplete';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { type Api, ApiError } from '../api/api.ts';
import type { Catalog } from '../api/catalog.ts';
import { LANGUAGES } from '../editor/editor-state.ts';
import { clearUnderline, offsetOf, underline } from '../editor/error-place.ts';
import { type Excerpt, statementAt } from '../editor/statement-at.ts';
import { Answer } from '../results/answer.tsx';
import { ExampleOffer } from '../schema/example-offer.tsx';
import { Choice } from '../widgets/choice.tsx';
import { Dialog } from '../widgets/dialog.tsx';
import { Empty, Failure, Spinner } from '../widgets/notices.tsx';
import { addToHistory } from './history.ts';
import { HistoryPanel } from './history-panel.tsx';
import { useQueryEditor } from './query-editor.ts';
import { useRunner } from './run.ts';

const EXPLAIN_PREFIX = /^EXPLAIN\s+(?:ANALYZE\s+)?/i;
const ONLY_READS = /^[\s(]*(?:SELECT|WITH)\b/i;
const EXAMPLE_QUERY = `SELECT a.name, COUNT(*) AS books, ROUND(AVG(b.price), 2) AS average_price
FROM authors a JOIN books b ON b.author_id = a.id
GROUP BY a.name
ORDER BY average_price DESC`;

interface QueryViewProps {
  readonly api: Api;
  readonly user: string;
  readonly catalog?: Catalog;
  readonly isHidden: boolean;
  /** Something ran that may have changed the schema. */
  readonly onChange: () => void;
}

export function QueryView({ api, user, catalog, isHidden, onChange }: QueryViewProps): VNode {
  const { isRunning, outcome, start, cancel } = useRunner(api);
  const { host, view, language, open } = useQueryEditor({ api, user, catalog, run, analyze });
  const [values, setValues] = useState({ SyndrQL: '', GraphQL: '' });
  const [showsHistory, setShowsHistory] = useState(false);
  const [writeToAnalyze, setWriteToAnalyze] = useState<Excerpt | undefined>(undefined);
  const isGraphql = language === 'GraphQL';

  async function send(excerpt: Excerpt | undefined, prefix = ''): Promise<void> {
    if (!view || isRunning || !excerpt?.text.trim()) return;
    const { doc } = view.state;
    const text = prefix + excerpt.text;
    closeCompletion(view);
    clearUnderline(view);
    addToHistory(user, language, excerpt.text);
    const { error } = await start({ language, text, values: values[language] });
    if (error instanceof ApiError && error.place && view.state.doc === doc)
      underline(view, excerpt.offset + offsetOf(text, error.place) - prefix.length);
    onChange();
  }

  function selection(): Excerpt | undefined {
    if (!view || view.state.selection.main.empty) return undefined;
    const { from, to } = view.state.selection.main;
    return { text: view.state.sliceDoc(from, to), offset: from };
  }

  /** Only ever one statement, since any after it would run rather than be explained. */
  function statementToExplain(): Excerpt | undefined {
    if (!view || isGraphql) return undefined;
    const selected = selection();
    const statement = selected
      ? statementAt(selected.text, 0)
      : statementAt(view.state.doc.toString(), view.state.selection.main.head);
    if (!statement) return undefined;
    const text = statement.text.replace(EXPLAIN_PREFIX, '');
    return { text, offset: (selected?.offset ?? 0) + statement.offset + statement.text.length - text.length };
  }

  function run(): void {
    void send(selection() ?? { text: view?.state.doc.toString() ?? '', offset: 0 });
  }

  function analyze(): void {
    const statement = statementToExplain();
    if (statement && !ONLY_READS.test(statement.text)) setWriteToAnalyze(statement);
    else void send(statement, 'EXPLAIN ANALYZE ');
  }

  function exampleLoaded(): void {
    onChange();
    if (view?.state.doc.length === 0) open('SyndrQL', EXAMPLE_QUERY);
  }

  return (
    <div class="split" hidden={isHidden}>
      <section class="query" aria-label="Query view">
        <div class="bar">
          <Choice label="Language" options={LANGUAGES} value={language} onChange={open} />
          <button type="button" class="primary run" title="Ctrl+Enter" onClick={isRunning ? cancel : run}>
            {isRunning ? 'Cancel' : 'Run'}
          </button>
          <button
            type="button"
            disabled={isGraphql}
            title="Draw the plan without running it"
            onClick={() => send(statementToExplain(), 'EXPLAIN ')}
          >
            Explain
          </button>
          <button
            type="button"
            disabled={isGraphql}
            title="Run it and draw the plan (Ctrl+Shift+Enter)"
            onClick={analyze}
          >
            Analyze
          </button>
          <input
            class="grow values"
            aria-label={isGraphql ? 'Variables' : 'Parameters'}
            placeholder={isGraphql ? 'Variables: {"id": 1}' : 'Parameters: [15, "mystery"]'}
            value={values[language]}
            onInput={(event) => setValues({ ...values, [language]: event.currentTarget.value })}
          />
          <button type="button" aria-pressed={showsHistory} onClick={() => setShowsHistory(!showsHistory)}>
            History
          </button>
        </div>
        <div class="editor card" ref={host} />
        {isRunning && <Spinner label="Running…" />}
        {outcome?.error && <Failure error={outcome.error} />}
        {outcome?.isCancelled && (
          <p class="notice" role="status">
            Cancelled. What had already committed stays.
          </p>
        )}
        {outcome?.answer && <Answer {...outcome.answer} />}
        {!outcome &&
          !isRunning &&
          (catalog?.bundles.length === 0 ? (
            <ExampleOffer api={api} onLoaded={exampleLoaded} />
          ) : (
            <Empty title="Results appear here">
              <span>
                <kbd>Ctrl+Enter</kbd> runs the selection, or everything. <kbd>Ctrl+Space</kbd> completes a name.
              </span>
            </Empty>
          ))}
      </section>
      {showsHistory && <HistoryPanel user={user} onPick={(entry) => open(entry.language, entry.text)} />}
      {writeToAnalyze && (
        <Dialog
          title="Analyze a statement that may write?"
          onClose={() => setWriteToAnalyze(undefined)}
          submit={{ label: 'Run and analyze', run: () => send(writeToAnalyze, 'EXPLAIN ANALYZE ') }}
        >
          <p>It really runs, and its changes are committed. Explain draws the plan without running it.</p>
          <pre>{writeToAnalyze.text}</pre>
        </Dialog>
      )}
    </div>
  );
}
