import type { VNode } from 'preact';
import type { Api } from '../api/api.ts';
import { type Action, useAction } from '../widgets/action.tsx';
import { formatTime } from '../widgets/format.ts';
import { List } from '../widgets/list.tsx';
import { Loaded, useLoad } from '../widgets/load.tsx';
import { State } from '../widgets/state.tsx';

interface Migration {
  readonly Version: number;
  readonly Status: string;
  readonly Description: string;
  readonly CommandCount: number;
  readonly CreatedBy: string;
  readonly CreatedAt: string;
}

interface Migrations {
  readonly currentVersion: number;
  readonly migrations: readonly Migration[];
}

function Unapplied({ version, action: { run, ask } }: { version: number; action: Action }): VNode {
  const target = `MIGRATION WITH VERSION ${version}`;
  const apply = (): void =>
    ask({
      title: `Apply migration ${version}?`,
      verb: 'Apply',
      body: (
        <label class="check">
          <input type="checkbox" name="force" /> Even if validation warns that it is slow or drops data
        </label>
      ),
      statement: (form) => `APPLY ${target}${form.has('force') ? ' FORCE' : ''}`,
    });
  const drop = (): void =>
    ask({
      title: `Drop migration ${version}?`,
      verb: 'Drop',
      body: <p>Its commands are deleted.</p>,
      statement: () => `DROP ${target}`,
    });
  return (
    <div class="actions">
      <button type="button" onClick={() => run(`VALIDATE ${target}`)}>
        Validate
      </button>
      <button type="button" onClick={apply}>
        Apply
      </button>
      <button type="button" onClick={drop}>
        Drop
      </button>
    </div>
  );
}

function Applied({ previous, action: { run, ask } }: { previous: number; action: Action }): VNode {
  const target = `ROLLBACK TO VERSION ${previous}`;
  const rollBack = (): void =>
    ask({
      title: `Roll back to version ${previous}?`,
      verb: 'Roll back',
      body: (
        <p>This undoes every later migration, and deletes the bundles and fields that they added, with their data.</p>
      ),
      statement: () => `APPLY ${target}`,
    });
  return (
    <div class="actions">
      <button type="button" onClick={() => run(`VALIDATE ${target}`)}>
        Validate rollback
      </button>
      <button type="button" onClick={rollBack}>
        Roll back
      </button>
    </div>
  );
}

export function MigrationsView({ api }: { api: Api }): VNode {
  const load = useLoad((signal) => api.result<Migrations>('SHOW MIGRATIONS', signal), [api]);
  const action = useAction(api, load.reload);
  // Versions need not be consecutive.
  const appliedBefore = (version: number, all: readonly Migration[]): number =>
    Math.max(
      0,
      ...all.filter(({ Version, Status }) => Status === 'APPLIED' && Version < version).map(({ Version }) => Version),
    );
  return (
    <section class="page">
      <div class="bar">
        <h1>Migrations</h1>
        {load.value && (
          <span class="muted">
            {api.database} is at version {load.value.currentVersion}
          </span>
        )}
      </div>
      {action.status}
      <Loaded load={load}>
        {({ migrations }) => (
          <List
            label="Migrations"
            items={migrations}
            keyOf={({ Version }) => Version}
            columns={{
              Version: ({ Version }) => Version,
              Description: ({ Description }) => Description,
              State: ({ Status }) => <State name={Status} />,
              Commands: ({ CommandCount }) => CommandCount,
              Created: ({ CreatedAt, CreatedBy }) => `${formatTime(CreatedAt)} by ${CreatedBy}`,
              Actions: ({ Version, Status }) =>
                Status === 'APPLIED' ? (
                  <Applied previous={appliedBefore(Version, migrations)} action={action} />
                ) : (
                  <Unapplied version={Version} action={action} />
                ),
            }}
          />
        )}
      </Loaded>
      <p class="muted">
        Add one with <code>START MIGRATION … COMMIT</code>, or from a folder with <code>syndrdb migrate</code>.
      </p>
    </section>
  );
}
