/** Where backups are: the rules for their paths, and the list of those in the backup directory. */
import { readdir, realpath, stat } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { DatabaseError } from '@syndrdb/protocol';
import type { Settings } from '@syndrdb/runtime';

const EXTENSION = '.sdb';

export interface BackupFile {
  /** Relative to the backup directory. */
  readonly name: string;
  readonly sizeBytes: number;
  readonly modifiedAtMs: number;
}

export function isMissing(error: unknown): boolean {
  return ['ENOENT', 'ENOTDIR'].includes((error as NodeJS.ErrnoException).code ?? '');
}

export function invalidPath(given: string, why: string): DatabaseError {
  return new DatabaseError('ERR_BACKUP', `invalid backup path ${JSON.stringify(given)}: ${why}`);
}

/** With links followed, as far as it exists. */
async function truePath(path: string): Promise<string> {
  try {
    return await realpath(path);
  } catch (error) {
    if (!isMissing(error)) throw error;
    return join(await truePath(dirname(path)), basename(path));
  }
}

export function withExtension(given: string): string {
  return given.toLowerCase().endsWith(EXTENSION) ? given : given + EXTENSION;
}

/** A relative path must stay in the backup directory, also by way of links. */
export async function resolveBackupPath(given: string, { backupDir }: Settings): Promise<string> {
  if (/\p{Cc}/u.test(given) || /(^|[/\\])(\.sdb)?$/i.test(given)) throw invalidPath(given, 'it must name a file');
  if (isAbsolute(given)) return resolve(given);
  const path = resolve(backupDir, given);
  const inside = relative(await truePath(resolve(backupDir)), await truePath(path));
  if (inside.split(sep)[0] === '..' || isAbsolute(inside))
    throw invalidPath(given, 'a relative path cannot leave the backup directory');
  return path;
}

/** In order of name. */
export async function listBackups({ backupDir }: Settings): Promise<BackupFile[]> {
  const unlessMissing = (error: unknown): never[] | Promise<never> => (isMissing(error) ? [] : Promise.reject(error));
  const names = await readdir(backupDir, { recursive: true }).catch(unlessMissing);
  const files = names
    .filter((name) => name === withExtension(name))
    .sort()
    .map(async (name) => {
      const [stats] = await stat(join(backupDir, name)).then((found) => [found], unlessMissing);
      return stats?.isFile() ? [{ name, sizeBytes: stats.size, modifiedAtMs: stats.mtimeMs }] : [];
    });
  return (await Promise.all(files)).flat();
}
