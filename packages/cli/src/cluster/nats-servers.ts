/** The three NATS servers of a cluster on one machine. */
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join, resolve } from 'node:path';
import { StartupError } from '@syndrdb/runtime';

const SERVER_COUNT = 3;
/** Debian puts it in a directory that is not on an ordinary user's PATH. */
const CANDIDATES = ['nats-server', '/usr/sbin/nats-server'];

export interface NatsServer {
  readonly name: string;
  readonly url: string;
  readonly command: readonly string[];
}

/** All different, since they are open at the same time. */
export async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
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

/** Writes their configuration files. `isDurable` is whether an acknowledged message has been synced to disk. */
export async function configureNats(directory: string): Promise<{ servers: NatsServer[]; isDurable: boolean }> {
  const { program, isAtLeast210 } = findProgram();
  const ports = await freePorts(2 * SERVER_COUNT);
  const [clientPorts, routePorts] = [ports.slice(0, SERVER_COUNT), ports.slice(SERVER_COUNT)];
  const servers = clientPorts.map((port, position): NatsServer => {
    const name = `nats-${position + 1}`;
    const home = resolve(directory, name);
    const configuration = {
      server_name: name,
      listen: `127.0.0.1:${port}`,
      jetstream: { store_dir: home, sync_interval: isAtLeast210 ? 'always' : undefined },
      cluster: {
        name: 'syndrdb',
        listen: `127.0.0.1:${routePorts[position]}`,
        routes: routePorts.map((route) => `nats://127.0.0.1:${route}`),
        // One connection between two servers: started at the same moment, they can leave a pool one short.
        pool_size: isAtLeast210 ? -1 : undefined,
      },
    };
    mkdirSync(home, { recursive: true });
    writeFileSync(join(home, 'nats.conf'), JSON.stringify(configuration, null, 2));
    return { name, url: `nats://127.0.0.1:${port}`, command: [program, '--config', join(home, 'nats.conf')] };
  });
  return { servers, isDurable: isAtLeast210 };
}
