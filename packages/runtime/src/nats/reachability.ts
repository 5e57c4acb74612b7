/** Which NATS servers are up. NATS itself cannot say once it has lost its majority, but each greets whoever connects. */
import { connect } from 'node:net';
import type { Settings } from '../settings/settings.ts';

const GREETING_TIMEOUT_MS = 1000;
const DEFAULT_PORT = 4222;

export function natsAddresses({ natsServers }: Settings): string[] {
  return natsServers.split(',').map((server) => server.trim());
}

function greets(address: string): Promise<boolean> {
  const { hostname, port } = new URL(address.includes('://') ? address : `nats://${address}`);
  const socket = connect({
    host: hostname.replace(/^\[|]$/g, ''),
    port: Number(port || DEFAULT_PORT),
    timeout: GREETING_TIMEOUT_MS,
  });
  return new Promise<boolean>((resolve) => {
    socket.on('data', () => resolve(true));
    for (const event of ['error', 'timeout', 'close']) socket.on(event, () => resolve(false));
  }).finally(() => socket.destroy());
}

export async function unreachableAmong(addresses: readonly string[]): Promise<string[]> {
  const answers = await Promise.all(addresses.map(greets));
  return addresses.filter((_, position) => !answers[position]);
}
