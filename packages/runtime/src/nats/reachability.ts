/** Which NATS servers can keep the log. NATS itself cannot say once it has lost its majority, but each greets whoever connects. */
import { connect } from 'node:net';
import type { Settings } from '../settings/settings.ts';
import { resolveHost } from './resolve-host.ts';

const GREETING_TIMEOUT_MS = 1000;
const GREETING_CHARACTERS_MAX = 65_536;
const DEFAULT_PORT = 4222;

export interface NatsServerStatus {
  /** As configured. */
  readonly node: string;
  /** Compose and `syndrdb cluster` run a server without JetStream while its disk is full. */
  readonly state: 'up' | 'down' | 'no JetStream';
}

export function natsAddresses({ natsServers }: Settings): string[] {
  return natsServers.split(',').map((server) => server.trim());
}

function greetingOf(host: string, port: number): Promise<string> {
  const socket = connect({ host, port, timeout: GREETING_TIMEOUT_MS }).setEncoding('latin1');
  return new Promise<string>((resolve, reject) => {
    let greeting = '';
    socket.on('data', (text: string) => {
      greeting += text;
      if (text.includes('\n') || greeting.length > GREETING_CHARACTERS_MAX) resolve(greeting);
    });
    for (const event of ['error', 'timeout', 'close']) socket.on(event, reject);
  }).finally(() => socket.destroy());
}

export async function statusOf(node: string): Promise<NatsServerStatus> {
  try {
    const { hostname, port } = new URL(node.includes('://') ? node : `nats://${node}`);
    const hosts = await resolveHost(hostname.replace(/^\[|]$/g, ''));
    const greeting = await Promise.any(hosts.map((host) => greetingOf(host, Number(port || DEFAULT_PORT))));
    return { node, state: /"jetstream":\s*true/.test(greeting) ? 'up' : 'no JetStream' };
  } catch {
    return { node, state: 'down' };
  }
}

/** Why the log cannot be written, as far as the servers' states explain it. */
export function natsFault(servers: readonly NatsServerStatus[]): string | undefined {
  const inState = (wanted: NatsServerStatus['state']): string[] =>
    servers.filter(({ state }) => state === wanted).map(({ node }) => node);
  const [down, full] = [inState('down'), inState('no JetStream')];
  const silence = down.length > 0 ? `, and there is no answer from ${down.join(' or ')}` : '';
  if (full.length > 0)
    return `JetStream is off on ${full.join(' and ')}, as it is while the disk is full: free space there${silence}`;
  return 2 * down.length > servers.length ? `a majority of the NATS servers must be running${silence}` : undefined;
}
