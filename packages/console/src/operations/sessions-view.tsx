import { quoted } from '@syndrdb/syndrql/text';
import type { VNode } from 'preact';
import type { Api } from '../api/api.ts';
import { useAction } from '../widgets/action.tsx';
import { formatMs, formatTime } from '../widgets/format.ts';
import { List } from '../widgets/list.tsx';
import { Loaded, useLoad } from '../widgets/load.tsx';
import { State } from '../widgets/state.tsx';

const POLL_MS = 1000;
/** Each poll is a session too, and the comment lets it be left out. */
const POLL = 'SHOW SESSIONS -- console';

interface Session {
  readonly session_id: string;
  readonly username: string;
  readonly database: string;
  readonly state: string;
  readonly client_ip: string;
  readonly last_activity: string;
  readonly current_query?: string;
  readonly query_duration_ms?: number;
  readonly transaction_id?: string;
}

export function SessionsView({ api }: { api: Api }): VNode {
  const sessions = useLoad((signal) => api.result<Session[]>(POLL, signal), [api], POLL_MS);
  const { run, ask, status } = useAction(api, sessions.reload);
  const disconnect = ({ session_id, username, client_ip }: Session): void =>
    ask({
      title: `Disconnect ${username} at ${client_ip}?`,
      verb: 'Disconnect',
      body: <p>The connection closes, and its open transaction is rolled back.</p>,
      statement: () => `INVALIDATE SESSION ${quoted(session_id, '"')}`,
    });
  return (
    <section class="page">
      <div class="bar">
        <h1 class="grow">Sessions</h1>
        <span class="muted">Updates every second</span>
      </div>
      {status}
      <Loaded load={sessions}>
        {(items) => (
          <List
            label="Sessions"
            items={items.filter((session) => session.current_query !== POLL)}
            keyOf={(session) => session.session_id}
            columns={{
              Session: ({ session_id }) => <code title={session_id}>{session_id.slice(0, 9)}</code>,
              User: (session) => session.username,
              Database: (session) => session.database,
              Client: (session) => session.client_ip,
              State: (session) => (
                <>
                  <State name={session.state} /> {session.transaction_id && <State name="transaction" />}
                </>
              ),
              Statement: (session) => <pre>{session.current_query}</pre>,
              Time: ({ query_duration_ms, last_activity }) =>
                query_duration_ms === undefined ? `since ${formatTime(last_activity)}` : formatMs(query_duration_ms),
              Actions: (session) => (
                <div class="actions">
                  <button
                    type="button"
                    disabled={!session.current_query}
                    onClick={() => run(`CANCEL SESSION ${quoted(session.session_id, '"')}`)}
                  >
                    Cancel
                  </button>
                  <button type="button" onClick={() => disconnect(session)}>
                    Disconnect
                  </button>
                </div>
              ),
            }}
          />
        )}
      </Loaded>
    </section>
  );
}
