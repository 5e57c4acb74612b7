/** Binds a port. `localhost` means both loopback addresses, since clients differ in which one they try. */
import { once } from 'node:events';
import type { AddressInfo, Server } from 'node:net';
import type { Logger } from './host.ts';
import { StartupError } from './startup-error.ts';

/** A free IPv4 port may be taken on IPv6; then another is tried. */
const FREE_PORT_ATTEMPTS = 10;
const NO_IPV6_CODES: ReadonlySet<unknown> = new Set(['EADDRNOTAVAIL', 'EAFNOSUPPORT', 'EPROTONOSUPPORT']);

export interface ListenAddress {
  readonly host: string;
  readonly port: number;
  /** The flag that chooses the port, for errors. */
  readonly portFlag: string;
}

export interface Listeners<Kind extends Server> {
  readonly port: number;
  readonly servers: readonly Kind[];
}

export async function listen<Kind extends Server>(
  address: ListenAddress,
  createServer: () => Kind,
  logger: Logger,
): Promise<Listeners<Kind>> {
  for (let attempt = 1; ; attempt++) {
    try {
      const listeners = await bindAll(address, createServer);
      for (const server of listeners.servers) server.on('error', (err) => logger.error({ err }, 'accept failed'));
      return listeners;
    } catch (error) {
      const mayRetry = address.port === 0 && codeOf(error) === 'EADDRINUSE' && attempt < FREE_PORT_ATTEMPTS;
      if (!mayRetry) throw explain(error, address);
    }
  }
}

async function bindAll<Kind extends Server>(address: ListenAddress, create: () => Kind): Promise<Listeners<Kind>> {
  const isLocalhost = address.host.toLowerCase() === 'localhost';
  const first = await bind(create(), isLocalhost ? '127.0.0.1' : address.host, address.port);
  const { port } = first.address() as AddressInfo;
  try {
    return { port, servers: isLocalhost ? [first, await bind(create(), '::1', port)] : [first] };
  } catch (error) {
    if (NO_IPV6_CODES.has(codeOf(error))) return { port, servers: [first] };
    first.close();
    throw error;
  }
}

async function bind<Kind extends Server>(server: Kind, host: string, port: number): Promise<Kind> {
  await once(server.listen({ host, port }), 'listening');
  return server;
}

function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException).code;
}

function explain(error: unknown, { host, port, portFlag }: ListenAddress): unknown {
  switch (codeOf(error)) {
    case 'EADDRINUSE':
      return new StartupError(`port ${port} on ${host} is in use: stop what uses it, or pick another with ${portFlag}`);
    case 'EACCES':
      return new StartupError(`this user may not listen on port ${port}: pick another with ${portFlag}`);
    case 'EADDRNOTAVAIL':
    case 'ENOTFOUND':
    case 'EAI_AGAIN':
      return new StartupError(`'${host}' is not an address of this machine: pick another with --host`);
    default:
      return error;
  }
}
