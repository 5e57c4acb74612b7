/** A folder of migrations: files named `<version>_<description>.syndrql`, each holding commands and perhaps DOWN. */
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { DatabaseError, migrationChecksum } from '@syndrdb/protocol';
import { parseCommand, type StartMigration, splitScript } from '@syndrdb/syndrql';
import { decodeText } from '../text-encoding.ts';

const SCRIPT_NAME = /^[^.].*\.(syndrql|sql)$/i;
const NUMBERED_NAME = /^v?(\d+)(?:[\s._-]+(.*))?\.\w+$/i;

export interface MigrationFile {
  readonly name: string;
  readonly statement: StartMigration & { readonly version: number };
  readonly checksum: string;
}

/** A file may be a whole START MIGRATION … COMMIT, or only what stands between the two. */
function parseFile(name: string, text: string): StartMigration {
  const isWhole = /^START\s+MIGRATION\b/i.test(splitScript(text).statements[0]?.text ?? '');
  try {
    const [statement, extra] = parseCommand(isWhole ? text : `START MIGRATION;\n${text}\n;COMMIT`);
    if (extra || statement.kind !== 'startMigration') throw new Error(`${name}: it has commands after a COMMIT`);
    return statement;
  } catch (error) {
    if (!(error instanceof DatabaseError) || !error.position) throw error;
    const line = Math.min(error.position.line - (isWhole ? 0 : 1), text.split('\n').length);
    throw new Error(`${name}:${line}:${error.position.column}: ${error.message}${error.hint ? `. ${error.hint}` : ''}`);
  }
}

async function readMigrationFile(directory: string, name: string): Promise<MigrationFile> {
  const [, digits, words = ''] = NUMBERED_NAME.exec(name) ?? [];
  const version = Number(digits);
  if (!Number.isSafeInteger(version) || version < 1)
    throw new Error(`${name}: a migration's name must start with its version, from 1, as in 001_users.syndrql`);
  const parsed = parseFile(name, decodeText(await readFile(join(directory, name))));
  if ((parsed.version ?? version) !== version) throw new Error(`${name}: it says that it is version ${parsed.version}`);
  const description = parsed.description ?? words.replaceAll('_', ' ');
  return { name, statement: { ...parsed, version, description }, checksum: migrationChecksum(parsed) };
}

/** In order of version. Files of other kinds are passed over. */
export async function readMigrationFiles(directory: string): Promise<MigrationFile[]> {
  const names = await readdir(directory).catch((error: Error) => {
    throw new Error(`cannot read the folder ${directory}: ${error.message}`);
  });
  const files: MigrationFile[] = [];
  for (const name of names.filter((one) => SCRIPT_NAME.test(one)).sort()) {
    const file = await readMigrationFile(directory, name);
    const twin = files.find(({ statement }) => statement.version === file.statement.version);
    if (twin) throw new Error(`${twin.name} and ${name} have the same version`);
    files.push(file);
  }
  if (files.length === 0) throw new Error(`${directory} has no migrations: name them like 001_users.syndrql`);
  return files.sort((left, right) => left.statement.version - right.statement.version);
}
