/** The frame around every view, and the lists of databases and bundles that they share. */
import type { VNode } from 'preact';
import { useEffect, useMemo, useRef } from 'preact/hooks';
import { Api, type Login } from '../api/api.ts';
import { readCatalog } from '../api/catalog.ts';
import { BackupsView } from '../operations/backups-view.tsx';
import { ClusterView } from '../operations/cluster-view.tsx';
import { MigrationsView } from '../operations/migrations-view.tsx';
import { SessionsView } from '../operations/sessions-view.tsx';
import { QueryView } from '../query/query-view.tsx';
import { SchemaView } from '../schema/schema-view.tsx';
import { useLoad } from '../widgets/load.tsx';
import { linkTo, useRoute } from './route.ts';
import { ThemePicker } from './theme.tsx';

const VIEWS = ['Query', 'Schema', 'Cluster', 'Sessions', 'Migrations', 'Backups'] as const;

interface WorkspaceProps {
  /** Absent when authentication is off. */
  readonly login?: Login;
  readonly onLoginEnded: () => void;
  readonly onLogOut: () => void;
}

export function Workspace({ login, onLoginEnded, onLogOut }: WorkspaceProps): VNode {
  const route = useRoute();
  const { database } = route;
  const view = VIEWS.find((name) => name.toLowerCase() === route.view) ?? 'Query';
  const api = useMemo(() => new Api(database, login?.token, onLoginEnded), [database]);
  // Through `primary`, which always exists, so that there is a way out of a database that was dropped.
  const databases = useLoad(
    (signal) => new Api('primary', login?.token, onLoginEnded).result<string[]>('SHOW DATABASES', signal),
    [],
  );
  const catalog = useLoad((signal) => readCatalog(api, signal), [api]);
  const refresh = (): void => {
    databases.reload();
    catalog.reload();
  };
  const shownView = useRef(view);
  useEffect(() => {
    document.title = `${view} · ${database} · SyndrDB`;
    // Another client may have changed the schema meanwhile.
    if (shownView.current !== view) refresh();
    shownView.current = view;
  }, [view, database]);

  return (
    <>
      <header class="top">
        <span class="brand">SyndrDB</span>
        <select
          aria-label="Database"
          value={database}
          onChange={(event) => location.assign(linkTo({ database: event.currentTarget.value, view: route.view }))}
        >
          {[...new Set([...(databases.value ?? []), database])].map((name) => (
            <option key={name} value={name}>
              {name}
            </option>
          ))}
        </select>
        <nav aria-label="Views" class="grow">
          {VIEWS.map((name) => (
            <a
              key={name}
              href={linkTo({ database, view: name.toLowerCase() })}
              aria-current={name === view ? 'page' : undefined}
            >
              {name}
            </a>
          ))}
        </nav>
        <ThemePicker />
        <span class="muted">{login?.user ?? 'Authentication is off'}</span>
        {login && (
          <button type="button" onClick={onLogOut}>
            Log out
          </button>
        )}
      </header>
      <main>
        {/* Only hidden, so that a query goes on and its result stays while the user looks elsewhere. */}
        <QueryView
          api={api}
          user={login?.user ?? ''}
          catalog={catalog.value}
          isHidden={view !== 'Query'}
          onChange={refresh}
        />
        {view === 'Schema' && <SchemaView key={database} api={api} catalog={catalog} selected={route.bundle} />}
        {view === 'Cluster' && <ClusterView api={api} />}
        {view === 'Sessions' && <SessionsView api={api} />}
        {view === 'Migrations' && <MigrationsView key={database} api={api} />}
        {view === 'Backups' && <BackupsView api={api} onRestore={refresh} />}
      </main>
    </>
  );
}
