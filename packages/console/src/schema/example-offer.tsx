import type { VNode } from 'preact';
import type { Api } from '../api/api.ts';
import { useAction } from '../widgets/action.tsx';
import { Empty } from '../widgets/notices.tsx';

/** The text of examples/bookshop.syndrql, put in by the build. */
declare const BOOKSHOP_SCRIPT: string;

export function ExampleOffer({ api, onLoaded }: { api: Api; onLoaded: () => void }): VNode {
  const { run, isRunning, status } = useAction(api, onLoaded);
  return (
    <Empty title={`No bundles in ${api.database}`}>
      <span>Start with a small bookshop of authors, books and sales.</span>
      <button
        type="button"
        class="primary"
        disabled={isRunning}
        onClick={() => run(`BEGIN;\n${BOOKSHOP_SCRIPT}\nCOMMIT`)}
      >
        Load the example data
      </button>
      {status}
    </Empty>
  );
}
