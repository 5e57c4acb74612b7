/** A process that is cut off from its peers, and not from NATS, still sends heartbeats. Time here is simulated. */
import { expect, test } from 'vitest';
import { SimulatedCluster } from './cluster.fixture.ts';
import { openSession } from './session.fixture.ts';
import { World } from './world.fixture.ts';

test.each([
  ['the committer', (cluster) => cluster.members.find(({ instance }) => instance.role === 'active')],
  ['a storage node', (cluster) => cluster.of('storage-node')[0]],
])('writes resume within 15 s of losing the way to %s, and then do not wait', async (_name, victimIn) => {
  const world = new World(1);
  const cluster = new SimulatedCluster(world);
  const play = async () => {
    for (const service of ['storage-node', 'wal-replication', 'query-planner'])
      for (const _ of [1, 2]) await cluster.add(service);
    await cluster.add('storage-node');
    const query = await openSession(cluster.of('query-planner')[0].instance);
    await query('CREATE BUNDLE "t" WITH FIELDS ({"n", INT, true, true})');
    victimIn(cluster).life.withoutPeersUntilMs = world.nowMs + 100_000;
    const waitsMs = [];
    for (const n of [1, 2]) {
      const startMs = world.nowMs;
      await query(`INSERT INTO t VALUES (${n})`);
      waitsMs.push(world.nowMs - startMs);
    }
    return waitsMs;
  };
  const [firstMs, secondMs] = await world.run(play(), 60_000);
  expect(firstMs).toBeLessThan(15_000);
  expect(secondMs).toBeLessThan(1000);
});
