/** A whole cluster on one machine, as child processes on loopback: the topology of the Compose file, without Docker. */
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { Cancellation, DatabaseError, type ServiceName } from '@syndrdb/protocol';
import { type Host, randomHex, readClusterTrust, type Settings, sleep } from '@syndrdb/runtime';
import { lockDirectory } from '../server/directory-lock.ts';
import type { Listening } from '../server/lifecycle.ts';
import { ROOT_PASSWORD_NOTICE } from '../server/process.ts';
import { variablesOf } from '../settings/spellings.ts';
import { Child } from './child.ts';
import { freePorts } from './free-ports.ts';
import { NatsDiskWatch } from './nats-disk-watch.ts';
import { configureNats, type NatsServer } from './nats-servers.ts';
import { SERVING_MESSAGE } from './services.ts';

const POLL_PERIOD_MS = 50;
const SECRET_BYTES = 32;
const STOP_ORDER = ['gateway', 'migration-backup', 'query-planner', 'storage-node', 'wal-replication', 'nats'] as const;

export interface LocalClusterOptions {
  /** The path of the `syndrdb` command. */
  readonly command: string;
  readonly storageNodes: number;
  readonly settings: Settings;
  readonly host: Host;
  /** Changes one process's settings, as a test does to put a faulty network around it. */
  readonly adjust?: (name: string, settings: Settings) => Settings;
}

export interface LocalMember {
  /** `storage-node-2`, which is also the name of its directory. */
  readonly name: string;
  readonly service: ServiceName | 'nats';
  readonly child: Child;
  /** From its latest start. */
  listening?: Listening;
  /** From the latest time that it ended by itself. */
  lastWords?: string;
}

/** Unless one is given, the cluster's secret is made on its first start and kept with its data. */
function withSecret(settings: Settings, host: Host): Settings {
  if (settings.clusterSecret || settings.clusterSecretFile) return settings;
  const path = join(settings.dataDir, 'cluster-secret');
  if (!existsSync(path)) writeFileSync(path, `${randomHex(host, SECRET_BYTES)}\n`, { mode: 0o600, flush: true });
  return { ...settings, clusterSecretFile: path };
}

export class LocalCluster {
  readonly members: LocalMember[] = [];
  readonly #options: LocalClusterOptions;
  readonly #starting = new Cancellation();
  readonly #unlock: () => void;
  readonly #diskWatches = new Map<string, NatsDiskWatch>();
  #natsServers = '';
  #isServing = false;

  /** Resolves once it answers queries. */
  static async start(options: LocalClusterOptions): Promise<LocalCluster> {
    const cluster = new LocalCluster(options);
    try {
      await cluster.#launch();
      return cluster;
    } catch (error) {
      await cluster.stop();
      throw error;
    }
  }

  private constructor(options: LocalClusterOptions) {
    this.#unlock = lockDirectory(options.settings.dataDir);
    this.#options = { ...options, settings: withSecret(options.settings, options.host) };
  }

