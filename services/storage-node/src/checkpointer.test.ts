import { constants } from 'node:os';
import { expect, onTestFinished, test, vi } from 'vitest';
import { NEVER, openNode } from './storage.fixture.ts';
import { StoreWriter } from './store/store-writer.ts';

/** No disk here can be made to fail, so the writer reports what LMDB does when one has. */
async function nodeWhoseWritesFail(failureCount) {
  const fatalErrors = [];
  const node = await openNode({}, (error) => fatalErrors.push(error.message));
  const commit = vi.spyOn(StoreWriter.prototype, 'commit');
  onTestFinished(async () => {
    commit.mockRestore();
    await node.dispose();
  });
  const failure = () => Object.assign(new Error('Input/output error'), { code: constants.errno.EIO });
  for (let count = 0; count < failureCount; count++) commit.mockRejectedValueOnce(failure());
  return { node, fatalErrors };
}

test('EIO on a disk that has room stops the node, and is not called a full disk', async () => {
  const { node, fatalErrors } = await nodeWhoseWritesFail(100);
  void node.storage.checkpoint(1, NEVER);
  await expect
    .poll(() => fatalErrors, { timeout: 60_000 })
    .toEqual([expect.stringMatching(/data.mdb cannot be written: Input\/output error.*check the disk/)]);
  expect(node.storage.status()).toMatchObject({ pressure: 'none', flushedVersion: 0 });
});

test('a single EIO is tried again, since a disk that was full for a moment gives it too', async () => {
  const { node, fatalErrors } = await nodeWhoseWritesFail(1);
  await node.storage.checkpoint(1, NEVER);
  expect([fatalErrors, node.storage.status().flushedVersion]).toEqual([[], 1]);
});
