/** Statements that a button sends: the question beforehand, the wait, and the server's answer. */
import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Api } from '../api/api.ts';
import { isRow, textOf } from '../api/exact-json.ts';
import { Dialog } from './dialog.tsx';
import { Failure, Spinner } from './notices.tsx';

interface Question {
  readonly title: string;
  readonly verb: string;
  readonly body: ComponentChildren;
  readonly statement: (form: FormData) => string;
}

/** Of validating a migration or a rollback. */
interface Report {
  readonly errors?: readonly string[];
  readonly warnings?: readonly string[];
}

interface Answer {
  readonly message?: string;
  readonly report?: Report;
}

export interface Action {
  readonly isRunning: boolean;
  readonly run: (statement: string) => void;
  readonly ask: (question: Question) => void;
  /** For the view to place. */
  readonly status: VNode;
}

function Findings({ report }: { report: Report }): VNode {
  // A migration's findings are in its phases, and a rollback's at the top.
  const parts: Report[] = [report, ...Object.values(report).filter(isRow)];
  const errors = parts.flatMap((part) => part.errors ?? []);
  const warnings = parts.flatMap((part) => part.warnings ?? []);
  return (
    <div class="findings">
      {errors.map((text) => (
        <p key={text}>
          <span class="state bad">error</span> {text}
        </p>
      ))}
      {warnings.map((text) => (
        <p key={text}>
          <span class="state busy">warning</span> {text}
        </p>
      ))}
      {errors.length + warnings.length === 0 && (
        <p>
          <span class="state good">passed</span> No errors or warnings
        </p>
      )}
      <details>
        <summary>The whole report</summary>
        <pre>{textOf(report, 2)}</pre>
      </details>
    </div>
  );
}

export function useAction(api: Api, onDone: () => void): Action {
  const [question, ask] = useState<Question | undefined>(undefined);
  const [state, setState] = useState<{ isRunning?: true; answer?: Answer; error?: Error }>({});
  const run = (statement: string): void => {
    setState({ isRunning: true });
    api
      .result<Answer>(statement)
      .then(
        (answer) => setState({ answer }),
        (error: Error) => setState({ error }),
      )
      .finally(onDone);
  };
  const { isRunning = false, answer, error } = state;
  const status = (
    <>
      {isRunning && <Spinner label="Working…" />}
      {error && <Failure error={error} />}
      {answer && (
        <div class="notice" role="status">
          {answer.message ?? 'Done'}
          {answer.report !== undefined && <Findings report={answer.report} />}
        </div>
      )}
      {question && (
        <Dialog
          title={question.title}
          onClose={() => ask(undefined)}
          submit={{ label: question.verb, run: (form) => run(question.statement(form)) }}
        >
          {question.body}
        </Dialog>
      )}
    </>
  );
  return { isRunning, run, ask, status };
}
