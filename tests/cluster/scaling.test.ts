/** Storage nodes coming and going, with clients at work throughout. Each test starts where the last left the cluster. */
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from '@syndrdb/client';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { openBank } from '../support/bank.fixture.ts';
import { eventually, hasNats, startCluster } from '../support/cluster.fixture.ts';

const ITEMS = 'SELECT DocumentID, n, word FROM items';

describe.runIf(hasNats)('a cluster', () => {
  let cluster;
  let bank;
  let db;
  let items;
  beforeAll(async () => {
    cluster = await startCluster({ nodeGraceSeconds: 3, logSegmentSizeMB: 1, checkpointIntervalSeconds: 1 });
    bank = await openBank(cluster.url, 200);
    db = await connect(cluster.url);
    await db.query(`CREATE BUNDLE "items" WITH FIELDS ({"n", INT, true, true}, {"word", STRING, true, false});
      INSERT INTO items SELECT a.id * 200 + b.id, 'word' || b.id FROM accounts a, accounts b WHERE a.id < 25;
      CREATE INDEX "by_word" ON "items" ("word")`);
    items = (await db.query(ITEMS)).rows;
  });
  afterAll(() => cluster.dispose());

  const shares = async () =>
    (await cluster.show('storage-node')).map(({ state, partitions }) => `${state} ${partitions}`).sort();
  const THREE_EQUAL_SHARES = ['up 170', 'up 171', 'up 171'];

  async function underLoad(change) {
    const stop = bank.run(cluster.url, 2);
    await change().finally(stop);
    expect(bank.errors.splice(0)).toEqual([]);
    expect(await bank.faults(cluster.url)).toEqual([]);
    expect((await db.query(ITEMS)).rows).toEqual(items);
    expect((await db.query(`${ITEMS} WHERE word = 'word7'`)).rows).toEqual(
      items.filter(({ word }) => word === 'word7'),
    );
    // Two copies of everything, and nothing left behind.
    const copies = async () =>
      (await cluster.show('storage-node')).reduce((total, { documents }) => total + documents, 0);
    await eventually(copies).toBe(2 * (items.length + 200 + bank.acknowledged.size));
  }

  async function logBytes() {
    const { listening } = await cluster.activeCommitter();
    const metrics = await (await fetch(`http://127.0.0.1:${listening.httpPort}/metrics`)).text();
    return Number(/^syndrdb_log_bytes (\d+)/m.exec(metrics)[1]);
  }

  test('scales from 3 storage nodes to 5', () =>
    underLoad(async () => {
      await Promise.all([cluster.add('storage-node'), cluster.add('storage-node')]);
      await eventually(shares).toEqual(['up 102', 'up 102', 'up 102', 'up 103', 'up 103']);
    }));

  test('scales back to 3, and refuses to go below the replication factor', () =>
    underLoad(async () => {
      for (const { listening, child } of cluster.of('storage-node').slice(0, 2)) {
        await db.query(`DRAIN NODE "${listening.node}"`);
        expect(await shares()).toContain('drained 0');
        await child.stop();
      }
      await eventually(shares).toEqual(THREE_EQUAL_SHARES);
      await expect(db.query('DRAIN NODE "nobody"')).rejects.toThrow("storage node 'nobody' not found");
    }));

  test('copies the partitions of a lost node, and trims the log without it', () =>
    underLoad(async () => {
      await cluster.of('storage-node')[2].child.stop('SIGKILL');
      await eventually(shares).toEqual(['up 256', 'up 256']);
      const { node } = cluster.of('storage-node')[3].listening;
      await expect(db.query(`DRAIN NODE "${node}"`)).rejects.toThrow('replicationFactor = 2');

      // One commit of 2 MB, which spans messages, and then 10 MB more.
      await db.query(`UPDATE accounts SET note = REPEAT('n', 10000) CONFIRMED`);
      for (let round = 0; round < 20; round++)
        await db.query('UPDATE accounts SET note = REPEAT($1, 10000) WHERE id < 50', [String(round % 10)]);
      await eventually(logBytes).toBeLessThan(3_000_000);
      expect(readdirSync(join(cluster.dataDir, 'wal-replication/archive')).length).toBeGreaterThan(3);
    }));

  test('takes back a node that is behind the trimmed log', () =>
    underLoad(async () => {
      await cluster.revive(cluster.of('storage-node')[2]);
      await eventually(shares).toEqual(THREE_EQUAL_SHARES);
    }));

  test('rebuilds a wiped node, under a committer that began after the trimming', () =>
    underLoad(async () => {
      const active = await cluster.activeCommitter();
      const standby = cluster.of('wal-replication').find((member) => member !== active);
      await standby.child.stop();
      await cluster.revive(standby);
      await active.child.stop();

      const wiped = cluster.of('storage-node')[4];
      const formerId = wiped.listening.node;
      await wiped.child.stop('SIGKILL');
      rmSync(join(cluster.dataDir, wiped.name), { recursive: true });
      await cluster.revive(wiped);
      await eventually(async () => (await cluster.show('storage-node')).map(({ node }) => node)).not.toContain(
        formerId,
      );
      await eventually(shares).toEqual(THREE_EQUAL_SHARES);
    }));

  test('rebuilds a node that kept its name and lost its store', () =>
    underLoad(async () => {
      const node = cluster.of('storage-node')[3];
      await node.child.stop('SIGKILL');
      rmSync(join(cluster.dataDir, node.name, 'store'), { recursive: true });
      await cluster.revive(node);
      const isRefilled = async () =>
        (await cluster.show('storage-node')).every(({ state, documents }) => state === 'up' && documents > 3000);
      await eventually(isRefilled).toBe(true);
      await eventually(shares).toEqual(THREE_EQUAL_SHARES);
    }));
});
