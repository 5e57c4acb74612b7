/** The three NATS servers of a cluster on one machine. */
import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { durabilityOf, type Settings, StartupError } from '@syndrdb/runtime';
import { freePorts } from './free-ports.ts';

const SERVER_COUNT = 3;
/** In effect none. The default is a share of what is free at the start, and stays that low when room is made. */
const STORE_BYTES_MAX = 2 ** 50;
/** Debian puts it in a directory that is not on an ordinary user's PATH. */
const CANDIDATES = ['nats-server', '/usr/sbin/nats-server'];

export interface NatsServer {
  readonly name: string;
  readonly url: string;
  readonly directory: string;
  readonly command: readonly string[];
}

function findProgram(): { program: string; isAtLeast210: boolean } {
  for (const program of CANDIDATES) {
    const version = /v(\d+)\.(\d+)/.exec(spawnSync(program, ['--version'], { encoding: 'utf8' }).stdout ?? '');
    if (version) return { program, isAtLeast210: Number(version[1]) > 2 || Number(version[2]) >= 10 };
  }
  throw new StartupError(
    'a cluster needs nats-server on PATH: install it with `apt install nats-server` or `brew install nats-server`',
  );
}

function tlsOf({ clusterTlsCaFile, clusterTlsCertFile, clusterTlsKeyFile }: Settings): object | undefined {
  if (!clusterTlsCaFile) return undefined;
  return {
    ca_file: resolve(clusterTlsCaFile),
    cert_file: resolve(clusterTlsCertFile),
    key_file: resolve(clusterTlsKeyFile),
  };
}

/** Writes their configuration files. `canSync` is whether they can sync a message to disk before acknowledging it. */
export async function configureNats(
  settings: Settings,
  secret: string,
): Promise<{ servers: NatsServer[]; canSync: boolean }> {
  const { program, isAtLeast210 } = findProgram();
  const syncsAlways = isAtLeast210 && ['strict', 'balanced'].includes(durabilityOf(settings));
  const tls = tlsOf(settings);
  const ports = await freePorts(2 * SERVER_COUNT);
  const [clientPorts, routePorts] = [ports.slice(0, SERVER_COUNT), ports.slice(SERVER_COUNT)];
  const servers = clientPorts.map((port, position): NatsServer => {
    const name = `nats-${position + 1}`;
    const home = resolve(settings.dataDir, name);
    const configuration = {
      server_name: name,
      listen: `127.0.0.1:${port}`,
      authorization: { token: secret },
      tls,
      jetstream: {
        store_dir: home,
        max_file_store: STORE_BYTES_MAX,
        sync_interval: syncsAlways ? 'always' : undefined,
      },
      cluster: {
        name: 'syndrdb',
        listen: `127.0.0.1:${routePorts[position]}`,
        authorization: { user: 'route', password: secret },
        tls,
        routes: routePorts.map((route) => `nats://route:${secret}@127.0.0.1:${route}`),
        // One connection between two servers: started at the same moment, they can leave a pool one short.
        pool_size: isAtLeast210 ? -1 : undefined,
      },
    };
    mkdirSync(home, { recursive: true });
    writeFileSync(join(home, 'nats.conf'), JSON.stringify(configuration, null, 2), { mode: 0o600 });
    return {
      name,
      url: `nats://127.0.0.1:${port}`,
      directory: home,
      command: [program, '--config', join(home, 'nats.conf')],
    };
  });
  return { servers, canSync: isAtLeast210 };
}
