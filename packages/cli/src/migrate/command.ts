/** `syndrdb migrate`: brings a database up to a folder of migrations. Several may run at once, as in a rolling deploy. */
import { type Connection, SyndrError } from '@syndrdb/client';
import type { MigrationStatus } from '@syndrdb/model';
import { printStatement } from '@syndrdb/syndrql';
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
function nextCommand({ statement, checksum }: MigrationFile, { migrations }: History, force: boolean): string {
  const { version } = statement;
  const known = migrations.find(({ Version }) => Version === version);
  if (!known) return printStatement(statement);
  const isUsable = known.Checksum === checksum && known.Status !== 'FAILED';
  return printStatement(isUsable ? { kind: 'applyMigration', version, force } : { kind: 'dropMigration', version });
}

export async function runMigrate(directory: string, url: string | undefined, options: MigrateOptions): Promise<number> {
  const files = await readMigrationFiles(directory);
  return withConnection(url, options, async (connection) => {
    let history = await readHistory(connection);
    for (let file = nextFile(files, history); file; file = nextFile(files, history)) {
      const force = options.force === true;
      const command = nextCommand(file, history, force);
      const failure = await connection.query(command).then(
        () => undefined,
        (error: unknown) => (error instanceof SyndrError && connection.isOpen ? error : Promise.reject(error)),
      );
      history = await readHistory(connection);
      const { version } = file.statement;
      const status = history.migrations.find(({ Version }) => Version === version)?.Status;
      // A failure is no fault if another run has done that step meanwhile.
      const isOvertaken =
        status === 'APPLIED' || (status !== 'FAILED' && nextCommand(file, history, force) !== command);
      if (failure && !isOvertaken)
        throw new Error(`${file.name}: ${failure.message.replace('Add FORCE', 'Add --force')}`);
      if (!failure && command.startsWith('APPLY')) process.stdout.write(`Applied ${printable(file.name)}\n`);
    }
    process.stdout.write(`Database '${history.database}' is up to date, at version ${history.currentVersion}\n`);
    return 0;
  });
}
