/** The real Compose file on a real engine, through a cluster's life, with a workload whose data is checked after each step. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from '@syndrdb/client';
import { afterAll, beforeAll, beforeEach, expect, onTestFailed, test } from 'vitest';
import { openBank } from '../support/bank.fixture.ts';
import { createProject, LEFT_OUT } from './project.fixture.ts';

const ACCOUNTS = 3000;
const COPIES = 2 * 256;
const REPLICAS = {
  'nats-1': 1,
  'nats-2': 1,
  'nats-3': 1,
  gateway: 1,
  'query-planner': 1,
  'wal-replication': 2,
  'storage-node': 3,
  'migration-backup': 1,
  prometheus: 1,
  grafana: 1,
};

let project;
let url;
let bank;

beforeAll(async () => {
  project = await createProject();

  await project.compose('build');
});
beforeEach(() => onTestFailed(async () => console.error(await project.compose('logs', '--no-color', '--tail', '25'))));
afterAll(() => project?.dispose());

const eventually = (read) => expect.poll(read, { timeout: 120_000, interval: 500 });
const containersOf = async (name) => (await project.containers()).filter(({ service }) => service === name);
const nodeIn = async ({ Id }) => JSON.parse(await project.docker('exec', Id, 'syndrdb-ready')).node;
const getJson = async (port, path) => (await fetch(`http://127.0.0.1:${port}${path}`)).json();

async function show(name) {
  const db = await connect(url);
  const { rows } = await db.query('SHOW CLUSTER').finally(() => db.close());
  return rows.filter(({ service }) => service === name);
}

async function measure(query) {
  const { data } = await getJson(project.ports.PROMETHEUS_PORT, `/api/v1/query?${new URLSearchParams({ query })}`);
  return Number(data.result[0]?.value[1]);
}

/** Waits until every container is healthy and the nodes have equal shares, and returns the nodes' ids. */
async function settled(nodeCount) {
  const replicas = Object.entries({ ...REPLICAS, 'storage-node': nodeCount }).filter(
    ([service]) => !LEFT_OUT.includes(service),
  );
  const healths = async () =>
    (await project.containers())
      .filter(({ service }) => service !== 'secrets')
      .map(({ service, State }) => `${service} ${State.Health?.Status}`)
      .sort();
  await eventually(healths).toEqual(
    replicas.flatMap(([service, count]) => Array(count).fill(`${service} healthy`)).sort(),
  );
  const shares = async () =>
    (await show('storage-node')).map(({ state, partitions }) => [state, Math.abs(partitions - COPIES / nodeCount) < 1]);
  await eventually(shares).toEqual(Array(nodeCount).fill(['up', true]));
  return (await show('storage-node')).map(({ node }) => node);
}

/** Transfers go on before, during and after `action`, and none may fail. */
async function underLoad(action) {
  const progress = () => eventually(() => bank.acknowledged.size).toBeGreaterThan(bank.acknowledged.size + 10);
  const stop = bank.run(url, 2);
  try {
    await progress();
    await action();
    await progress();
  } finally {
    await stop();
  }
  expect(bank.errors).toEqual([]);
  expect(await bank.faults(url)).toEqual([]);
}

/** Kills the child of the container's init, since Docker does not restart what `docker kill` ended. */
async function crash({ Id, RestartCount }) {
  const child = '$(grep -l "^PPid:[[:space:]]*1$" /proc/[0-9]*/status | cut -d / -f 3 | sort -n | head -n 1)';
  // The shell may be ended with the container before it can exit.
  await project.docker('exec', Id, 'sh', '-c', `kill -KILL ${child}`).catch(() => undefined);
  await eventually(async () => JSON.parse(await project.docker('inspect', Id))[0].RestartCount).toBe(RestartCount + 1);
}

/** Writes until the log's archive has grown, and returns the first and last version of each of its files. */
async function growArchive() {
  const list = async () => {
    const names = await project.compose('exec', '-T', 'wal-replication', 'find', '/data', '-name', '*.log.zst');
    return [...names.matchAll(/(\d+)-(\d+)/g)]
      .map(([, first, last]) => [Number(first), Number(last)])
      .sort(([left], [right]) => left - right);
  };
  const before = await list();
  const db = await connect(url);
  for (const letter of 'ab') await db.query('UPDATE accounts SET note = $1 WHERE id >= 0', [letter.repeat(400)]);
  await db.query('CHECKPOINT').finally(() => db.close());
  await eventually(async () => (await list()).length).toBeGreaterThan(before.length);
  return list();
}

const printedPassword = async (service) =>
  /password .* is (\w{24})/.exec(await project.compose('logs', '--no-color', service))?.[1];

test('up gives a healthy cluster that answers queries, to those who log in', async () => {
  await project.up();
  await eventually(() => printedPassword('gateway')).toBeDefined();
  const [address, password] = [`syndrdb://127.0.0.1:${project.ports.GATEWAY_PORT}`, await printedPassword('gateway')];
  await expect(connect(`${address}:primary:root:root`)).rejects.toThrow('Authentication failed');
  await expect(project.scaleStorage(3)).rejects.toThrow('set SYNDRDB_PASSWORD');
  url = `${address}:primary:root:${password}`;
  project.usePassword(password);
  await settled(3);
  bank = await openBank(url, ACCOUNTS);
  await underLoad(() => undefined);
  expect((await show('wal-replication')).map(({ state }) => state).sort()).toEqual(['active', 'standby']);
});

