/** What clients see when processes die. The tests share one cluster, and each leaves it whole. */
import { connect } from '@syndrdb/client';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { openBank } from '../support/bank.fixture.ts';
import { eventually, hasNats, startCluster, urlOf } from '../support/cluster.fixture.ts';

describe.runIf(hasNats)('a cluster', () => {
  let cluster;
  let bank;
  beforeAll(async () => {
    cluster = await startCluster();
    bank = await openBank(cluster.url, 500);
  });
  afterAll(() => cluster.dispose());

  async function client(url = cluster.url) {
    const db = await connect(url);
    onTestFinished(() => db.close());
    return db;
  }

  function moreTransfers() {
    const count = bank.acknowledged.size;
    return eventually(() => bank.acknowledged.size).toBeGreaterThan(count + 20);
  }

  /** Runs the fault under load, and requires that no client noticed it and that nothing was lost. */
  async function unnoticed(fault) {
    const stop = bank.run(cluster.url, 3);
    await moreTransfers();
    await fault();
    await moreTransfers();
    await stop();
    expect(bank.errors.splice(0)).toEqual([]);
    expect(await bank.faults(cluster.url)).toEqual([]);
  }

  test('gives each storage node a share, and not all', async () => {
    await eventually(async () =>
      (await cluster.show('storage-node')).reduce((total, { documents }) => total + documents, 0),
    ).toBe(1000);
    for (const { partitions, documents } of await cluster.show('storage-node')) {
      expect([170, 171]).toContain(partitions);
      expect(documents).toBeLessThan(400);
    }
  });

  test('lets a read through one gateway see a write just made through another', async () => {
    const [gateway, planner] = await Promise.all([cluster.add('gateway'), cluster.add('query-planner')]);
    // Sessions go to the planners in turn, so of two on one gateway, one is on each.
    const writer = await client();
    const readers = [await client(urlOf(gateway.listening.port)), await client(urlOf(gateway.listening.port))];
    await writer.query('CREATE BUNDLE "counter" WITH FIELDS ({"n", INT, true, false}); INSERT INTO counter VALUES (0)');
    for (let n = 1; n <= 50; n++) {
      await writer.query(
        n % 10 === 0 ? `UPDATE BUNDLE "counter" ADD FIELD {"f${n}", INT, false, false, ${n}}` : 'PING',
      );
      await writer.query('UPDATE counter SET n = $1 CONFIRMED', [n]);
      for (const reader of readers) {
        const [row] = (await reader.query('SELECT * FROM counter')).rows;
        expect(row).toMatchObject(n % 10 === 0 ? { n, [`f${n}`]: n } : { n });
      }
    }
    await Promise.all([gateway, planner].map(({ child }) => child.stop()));
  });

  test('hides a dead storage node, also from a cursor that was reading from it', async () => {
    const db = await client();
    await db.query('CREATE BUNDLE "wide" WITH FIELDS ({"n", INT, true, false}, {"text", STRING, true, false})');
    await db.query(
      `INSERT INTO wide SELECT a.id * 500 + b.id, REPEAT('x', 400) || a.id || b.id FROM accounts a, accounts b WHERE a.id < 40 ORDER BY 1`,
    );
    await db.query('DECLARE c CURSOR FOR SELECT n, text FROM wide');
    const first = (await db.query('FETCH 10 FROM c')).rows;
    const [node] = cluster.of('storage-node');
    await unnoticed(() => node.child.stop('SIGKILL'));
    const rest = (await db.query('FETCH ALL FROM c')).rows;
    expect([...first, ...rest].map(({ n }) => n)).toEqual([...Array(20_000).keys()]);
    await db.query('DROP BUNDLE "wide" WITH FORCE');
    await unnoticed(() => cluster.revive(node));
  });

  test('names the missing nodes when every copy of a partition is gone, and then resumes', async () => {
    const db = await client();
    const nodes = cluster.of('storage-node').slice(0, 2);
    await Promise.all(nodes.map(({ child }) => child.stop('SIGKILL')));
    const error = await db.query('SELECT COUNT(*) FROM accounts').catch((failure) => failure);
    expect(error).toMatchObject({ code: 'ERR_UNAVAILABLE', retryable: true });
    for (const { listening } of nodes) expect(error.message).toContain(listening.node);
    await Promise.all(nodes.map(cluster.revive));
    await eventually(async () => (await db.query('SELECT COUNT(*) FROM accounts')).result).toEqual({ Count: 500 });
  });

  test('makes statements wait while the committer fails over', async () => {
    const active = await cluster.activeCommitter();
    await unnoticed(() => active.child.stop('SIGKILL'));
    expect((await cluster.show('wal-replication')).filter(({ state }) => state === 'active')).toHaveLength(1);
    await cluster.revive(active);
  });

  test('takes no commit and gives no read point from a frozen committer that wakes', async () => {
    const { child } = await cluster.activeCommitter();
    await unnoticed(async () => {
      process.kill(child.pid, 'SIGSTOP');
      await moreTransfers();
      process.kill(child.pid, 'SIGCONT');
    });
    await eventually(async () => (await cluster.show('wal-replication')).map(({ state }) => state).sort()).toEqual([
      'active',
      'standby',
    ]);
  });

  test('costs a dead planner only its transactions and cursors', async () => {
    const [idle, busy] = [await client(), await client()];
    await idle.query('CREATE DATABASE "other"; USE "other"; CREATE BUNDLE "t" WITH FIELDS ({"n", INT, true, true})');
    await idle.query('PREPARE add AS INSERT INTO t VALUES ($1) RETURNING n; DECLARE c CURSOR FOR SELECT 1');
    await busy.query('USE "other"; BEGIN; INSERT INTO t VALUES (1)');
    const [planner] = cluster.of('query-planner');
    await planner.child.stop('SIGKILL');
    await cluster.revive(planner);

    expect((await idle.query('EXECUTE add(2)')).rows).toEqual([{ n: 2 }]);
    await expect(idle.query('FETCH 1 FROM c')).rejects.toMatchObject({ code: 'ERR_UNAVAILABLE', retryable: true });
    await expect(busy.query('COMMIT')).rejects.toMatchObject({ code: 'ERR_UNAVAILABLE', retryable: true });
    expect((await busy.query('SELECT n FROM t')).rows).toEqual([{ n: 2 }]);
  });

  test('outlasts the death of any one NATS server, which includes the leader, and counts it as missing', async () => {
    const missingLogReplicas = async () => {
      const { httpPort } = (await cluster.activeCommitter()).listening;
      const metrics = await (await fetch(`http://127.0.0.1:${httpPort}/metrics`)).text();
      return Number(/^syndrdb_log_replicas_missing (\d+)/m.exec(metrics)[1]);
    };
    for (const server of cluster.of('nats')) {
      await unnoticed(() => server.child.stop('SIGKILL'));
      await eventually(missingLogReplicas).toBe(1);
      await unnoticed(() => cluster.revive(server));
    }
  });

  test('says that the log has no quorum, and resumes when it has', async () => {
    const db = await client();
    const servers = cluster.of('nats').slice(0, 2);
    await Promise.all(servers.map(({ child }) => child.stop('SIGKILL')));
    await eventually(() => db.query('SELECT 1').catch((error) => error.message)).toMatch(
      /majority of the NATS servers/,
    );
    await eventually(async () =>
      (await db.query('SHOW CLUSTER')).rows.filter(({ state }) => state === 'down').map(({ service }) => service),
    ).toEqual(['nats', 'nats']);
    await eventually(() => db.query('SELECT 1').catch((error) => error.message)).toMatch(
      /no answer from nats:.* or nats:/,
    );
    expect((await fetch(`http://127.0.0.1:${cluster.httpPort}/readyz`)).status).toBe(503);
    await Promise.all(servers.map(cluster.revive));
    await eventually(() =>
      db.query('UPDATE counter SET n = 0 CONFIRMED').then(({ result }) => result.updated_count),
    ).toBe(1);
    await unnoticed(() => {});
  });

  test('loses nothing when every process is killed at once', async () => {
    const stop = bank.run(cluster.url, 3);
    await moreTransfers();
    await cluster.restart('SIGKILL');
    await stop();
    expect(await bank.faults(cluster.url)).toEqual([]);
    expect((await cluster.show('storage-node')).map(({ state }) => state)).toEqual(['up', 'up', 'up']);
  });
});