  /** Starts one more process of a service. Only the first gateway has the configured address. */
  add(service: ServiceName, overrides: Partial<Settings> = {}): LocalMember {
    const { command, settings, storageNodes, adjust } = this.#options;
    const name = `${service}-${this.members.filter((member) => member.service === service).length + 1}`;
    const own: Settings = {
      ...settings,
      mode: 'cluster',
      natsServers: this.#natsServers,
      initialStorageNodes: storageNodes,
      // The instances of wal-replication share one archive.
      dataDir: join(settings.dataDir, service === 'storage-node' ? name : service),
      host: '127.0.0.1',
      port: 0,
      httpPort: 0,
      grpcPort: 0,
      metricsPort: 0,
      rootPassword: service === 'gateway' ? settings.rootPassword : '',
      // The ports are read from the log.
      logLevel: settings.logLevel === 'debug' ? 'debug' : 'info',
      ...overrides,
    };
    return this.#spawn(
      name,
      service,
      () => [process.execPath, ...process.execArgv, command, 'service', service],
      variablesOf(adjust?.(name, own) ?? own),
    );
  }

  /** Has every service read its renewable files again. */
  reload(): void {
    for (const { child, listening } of this.members) if (listening) child.signal('SIGHUP');
  }

  async stop(signal?: NodeJS.Signals): Promise<void> {
    for (const service of STOP_ORDER) {
      await Promise.all(
        this.members.filter((member) => member.service === service).map(({ child }) => child.stop(signal)),
      );
    }
    for (const watch of this.#diskWatches.values()) watch.stop();
    this.#unlock();
  }

  async #launch(): Promise<void> {
    const { settings, host, storageNodes } = this.#options;
    const { servers, canSync } = await configureNats(settings, readClusterTrust(settings).secret);
    if (!canSync)
      host.logger.warn(
        'this nats-server is older than 2.10 and does not sync each write: a power cut can lose the latest commits',
      );
    this.#natsServers = servers.map(({ url }) => url).join(',');
    for (const server of servers) this.#spawnNats(server);

    // A node that is left out would look lost, so every one that has a directory is started.
    const existing = readdirSync(settings.dataDir).filter((name) =>
      existsSync(join(settings.dataDir, name, 'node-id')),
    ).length;
    for (let count = 0; count < Math.max(storageNodes, existing); count++) this.add('storage-node');
    for (const service of ['wal-replication', 'wal-replication', 'query-planner', 'migration-backup'] as const)
      this.add(service);
    // Fixed here, so that they stay the same when the gateway is restarted.
    const [freePort, freeHttpPort] = await freePorts(2);
    const { host: address, port, httpPort, metricsPort } = settings;
    this.add('gateway', { host: address, port: port || freePort, httpPort: httpPort || freeHttpPort, metricsPort });
    while (!this.#isServing || this.members.some(({ service, listening }) => service !== 'nats' && !listening))
      await sleep(host.clock, POLL_PERIOD_MS, this.#starting);
    this.#starting.cancel(new DatabaseError('ERR_CANCELLED', 'started'));
  }

  #spawnNats({ name, directory, command }: NatsServer): void {
    // A clean stop would write more to the full disk.
    const watch = new NatsDiskWatch(directory, this.#options.host, () => child.signal('SIGKILL'));
    this.#diskWatches.set(name, watch);
    const { child } = this.#spawn(name, 'nats', () => [...command, ...watch.startFlags()], {});
  }

  #spawn(
    name: string,
    service: LocalMember['service'],
    command: () => readonly string[],
    variables: NodeJS.ProcessEnv,
  ): LocalMember {
    const { host } = this.#options;
    const inherited = Object.entries(process.env).filter(
      ([variable]) => !variable.toUpperCase().startsWith('SYNDRDB_'),
    );
    const child = new Child({
      name,
      command,
      environment: { ...Object.fromEntries(inherited), ...variables },
      host,
      onLine: (line) => this.#relay(member, line),
      onDeath: (code, lastWords) => {
        member.lastWords = lastWords;
        if (code !== null)
          this.#starting.cancel(
            new DatabaseError('ERR_INTERNAL', `${name} did not start: ${lastWords.replace(/^error: /, '')}`),
          );
      },
    });
    const member: LocalMember = { name, service, child };
    this.members.push(member);
    child.start();
    return member;
  }

  /** Puts a child's line in this process's log, under the child's name. */
  #relay(member: LocalMember, line: string): void {
    const { logger } = this.#options.host;
    const child = member.name;
    if (line.startsWith(ROOT_PASSWORD_NOTICE)) {
      process.stderr.write(`${line}\n`);
      return;
    }
    if (!line.startsWith('{"level":')) {
      this.#diskWatches.get(child)?.noteLogLine(line);
      logger[member.service === 'nats' && !/\[(FTL)]/.test(line) ? 'debug' : 'error']({ child }, line);
      return;
    }
    const { level, msg, time: _time, hostname: _hostname, pid: childPid, ...details } = JSON.parse(line);
    this.#isServing ||= msg === SERVING_MESSAGE;
    const isListening = msg.startsWith('listening');
    if (isListening) member.listening = details;
    logger[logger.levels.labels[level] as 'info']({ child, childPid, ...details }, isListening ? 'started' : msg);
  }
}
