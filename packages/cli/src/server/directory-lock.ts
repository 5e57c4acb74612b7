/** Keeps a second server out of a data directory. The kernel holds the lock, so it ends with the process however that ends. */
import { closeSync, mkdirSync, openSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { StartupError } from '@syndrdb/runtime';
import { tryLock } from 'fs-native-extensions';

/** Creates the directory if need be. Returns a function that releases the lock, or undefined if another process has it. */
export function tryLockDirectory(directory: string): (() => void) | undefined {
  const descriptor = openLockFile(directory);
  if (tryLock(descriptor)) return () => closeSync(descriptor);
  closeSync(descriptor);
  return undefined;
}

export function lockDirectory(directory: string): () => void {
  const release = tryLockDirectory(directory);
  if (release) return release;
  throw new StartupError(
    `the data directory ${resolve(directory)} is in use by another server: stop it, or pick another with --datadir`,
  );
}

function openLockFile(directory: string): number {
  try {
    mkdirSync(directory, { recursive: true, mode: 0o700 });
    return openSync(join(directory, 'lock'), 'a+');
  } catch (error) {
    throw new StartupError(`cannot use ${resolve(directory)} as the data directory: ${(error as Error).message}`);
  }
}
