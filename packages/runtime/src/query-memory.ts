/** What the settings allow each query in memory, and all of them together on disk. */
import { accessSync, constants, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { MemoryBudget, memoize, SpillSpace } from '@syndrdb/execution';
import { MEBIBYTE } from './settings/setting.ts';
import type { Settings } from './settings/settings.ts';
import { reserveBytesOf } from './settings/storage-node.ts';
import { StartupError } from './startup-error.ts';

/** A row may join a few documents of the greatest size. */
const DOCUMENTS_PER_ROW = 4;

/** Beyond the reserve at which writes are refused, spilling leaves them this share of the disk, up to this much. */
const WRITE_ROOM_SHARE = 1 / 10;
const WRITE_ROOM_BYTES_MAX = 512 * MEBIBYTE;

function checkWritable(spillDir: string): void {
  try {
    mkdirSync(spillDir, { recursive: true });
    accessSync(spillDir, constants.R_OK | constants.W_OK);
  } catch (error) {
    throw new StartupError(`spillDir cannot be used: ${(error as Error).message}`);
  }
}

/** Makes a budget for each query. Services that are given the same settings, as those of a process are, share one spill space. */
export const memoryBudgetSource = memoize((settings: Settings): (() => MemoryBudget) => {
  const { dataDir, spillDir, maxSpillSizeMB, queryMaxMemoryMB, maxDocumentSizeMB } = settings;
  if (spillDir !== '') checkWritable(spillDir);
  const sparedBytesOf = (diskBytes: number): number =>
    reserveBytesOf(settings, diskBytes) + Math.min(diskBytes * WRITE_ROOM_SHARE, WRITE_ROOM_BYTES_MAX);
  const spill = new SpillSpace(spillDir || join(dataDir, 'spill'), maxSpillSizeMB * MEBIBYTE, sparedBytesOf);
  const rowMB = Math.max(queryMaxMemoryMB, DOCUMENTS_PER_ROW * maxDocumentSizeMB);
  return () => new MemoryBudget(queryMaxMemoryMB * MEBIBYTE, spill, rowMB * MEBIBYTE);
});
