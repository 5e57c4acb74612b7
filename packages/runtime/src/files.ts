import { open } from 'node:fs/promises';

/** Makes the names in a directory durable, as syncing a file does its contents. */
export async function syncDirectory(directory: string): Promise<void> {
  // Windows cannot open a directory, and needs no such sync.
  if (process.platform === 'win32') return;
  const handle = await open(directory, 'r');
  await handle.sync().finally(() => handle.close());
}

export function isOutOfSpace(error: unknown): boolean {
  return ['ENOSPC', 'EDQUOT', 'EFBIG'].includes((error as NodeJS.ErrnoException).code ?? '');
}
