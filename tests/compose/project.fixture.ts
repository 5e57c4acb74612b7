/**
 * A copy of this checkout as a Compose project of its own, on free ports, so that a cluster which is running from the
 * checkout itself is left alone. COMPOSE_TEST_WITHOUT names services to leave out, separated by commas.
 */
import { execFile, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { appendFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { freePorts } from '@syndrdb/cli';
import { copyCheckout } from '../support/checkout.fixture.ts';

const PORT_VARIABLES = ['GATEWAY_PORT', 'GATEWAY_HTTP_PORT', 'PROMETHEUS_PORT', 'GRAFANA_PORT'];

export const LEFT_OUT = process.env.COMPOSE_TEST_WITHOUT?.split(',').filter(Boolean) ?? [];

function findCompose() {
  const succeeds = ([program, ...args]) => spawnSync(program, [...args, 'version']).status === 0;
  if (!succeeds(['docker'])) throw new Error('these tests need Docker, and `docker version` failed');
  const found = [['docker', 'compose'], ['docker-compose']].find(succeeds);
  if (!found) throw new Error('these tests need `docker compose` or docker-compose');
  return found;
}

export async function createProject() {
  const [program, ...prefix] = findCompose();
  const name = `syndrdb-test-${randomBytes(3).toString('hex')}`;
  const directory = join(tmpdir(), name);
  copyCheckout(directory);
  // So that a little writing reaches the archive.
  appendFileSync(join(directory, 'deploy/syndrdb.env'), 'SYNDRDB_LOG_SEGMENT_SIZE_MB=1\n');
  const ports = Object.fromEntries(
    (await freePorts(PORT_VARIABLES.length)).map((port, at) => [PORT_VARIABLES[at], port]),
  );
  writeFileSync(
    join(directory, '.env'),
    Object.entries(ports)
      .map(([variable, port]) => `${variable}=${port}\n`)
      .join(''),
  );

  // Variables in the environment would win over the file, and could point these commands at another project.
  const isOwn = (variable) => variable in ports || /^(COMPOSE_|SYNDRDB_|STORAGE_NODES$)|BIND_ADDRESS$/.test(variable);
  const env = Object.fromEntries(Object.entries(process.env).filter(([variable]) => !isOwn(variable)));
  const run = async (file, ...args) =>
    (await promisify(execFile)(file, args, { cwd: directory, env, maxBuffer: 2 ** 26 })).stdout;
  const compose = (...args) => run(program, ...prefix, ...args);
  const docker = (...args) => run('docker', ...args);

  return {
    directory,
    ports,
    /** From now on, scripts log in with it. */
    usePassword: (password) => Object.assign(env, { SYNDRDB_PASSWORD: password }),
    compose,
    docker,
    up: (...args) => compose('up', '--detach', ...LEFT_OUT.flatMap((service) => ['--scale', `${service}=0`]), ...args),
    scaleStorage: (count) => run(join(directory, 'scripts/scale-storage'), String(count)),

    /** What Docker knows of each container, with its `service`. */
    async containers() {
      const ids = (
        await docker('ps', '--all', '--quiet', '--filter', `label=com.docker.compose.project=${name}`)
      ).match(/\w+/g);
      const all = ids ? JSON.parse(await docker('inspect', ...ids)) : [];
      return all.map((container) => ({ ...container, service: container.Config.Labels['com.docker.compose.service'] }));
    },

    async dispose() {
      await compose('down', '--volumes', '--timeout', '1');
      // Compose's own --rmi removes images at the same time, and so trips over those that share layers.
      const images = (await docker('images', '--format', '{{.Repository}}', `${name}*`)).match(/\S+/g);
      if (images) await docker('rmi', ...images);
      rmSync(directory, { recursive: true });
    },
  };
}
