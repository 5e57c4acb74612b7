/** Ports for processes that must come back on the same ones after a restart. */
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { StartupError } from '@syndrdb/runtime';

/** Below those that systems lend to outgoing connections, one of which could take a port while its owner is down. */
const [FIRST_PORT, END_PORT] = [10_000, 32_768];
const TRIES_MAX = 1000;

async function isFree(port: number): Promise<boolean> {
  const server = createServer().listen(port, '127.0.0.1');
  try {
    await once(server, 'listening');
  } catch {
    return false;
  }
  await once(server.close(), 'close');
  return true;
}

/** All different. */
export async function freePorts(count: number): Promise<number[]> {
  const ports = new Set<number>();
  for (let tryCount = 0; ports.size < count; tryCount++) {
    if (tryCount === TRIES_MAX) throw new StartupError(`no port from ${FIRST_PORT} to ${END_PORT - 1} is free`);
    const port = randomInt(FIRST_PORT, END_PORT);
    if (await isFree(port)) ports.add(port);
  }
  return [...ports];
}
