/** `syndrdb migrate`: brings a database up to a folder of migrations. Several may run at once, as in a rolling deploy. */
import { type Connection, SyndrError } from '@syndrdb/client';
import type { MigrationStatus } from '@syndrdb/model';
import { type MigrationStatement, printStatement } from '@syndrdb/syndrql';
import { type ConnectionFlags, withConnection } from '../connecting.ts';
import { printable } from '../output/text.ts';
import { type MigrationFile, readMigrationFiles } from './migration-files.ts';

export interface MigrateOptions extends ConnectionFlags {
  readonly force?: boolean;
}

interface History {
  readonly database: string;
  readonly currentVersion: number;
  readonly migrations: readonly {
    readonly Version: number;
    readonly Status: MigrationStatus;
    readonly Checksum: string;
  }[];
}

async function readHistory(connection: Connection): Promise<History> {
  return (await connection.query('SHOW MIGRATIONS')).result as History;
}

/** The first that is not applied. Every file is checked, so that nothing is applied while any is wrong. */
function nextFile(files: readonly MigrationFile[], { migrations, currentVersion }: History): MigrationFile | undefined {
  return files.filter(({ name, statement: { version }, checksum }) => {
    const known = migrations.find(({ Version, Status }) => Version === version && Status === 'APPLIED');
    if (known && known.Checksum !== checksum)
      throw new Error(
        `${name} was edited after it was applied (its checksum differs): undo the edit, and add a new file`,
      );
    if (!known && version < currentVersion)
      throw new Error(`${name} is not applied, but version ${currentVersion} is: give it a higher number`);
    return !known;
  })[0];
}

/** What takes the file one step nearer to being applied. */
function nextStep(
  { name, statement, checksum }: MigrationFile,
  { migrations }: History,
  force: boolean,
): MigrationStatement {
  const { version } = statement;
  const known = migrations.find(({ Version }) => Version === version);
  if (!known) return statement;
  if (known.Checksum === checksum && known.Status !== 'FAILED') return { kind: 'applyMigration', version, force };
  if (known.Status !== 'PENDING') return { kind: 'dropMigration', version };
  const remedy = `give the file another number, or run DROP MIGRATION WITH VERSION ${version}`;
  throw new Error(`${name}: the database has a different migration PENDING as version ${version}: ${remedy}`);
}

/** Resolves with the server's refusal, if there is one. */
function attempt(step: MigrationStatement, connection: Connection): Promise<SyndrError | undefined> {
  return connection.query(printStatement(step)).then(
    () => undefined,
    (error: unknown) => (error instanceof SyndrError && connection.isOpen ? error : Promise.reject(error)),
  );
}

function statusOf(version: number, { migrations }: History): MigrationStatus | undefined {
  return migrations.find(({ Version }) => Version === version)?.Status;
}

/** No error, since an older release's folder lacks the newer files. */
function warnOfMissingFiles(files: readonly MigrationFile[], { migrations }: History): void {
  for (const { Version, Status } of migrations)
    if (Status === 'APPLIED' && !files.some(({ statement }) => statement.version === Version))
      process.stderr.write(`Warning: version ${Version} is applied, but has no file in the folder\n`);
}

export async function runMigrate(directory: string, url: string | undefined, options: MigrateOptions): Promise<number> {
  const files = await readMigrationFiles(directory);
  const force = options.force === true;
  return withConnection(url, options, async (connection) => {
    let history = await readHistory(connection);
    const registered = new Set<MigrationFile>();
    warnOfMissingFiles(files, history);
    for (let file = nextFile(files, history); file; file = nextFile(files, history)) {
      const { version } = file.statement;
      const [step, statusBefore] = [nextStep(file, history, force), statusOf(version, history)];
      const failure = await attempt(step, connection);
      history = await readHistory(connection);
      if (!failure) {
        if (step.kind === 'startMigration') registered.add(file);
        else if (step.kind === 'applyMigration') process.stdout.write(`Applied ${printable(file.name)}\n`);
        else
          process.stdout.write(
            `Replacing version ${version}, which was ${statusBefore}, with ${printable(file.name)}\n`,
          );
        continue;
      }
      // A failure is no fault if another run has done that step meanwhile.
      const status = statusOf(version, history);
      if (status === 'APPLIED' || (status !== 'FAILED' && nextStep(file, history, force).kind !== step.kind)) continue;
      // Left behind, it would block later versions once its file is edited, renumbered or deleted.
      if (registered.has(file)) await attempt({ kind: 'dropMigration', version }, connection);
      throw new Error(`${file.name}: ${failure.message.replace('Add FORCE', 'Add --force')}`);
    }
    process.stdout.write(`Database '${history.database}' is up to date, at version ${history.currentVersion}\n`);
    return 0;
  });
}
