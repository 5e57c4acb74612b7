/** SIMULATION_SEEDS=first-last picks the seeds, and SIMULATION_LOG=1 prints what the services log. */
import { WalReplication } from '@syndrdb/wal-replication';
import { describe, expect, test, vi } from 'vitest';
import { StreamLog } from '../../services/wal-replication/src/jetstream/stream-log.ts';
import { simulate } from './scenario.fixture.ts';

const [FIRST, LAST = FIRST] = (process.env.SIMULATION_SEEDS ?? '1-20').split('-').map(Number);
const SEEDS_PER_TEST = 10;
const starts = Array.from(
  { length: Math.ceil((LAST - FIRST + 1) / SEEDS_PER_TEST) },
  (_, at) => FIRST + at * SEEDS_PER_TEST,
);

test.each(starts)('seeds from %i', async (start) => {
  const runs = [];
  for (let seed = start; seed < start + SEEDS_PER_TEST && seed <= LAST; seed++) {
    runs.push(await simulate(seed));
    expect.soft(runs.at(-1).faults.slice(0, 3), `seed ${seed}`).toEqual([]);
  }
  const neverSucceeded = Object.keys(runs[0].successCounts).filter((kind) =>
    runs.every((run) => !run.successCounts[kind]),
  );
  // One short run may well have no step of some kind.
  expect(runs.length === SEEDS_PER_TEST ? neverSucceeded : []).toEqual([]);
});

test('a seed replays exactly', async () => {
  const [first, again, other] = [await simulate(7), await simulate(7), await simulate(8)];
  expect(again).toEqual(first);
  expect(other.trace).not.toBe(first.trace);
});

describe('a planted fault is found', () => {
  const { commit, readPoint } = WalReplication.prototype;
  const alter = (name, replacement) => vi.spyOn(WalReplication.prototype, name).mockImplementation(replacement);
  const skipConflictChecks = () =>
    alter('commit', function (request) {
      return commit.call(this, { ...request, reads: { keys: [], ranges: [] } });
    });
  const loseWrites = ({ store: { tree } }, isLost) => {
    const set = tree.set.bind(tree);
    tree.set = (key, value) => isLost(tree, key, value) || set(key, value);
  };

  test.each([
    [
      'conflicts are not checked',
      [/no serial order/, /is lost/, /adds up/, /created twice/, /are unique/],
      skipConflictChecks,
    ],
    [
      'foreign keys race unchecked',
      [/has its parent/],
      (_cluster, _world, workload) => {
        workload.kinds = ['keys', 'keys', 'keys', 'invariant'];
        skipConflictChecks();
      },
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
    [
      'a store loses updates',
      [/copies of partition \d+ differ/],
      (cluster) => loseWrites(cluster.members[0], (tree, key) => key.length === 24 && tree.has(key)),
    ],
    [
      'stores lose index entries',
      [/an index agrees with a scan/],
      (cluster) =>
        cluster.of('storage-node').map((node) => loseWrites(node, (_tree, _key, { length }) => length === 0)),
    ],
    [
      'a lease never runs out',
      [/no serial order/],
      (cluster, world, workload) => {
        vi.spyOn(StreamLog.prototype, 'hasLease', 'get').mockImplementation(function () {
          return !this.term.reason;
        });
        const active = cluster.of('wal-replication').find(({ instance }) => instance.role === 'active');
        // One planner does not hear of the successor either. Its clients only read, since a write would hold them up.
        const [planner] = cluster.of('query-planner');
        for (const { life } of [active, planner]) life.withoutNatsUntilMs = world.nowMs + 9000;
        workload.step = (query) =>
          workload.lists(query, query.life !== planner.life).catch(() => query('ROLLBACK').catch(() => undefined));
      },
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
