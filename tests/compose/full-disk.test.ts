/** The real Compose file, except that the NATS servers' volumes are small enough to fill. */
import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from '@syndrdb/client';
import { afterAll, beforeAll, expect, onTestFailed, test } from 'vitest';
import { openBank } from '../support/bank.fixture.ts';
import { createProject } from './project.fixture.ts';

const SERVERS = ['nats-1', 'nats-2', 'nats-3'];
const SMALL_VOLUME = { driver_opts: { type: 'tmpfs', device: 'tmpfs', o: 'size=64m' } };

let project;
beforeAll(async () => {
  project = await createProject();
  const volumes = Object.fromEntries(SERVERS.map((name) => [name, SMALL_VOLUME]));
  writeFileSync(join(project.directory, 'docker-compose.override.yml'), JSON.stringify({ volumes }));
  appendFileSync(join(project.directory, '.env'), 'SYNDRDB_ROOT_PASSWORD=full-disk\n');
  await project.up();
});
afterAll(() => project?.dispose());

const eventually = (read) => expect.poll(read, { timeout: 120_000, interval: 500 });
const inEachServer = (...command) =>
  Promise.allSettled(SERVERS.map((name) => project.compose('exec', '-T', name, ...command)));
const healths = async () =>
  (await project.containers())
    .filter(({ service }) => SERVERS.includes(service))
    .map(({ State }) => State.Health.Status);

test('full NATS disks are named as the cause, and the cluster comes back whole once there is room', async () => {
  onTestFailed(async () => console.error(await project.compose('logs', '--no-color', '--tail', '25')));
  const url = `syndrdb://127.0.0.1:${project.ports.GATEWAY_PORT}:primary:root:full-disk`;
  const failure = () =>
    connect(url)
      .then((db) => db.query('SELECT 1').finally(() => db.close()))
      .then(
        () => 'none',
        ({ message }) => message,
      );
  await eventually(failure).toBe('none');
  await eventually(healths).toEqual(['healthy', 'healthy', 'healthy']);
  const bank = await openBank(url, 100);
  const progress = () => eventually(() => bank.acknowledged.size).toBeGreaterThan(bank.acknowledged.size + 20);

  const stop = bank.run(url, 2, 2000);
  await progress();
  await inEachServer('dd', 'if=/dev/zero', 'of=/data/filler', 'bs=1M');
  await eventually(failure).toMatch(/JetStream is off on nats:.*the disk is full/);
  await stop();
  await eventually(healths).toContain('unhealthy');

  await inEachServer('rm', '/data/filler');
  await eventually(failure).toBe('none');
  await progress().finally(bank.run(url, 2));
  expect(await bank.faults(url)).toEqual([]);
  await eventually(healths).toEqual(['healthy', 'healthy', 'healthy']);

  await project.compose('stop', 'nats-1');
  expect(await project.compose('logs', '--no-color', '--tail', '5', 'nats-1')).toContain('Server Exiting');
});