test('only the gateway and the monitoring are published, on loopback, and no service is root', async () => {
  const published = (await project.containers()).flatMap(({ service, HostConfig }) =>
    Object.entries(HostConfig.PortBindings ?? {}).map(([port, [{ HostIp }]]) => `${service} ${HostIp} ${port}`),
  );
  const expected = [
    'gateway 127.0.0.1 1776/tcp',
    'gateway 127.0.0.1 1777/tcp',
    'grafana 127.0.0.1 3000/tcp',
    'prometheus 127.0.0.1 9090/tcp',
  ];
  expect(published.sort()).toEqual(expected.filter((line) => !LEFT_OUT.includes(line.split(' ')[0])));
  for (const service of ['gateway', 'query-planner', 'wal-replication', 'storage-node', 'migration-backup']) {
    expect(await project.compose('exec', '-T', service, 'id', '-un')).toBe('node\n');
  }
});

test.skipIf(LEFT_OUT.includes('grafana'))('Grafana shows the dashboard only with its generated password', async () => {
  const dashboard = (password) =>
    fetch(`http://127.0.0.1:${project.ports.GRAFANA_PORT}/api/dashboards/uid/syndrdb`, {
      headers: { authorization: `Basic ${btoa(`admin:${password}`)}` },
    });
  const password = await printedPassword('secrets');
  await eventually(async () => (await dashboard(password)).json()).toMatchObject({ dashboard: { title: 'SyndrDB' } });
  expect((await dashboard('admin')).status).toBe(401);
});

test('a backup lands in its volume and restores, and GraphQL is on', async () => {
  const db = await connect(url);
  await underLoad(() => db.query('BACKUP DATABASE "primary" TO "bank.sdb"'));
  await db.query('RESTORE DATABASE FROM "bank.sdb" AS "copy"');
  await db.query('USE "copy"');
  const { data } = await db.graphql('{ accountsConnection { totalCount } }');
  await db.query('UNLOCK DATABASE "copy"');
  await db.query('USE "primary"');
  await db.query('DROP DATABASE "copy" WITH FORCE').finally(() => db.close());
  expect(data).toEqual({ accountsConnection: { totalCount: ACCOUNTS } });
  expect(await project.compose('exec', '-T', 'migration-backup', 'ls', '/backups')).toBe('bank.sdb\n');
});

test('--scale adds nodes under load, and Prometheus finds them', async () => {
  await underLoad(async () => {
    await project.up('--scale', 'storage-node=5');
    await settled(5);
  });
  await eventually(() => measure('sum(up{service="storage-node"})')).toBe(5);
});

test('scale-storage removes nodes under load', async () => {
  await underLoad(() => project.scaleStorage(3));
  const nodes = await Promise.all((await containersOf('storage-node')).map(nodeIn));
  expect((await show('storage-node')).map(({ node }) => node).sort()).toEqual(nodes.sort());
  await settled(3);
});

test('scale-storage refuses nonsense, and to go below the replication factor', async () => {
  for (const count of ['0', '-1', '03', 'many', '257'])
    await expect(project.scaleStorage(count)).rejects.toMatchObject({ code: 2 });
  await expect(project.scaleStorage(1)).rejects.toThrow('replicationFactor = 2');
  await settled(2);
  expect(await bank.faults(url)).toEqual([]);
});

test('scale-storage adds nodes again, in the slots that were drained', async () => {
  await underLoad(() => project.scaleStorage(4));
  await settled(4);
  expect((await project.compose('exec', '-T', 'storage-node', 'ls', '/data')).match(/slot-\d+/g)).toHaveLength(5);
});

test('a storage node and the committer are restarted after a crash, and clients see no error', async () => {
  const nodes = await settled(4);
  await growArchive();
  await underLoad(async () => crash((await containersOf('storage-node'))[0]));
  const active = (await show('wal-replication')).find(({ state }) => state === 'active').node;
  const committers = await containersOf('wal-replication');
  const committer = committers[(await Promise.all(committers.map(nodeIn))).indexOf(active)];
  await underLoad(() => crash(committer));
  expect(await settled(4)).toEqual(nodes);
});

test('a killed NATS server shows in the metrics, and clients see no error', async () => {
  await underLoad(() => project.compose('kill', 'nats-1'));
  await eventually(() => measure('max(syndrdb_log_replicas_missing)')).toBe(1);
  await project.up();
  await eventually(() => measure('max(syndrdb_log_replicas_missing)')).toBe(0);
});

test('a plain up runs what has changed in the checkout, and restarts nothing otherwise', async () => {
  const ids = async () => (await containersOf('gateway')).map(({ Id }) => Id);
  const before = await ids();
  await project.up();
  expect(await ids()).toEqual(before);
  const path = join(project.directory, 'packages/cli/src/main.ts');
  writeFileSync(path, readFileSync(path, 'utf8').replace('run a standalone server', 'run the updated server'));
  await project.up();
  expect(await project.compose('exec', '-T', 'gateway', 'syndrdb', '--help')).toContain('the updated server');
  await settled(4);
  await underLoad(() => undefined);
});

test('down and up bring back the same nodes and data', async () => {
  const nodes = await settled(4);
  await project.compose('down');
  expect(await project.containers()).toEqual([]);
  await project.up();
  expect(await settled(4)).toEqual(nodes);
  await underLoad(() => undefined);
});

test('killing every container at once loses no acknowledged transfer', async () => {
  const nodes = await settled(4);
  const stop = bank.run(url, 2);
  await eventually(() => bank.acknowledged.size).toBeGreaterThan(bank.acknowledged.size + 10);
  await project.compose('kill');
  await stop();
  await project.up('--force-recreate');
  expect(await settled(4)).toEqual(nodes);
  expect(await bank.faults(url)).toEqual([]);
});

test('after all that, the archive has every commit from the first on', async () => {
  const files = await growArchive();
  expect(files.length).toBeGreaterThan(1);
  expect(files.map(([first]) => first)).toEqual([1, ...files.slice(0, -1).map(([, last]) => last + 1)]);
});
