import { systemClock } from '@syndrdb/runtime';
import { expect, onTestFinished, test } from 'vitest';
import { RETRY_EXPECTED_MS, RETRY_WAIT_MAX_MS } from './committer/retry-queues.ts';
import { keyOf, NEVER, openCommitter, scratchDirectory } from './log.fixture.ts';

async function open(directory = scratchDirectory()) {
  const opened = await openCommitter(directory);
  onTestFinished(opened.close);
  return opened;
}

const turnOn = (id, name) => ({ id, footprint: { keys: [keyOf(name)], ranges: [] } });

test('a commit loses to one that is still pending, and hears so only when it can read the winner', async () => {
  const { write, committer } = await open();
  const [winner, loser] = [write('a'), write('a')];
  expect(await loser).toEqual({ kind: 'conflict' });
  expect(await committer.readPoint()).toMatchObject({ version: (await winner).version });
});

test('a commit that is sent again is answered, not run again or called a conflict', async () => {
  const { write, names } = await open();
  const request = { id: 'once', readVersion: 1 };
  const outcomes = [
    ...(await Promise.all([write('a', request), write('a', request)])),
    await write('a', { ...request, isResend: true }),
  ];
  expect(outcomes).toEqual(Array(3).fill({ kind: 'committed', version: 2 }));
  expect(await names()).toEqual(['a']);
});

test('before the history that it knows, a new commit is a conflict and a resent one is unknown', async () => {
  const directory = scratchDirectory();
  const first = await openCommitter(directory);
  await first.write('a');
  await first.close();
  const { write } = await open(directory);
  expect(await write('b', { readVersion: 1 })).toEqual({ kind: 'conflict' });
  await expect(write('b', { readVersion: 1, isResend: true })).rejects.toMatchObject({ code: 'ERR_COMMIT_UNKNOWN' });
});

test('a turn holds back only the writers of its keys, and overlapping turns wait for it', async () => {
  const { write, names, committer } = await open();
  await committer.takeTurn(turnOn('first', 'hot'), NEVER);
  let isSecondGranted = false;
  const second = committer.takeTurn(turnOn('second', 'hot'), NEVER).then(() => {
    isSecondGranted = true;
  });
  const blind = write('hot', { reads: { keys: [], ranges: [] } });
  await write('cold');
  expect(await write('hot', { turnId: 'first' })).toEqual({ kind: 'committed', version: 3 });
  expect(isSecondGranted).toBe(false);
  await committer.endTurn('first');
  await second;
  expect(await blind).toEqual({ kind: 'committed', version: 4 });
  expect(await names()).toEqual(['cold', 'hot', 'hot']);
});

test('commits wait while a storage node is behind, and fail while its disk is full', async () => {
  const { write, committer } = await open();
  const note = (...pressures) => committer.noteStorage(pressures.map((pressure) => ({ pressure, roomBytes: 1e9 })));
  note('none', 'behind');
  const waiting = write('a');
  note('diskFull', 'behind');
  await expect(waiting).rejects.toMatchObject({ code: 'ERR_DISK_FULL' });
  note('behind');
  const delayed = write('a');
  note('none');
  expect(await delayed).toEqual({ kind: 'committed', version: 2 });
});

test('a commit must fit the fullest node, unless it only deletes', async () => {
  const { write, committer } = await open();
  committer.noteStorage([1e9, 1000].map((roomBytes) => ({ pressure: 'none', roomBytes })));
  await expect(write('a', { size: 1000 })).rejects.toMatchObject({ code: 'ERR_DISK_FULL' });
  await expect(write('a', { size: 500, touchedKeys: [keyOf('k'.repeat(500))] })).rejects.toThrow('the disk is full');
  expect(await write('a', { size: 500 })).toMatchObject({ kind: 'committed' });
  committer.noteStorage([{ pressure: 'diskFull', roomBytes: 1e9 }]);
  expect(await write('a', { mutations: [{ key: keyOf('a'), value: null }] })).toMatchObject({ kind: 'committed' });
});

test('those that lose on one key are told one at a time, each when it has next been written', async () => {
  const timers = new Set();
  const after = (delayMs, callback) => {
    if (delayMs === RETRY_WAIT_MAX_MS) return () => undefined;
    if (delayMs !== RETRY_EXPECTED_MS) return systemClock.after(delayMs, callback);
    timers.add(callback);
    return () => timers.delete(callback);
  };
  const { write, committer, close } = await openCommitter(scratchDirectory(), { clock: { ...systemClock, after } });
  onTestFinished(close);
  const readVersion = committer.lastVersion;
  await Promise.all([write('hot'), write('other')]);
  const told = [];
  const lose = (name, key) => write(key, { readVersion }).then(({ kind }) => told.push(`${name}: ${kind}`));
  const [first, second, ...others] = ['first', 'second', 'third', 'fourth'].map((name) => lose(name, 'hot'));
  await Promise.all([first, lose('elsewhere', 'other'), write('cold')]);
  expect(told).toEqual(['first: conflict', 'elsewhere: conflict']);

  await Promise.all([write('hot'), second]);
  await write('cold');
  expect(told.slice(2)).toEqual(['second: conflict']);

  // Nobody writes it again, which must not keep the others waiting.
  for (const callback of [...timers]) if (timers.delete(callback)) callback();
  await Promise.all(others);
});
