/** A file that appears whole or not at all. Its writer holds a lock on it, so one left by a crash can be told and removed. */
import { type FileHandle, mkdir, open, readdir, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { type Host, randomHex, syncDirectory } from '@syndrdb/runtime';
import { tryLock } from 'fs-native-extensions';
import { isMissing } from './directory.ts';

const PARTIAL_NAME = /(^|[/\\])\.backup-[0-9a-f]{16}\.partial$/;

/** On Windows a lock keeps other descriptors from reading, so it covers only a byte that the file will never have. */
function tryClaim({ fd }: FileHandle): boolean {
  return process.platform === 'win32' ? tryLock(fd, 2 ** 52, 1) : tryLock(fd);
}

async function createLocked(directory: string, host: Host): Promise<{ file: FileHandle; partialPath: string }> {
  const partialPath = join(directory, `.backup-${randomHex(host, 8)}.partial`);
  const file = await open(partialPath, 'wx+', 0o600);
  // Before it was locked, it may have been taken for abandoned.
  if (tryClaim(file) && (await file.stat()).nlink > 0) return { file, partialPath };
  await file.close();
  return createLocked(directory, host);
}

/** The file is removed afterwards, unless `use` has renamed it. */
export async function withScratchFile<Result>(
  directory: string,
  host: Host,
  use: (file: FileHandle, partialPath: string) => Promise<Result>,
): Promise<Result> {
  await mkdir(directory, { recursive: true, mode: 0o700 });
  const { file, partialPath } = await createLocked(directory, host);
  try {
    return await use(file, partialPath);
  } finally {
    await rm(partialPath, { force: true });
    await file.close();
  }
}

/** `write` fills the file and checks it; only then does it take the place of whatever is at `path`. */
export function writeWhole(
  path: string,
  host: Host,
  write: (file: FileHandle, partialPath: string) => Promise<void>,
): Promise<void> {
  const directory = dirname(path);
  return withScratchFile(directory, host, async (file, partialPath) => {
    await write(file, partialPath);
    await file.sync();
    await rename(partialPath, path);
    await syncDirectory(directory);
  });
}

export async function removeAbandonedFiles(directory: string, recursive: boolean): Promise<void> {
  const names = await readdir(directory, { recursive }).catch((error) =>
    isMissing(error) ? [] : Promise.reject(error),
  );
  for (const path of names.filter((name) => PARTIAL_NAME.test(name)).map((name) => join(directory, name))) {
    const file = await open(path, 'r+').catch(() => undefined);
    if (file && tryClaim(file)) await rm(path, { force: true });
    await file?.close();
  }
}
