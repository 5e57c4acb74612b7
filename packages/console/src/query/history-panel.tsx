import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { formatTime } from '../widgets/format.ts';
import { Empty } from '../widgets/notices.tsx';
import { clearHistory, type HistoryEntry, readHistory } from './history.ts';

export function HistoryPanel({ user, onPick }: { user: string; onPick: (entry: HistoryEntry) => void }): VNode {
  const [, redraw] = useState({});
  const entries = readHistory(user);
  const clear = (): void => {
    clearHistory(user);
    redraw({});
  };
  return (
    <aside class="side history" aria-label="History">
      <div class="bar">
        <h2 class="grow">History</h2>
        <button type="button" disabled={entries.length === 0} onClick={clear}>
          Clear
        </button>
      </div>
      {entries.length === 0 && <Empty title="Nothing has run yet" />}
      {entries.map((entry) => (
        <button key={entry.text} type="button" class="entry" onClick={() => onPick(entry)}>
          <code>{entry.text.slice(0, 300)}</code>
          <small class="muted">
            {entry.language} · {formatTime(entry.ranAtMs)}
          </small>
        </button>
      ))}
    </aside>
  );
}
