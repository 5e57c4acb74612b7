import { expect, onTestFinished, test } from 'vitest';
import { openCommitter, scratchDirectory } from './log.fixture.ts';
import { systemDisk } from './segments/disk.ts';

/** The log's disk, with each sync counted, and held back until `gate` resolves. */
async function open(settings) {
  const syncs = { count: 0, gate: undefined };
  const disk = {
    ...systemDisk,
    async open(path, create) {
      const file = await systemDisk.open(path, create);
      const sync = async () => {
        syncs.count++;
        await syncs.gate;
        await file.sync();
      };
      return { ...file, sync };
    },
  };
  const opened = await openCommitter(scratchDirectory(), { disk, ...settings });
  onTestFinished(opened.close);
  syncs.count = 0;
  return { syncs, writeTen: () => Promise.all([...'abcdefghij'].map((name) => opened.write(name))) };
}

test.each([
  [{}, 1],
  [{ durabilityMode: 'strict' }, 10],
  [{ groupCommit: false }, 10],
  [{ durabilityMode: 'strict', walEnabled: false }, 0],
])('with %j, ten commits at once take %i syncs', async (settings, count) => {
  const { syncs, writeTen } = await open(settings);
  await writeTen();
  expect(syncs.count).toBe(count);
});

test.each([{ durabilityMode: 'performance' }, { durabilityMode: 'strict', walMode: 'async' }])(
  'with %j, commits are acknowledged before the sync, which follows by itself',
  async (settings) => {
    const { syncs, writeTen } = await open(settings);
    let release;
    syncs.gate = new Promise((resolve) => {
      release = resolve;
    });
    await writeTen();
    await expect.poll(() => syncs.count, { timeout: 30_000 }).toBe(1);
    release();
  },
);
