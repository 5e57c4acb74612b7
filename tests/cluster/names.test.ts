/** NATS servers that are given by name, behind a DNS server that answers for only one of them. */
import { spawn } from 'node:child_process';
import { createSocket } from 'node:dgram';
import dns from 'node:dns';
import { once } from 'node:events';
import { freePorts } from '@syndrdb/cli';
import { Cancellation } from '@syndrdb/protocol';
import { createLogger, DEFAULT_SETTINGS, systemHost } from '@syndrdb/runtime';
import { Nats } from '@syndrdb/runtime/nats';
import { expect, onTestFinished, test, vi } from 'vitest';
import { hasNats } from '../support/cluster.fixture.ts';
import { scratchDirectory } from '../support/command.fixture.ts';

const HEADER_BYTES = 12;
const LOOPBACK_RECORD = Buffer.from('c00c000100010000000000047f000001', 'hex');

/** Of all questions it answers only that for the IPv4 address of `live.test`. Returns the silent ones, as they come. */
async function serveNames() {
  const socket = createSocket('udp4');
  const unanswered = [];
  socket.on('message', (query, { port, address }) => {
    const nameEnd = query.indexOf(0, HEADER_BYTES) + 1;
    const name = query.toString('latin1', HEADER_BYTES, nameEnd).toLowerCase();
    if (!name.includes('live') || query.readUInt16BE(nameEnd) !== 1) return void unanswered.push(name);
    const header = Buffer.concat([query.subarray(0, 2), Buffer.from('81800001000100000000', 'hex')]);
    socket.send(Buffer.concat([header, query.subarray(HEADER_BYTES, nameEnd + 4), LOOPBACK_RECORD]), port, address);
  });
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  const former = dns.getServers();
  dns.setServers([`127.0.0.1:${socket.address().port}`]);
  onTestFinished(() => {
    dns.setServers(former);
    socket.close();
  });
  return unanswered;
}

test.runIf(hasNats)(
  'a name that is never answered neither keeps a process from NATS nor piles up lookups',
  async () => {
    const [port] = await freePorts(1);
    const words = ['-js', '-a', '127.0.0.1', '-p', `${port}`, '-sd', scratchDirectory()];
    const server = spawn('nats-server', words, { stdio: 'ignore' });
    onTestFinished(() => server.kill('SIGKILL') && once(server, 'exit'));
    const unanswered = await serveNames();
    // The system's resolver cannot be pointed at that server.
    const lookup = vi.spyOn(dns.promises, 'lookup').mockReturnValue(new Promise(() => {}));
    onTestFinished(() => lookup.mockRestore());

    const [silent, live] = [`nats://silent.test:${port}`, `nats://live.test:${port}`];
    const settings = { ...DEFAULT_SETTINGS, natsServers: `${silent},${live}` };
    // The library shuffles the servers, and with this it leaves them in order.
    const random = vi.spyOn(Math, 'random').mockReturnValue(0.99);
    onTestFinished(() => random.mockRestore());
    const nats = await Nats.connect(settings, { secret: 's' }, systemHost(createLogger('silent')), new Cancellation());
    onTestFinished(() => nats.close());
    expect(unanswered[0]).toContain('silent');
    expect(lookup).toHaveBeenCalledWith('silent.test', expect.anything());
    expect(await nats.serverStatuses()).toEqual([
      { node: silent, state: 'down' },
      { node: live, state: 'up' },
    ]);
    expect(lookup.mock.calls.filter(([name]) => name === 'silent.test')).toHaveLength(1);
  },
);
