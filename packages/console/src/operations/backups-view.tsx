import { quoted } from '@syndrdb/syndrql/text';
import type { VNode } from 'preact';
import type { Api } from '../api/api.ts';
import { useAction } from '../widgets/action.tsx';
import { formatBytes, formatTime } from '../widgets/format.ts';
import { List } from '../widgets/list.tsx';
import { Loaded, useLoad } from '../widgets/load.tsx';

interface Backup {
  readonly file_name: string;
  readonly size_bytes: number;
  readonly modified_at: string;
}

export function BackupsView({ api, onRestore }: { api: Api; onRestore: () => void }): VNode {
  const backups = useLoad((signal) => api.result<Backup[]>('SHOW BACKUPS', signal), [api]);
  const { ask, isRunning, status } = useAction(api, () => {
    backups.reload();
    onRestore();
  });
  const nameIn = (form: FormData): string => quoted(String(form.get('name')), '"');
  const backUp = (): void =>
    ask({
      title: `Back up ${api.database}`,
      verb: 'Back up',
      body: (
        <>
          <label>
            File name
            <input
              name="name"
              required
              defaultValue={`${api.database}-${new Date().toISOString().slice(0, 19).replaceAll(':', '')}`}
            />
          </label>
          <p class="muted">It replaces a backup of the same name. Keep this page open until it ends.</p>
        </>
      ),
      statement: (form) => `BACKUP DATABASE ${quoted(api.database, '"')} TO ${nameIn(form)}`,
    });
  const restore = (file: string): void =>
    ask({
      title: `Restore ${file}`,
      verb: 'Restore',
      body: (
        <>
          <label>
            Name of the new database
            <input name="name" required />
          </label>
          <p class="muted">It is read-only until you run UNLOCK DATABASE.</p>
        </>
      ),
      statement: (form) => `RESTORE DATABASE FROM ${quoted(file, '"')} AS ${nameIn(form)}`,
    });
  return (
    <section class="page">
      <div class="bar">
        <h1 class="grow">Backups</h1>
        <button type="button" class="primary" disabled={isRunning} onClick={backUp}>
          Back up {api.database}
        </button>
      </div>
      {status}
      <Loaded load={backups}>
        {(items) => (
          <List
            label="Backups"
            items={items}
            keyOf={(backup) => backup.file_name}
            columns={{
              File: (backup) => <code>{backup.file_name}</code>,
              Size: (backup) => formatBytes(backup.size_bytes),
              Written: (backup) => formatTime(backup.modified_at),
              Actions: (backup) => (
                <button type="button" disabled={isRunning} onClick={() => restore(backup.file_name)}>
                  Restore
                </button>
              ),
            }}
          />
        )}
      </Loaded>
    </section>
  );
}
