/** SIMULATION_SEEDS=first-last picks the seeds, and SIMULATION_LOG=1 prints what the services log. */
import { WalReplication } from '@syndrdb/wal-replication';
import { describe, expect, test, vi } from 'vitest';
import { simulate } from './scenario.fixture.ts';

const [FIRST, LAST = FIRST] = (process.env.SIMULATION_SEEDS ?? '1-200').split('-').map(Number);
const SEEDS_PER_TEST = 10;
const starts = Array.from(
  { length: Math.ceil((LAST - FIRST + 1) / SEEDS_PER_TEST) },
  (_, at) => FIRST + at * SEEDS_PER_TEST,
);

test.each(starts)('seeds from %i', async (start) => {
  let commitCount = 0;
  for (let seed = start; seed < start + SEEDS_PER_TEST && seed <= LAST; seed++) {
    const run = await simulate(seed);
    expect.soft(run.faults.slice(0, 3), `seed ${seed}`).toEqual([]);
    commitCount += run.commitCount;
  }
  expect(commitCount).toBeGreaterThan(0);
});

test('a seed replays exactly', async () => {
  const [first, again, other] = [await simulate(7), await simulate(7), await simulate(8)];
  expect(again).toEqual(first);
  expect(other.trace).not.toBe(first.trace);
});

describe('a planted fault is found', () => {
  const { commit, readPoint } = WalReplication.prototype;
  const alter = (name, replacement) => vi.spyOn(WalReplication.prototype, name).mockImplementation(replacement);
  const noReads = { keys: [], ranges: [] };

  test.each([
    [
      'conflicts are not checked',
      [/no serial order/, /is lost/, /adds up/, /created twice/, /are unique/, /has its parent/],
      () =>
        alter('commit', function (request) {
          return commit.call(this, { ...request, reads: noReads });
        }),
    ],
    [
      'reads are stale',
      [/no serial order/],
      () =>
        alter('readPoint', async function () {
          const stale = this.stale;
          this.stale = await readPoint.call(this);
          return stale ?? this.stale;
        }),
    ],
    [
      'the log is not fenced',
      [/gap in the log|is lost/],
      (cluster) => Object.assign(cluster.nats, { isFenced: false }),
    ],
    [
      'a store loses deletions',
      [/entries of no document/],
      (cluster) => Object.assign(cluster.members[0].store.tree, { delete: () => true }),
    ],
  ])('%s', async (_name, expected, plant) => {
    let unseen = expected;
    for (let seed = 1; seed <= 40 && unseen.length > 0; seed++) {
      const { faults } = await simulate(seed, plant).finally(() => vi.restoreAllMocks());
      unseen = unseen.filter((pattern) => !pattern.test(faults.join()));
    }
    expect(unseen).toEqual([]);
  });
});

test.each([
  ['loses its latest messages', (nats) => nats.loseLast(3)],
  [
    'changes a message',
    ({ messages }) => {
      messages.push = (data) => Array.prototype.push.call(messages, Buffer.from(data).fill(0xff, 40, 44));
    },
  ],
])('when NATS %s under load, a process stops and blames it', async (_name, strike) => {
  const { faults } = await simulate(1, ({ nats }, world) => world.after(1000, () => strike(nats)));
  expect(faults[0]).toMatch(/gave up: .*the log in NATS cannot be used/);
});
