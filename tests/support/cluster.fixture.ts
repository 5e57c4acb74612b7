/** A real cluster for tests: NATS and every service as child processes, started by the code behind `syndrdb cluster`. */
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { LocalCluster } from '@syndrdb/cli';
import { connect } from '@syndrdb/client';
import { createLogger, DEFAULT_SETTINGS, type Settings, systemHost } from '@syndrdb/runtime';
import { expect, vi } from 'vitest';
import { debianProgram } from './debian.fixture.ts';
import { builtCommand, SMALL_RESERVE, startServer, temporaryDirectory } from './server.fixture.ts';

export const hasNats = debianProgram('nats-server', '/usr/sbin/nats-server') !== undefined;

/** For `describe.each`: each way to run the database. Both kinds have `port`, `url` and `dispose`. */
export const MODES = [
  { mode: 'standalone', start: startServer },
  ...(hasNats ? [{ mode: 'cluster', start: startCluster }] : []),
];

/** Polls a condition for as long as a slow machine may need. */
export function eventually(read) {
  return expect.poll(read, { timeout: 90_000, interval: 100 });
}

export function urlOf(port: number) {
  return `syndrdb://127.0.0.1:${port}:primary:root:root`;
}

export async function startCluster(overrides: Partial<Settings> = {}, storageNodes = 3, adjust = undefined) {
  const dataDir = overrides.dataDir ?? temporaryDirectory();
  const settings = {
    ...DEFAULT_SETTINGS,
    port: 0,
    httpPort: 0,
    ...SMALL_RESERVE,
    dataDir,
    backupDir: join(dataDir, 'backups'),
    logLevel: 'error',
    ...overrides,
  };
  const launch = () =>
    LocalCluster.start({
      command: builtCommand(),
      storageNodes,
      settings,
      adjust,
      host: systemHost(createLogger(settings.logLevel)),
    });
  let local = await launch();
  let stopped: Promise<void> | undefined;

  const cluster = {
    dataDir: settings.dataDir,
    get members() {
      return local.members;
    },
    get port() {
      return cluster.of('gateway')[0].listening.port;
    },
    get httpPort() {
      return cluster.of('gateway')[0].listening.httpPort;
    },
    get url() {
      return urlOf(cluster.port);
    },
    of: (service) => local.members.filter((member) => member.service === service),

    async add(service) {
      const member = local.add(service);
      await vi.waitUntil(() => member.listening, { timeout: 90_000 });
      return member;
    },

    /** Starts a member that was stopped. */
    async revive(member) {
      member.listening = undefined;
      member.child.start();
      if (member.service !== 'nats') await eventually(() => member.listening).toBeDefined();
    },

    /** The rows of SHOW CLUSTER for one service. */
    async show(service) {
      const connection = await connect(cluster.url);
      const { rows } = await connection.query('SHOW CLUSTER').finally(() => connection.close());
      return rows.filter((row) => row.service === service);
    },

    async activeCommitter() {
      const { node } = (await cluster.show('wal-replication')).find(({ state }) => state === 'active');
      return local.members.find(({ listening }) => listening?.node === node);
    },

    /** Ends every process with the signal, and starts the cluster again from its directory. */
    async restart(signal: NodeJS.Signals) {
      await cluster.stop(signal);
      local = await launch();
      stopped = undefined;
    },

    stop: (signal?: NodeJS.Signals) => (stopped ??= local.stop(signal)),

    async dispose() {
      await cluster.stop('SIGKILL');
      rmSync(settings.dataDir, { recursive: true, force: true });
    },
  };
  return cluster;
}
