import { mkdtempSync, rmSync, utimesSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createLogger, DEFAULT_SETTINGS, systemHost } from '@syndrdb/runtime';
import { expect, onTestFinished, test } from 'vitest';
import { claimNodeDirectory } from './data-directory.ts';

test('slots are claimed in order: in use, replaced long ago, drained, new', () => {
  const dataDir = mkdtempSync(join(tmpdir(), 'syndrdb-slots-'));
  onTestFinished(() => rmSync(dataDir, { recursive: true }));
  const host = systemHost(createLogger('silent'));
  const claim = () => claimNodeDirectory({ ...DEFAULT_SETTINGS, dataDir, dataSlots: true }, host);

  const before = [claim(), claim(), claim()];
  const [drained, replaced, inUse] = before;
  for (const slot of before) slot.markInUse(true);
  drained.markInUse(false);
  utimesSync(join(replaced.path, 'holds-partitions'), 1, 1);
  for (const slot of before) slot.release();

  const after = [claim(), claim(), claim(), claim()];
  for (const slot of after) slot.release();
  const ids = after.map(({ nodeId }) => nodeId);
  expect(ids.slice(0, 3)).toEqual([inUse.nodeId, replaced.nodeId, drained.nodeId]);
  expect(new Set(ids).size).toBe(4);
});
