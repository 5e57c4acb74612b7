import { Cancellation, DatabaseError } from '@syndrdb/protocol';
import { StorageNodeDefinition } from '@syndrdb/protocol/generated/storage_node';
import { expect, onTestFinished, test } from 'vitest';
import { systemHost } from '../host.ts';
import { createLogger } from '../logger.ts';
import { grpcDial } from './dial.ts';
import { WINDOW_BYTES } from './framing.ts';
import { NoAnswer, Peer } from './link.ts';
import { service, startRpcServer } from './rpc-server.ts';

const { readCatalog, sampleBundle, copyPartitions } = StorageNodeDefinition.methods;
const SCOPE = { version: 0, partitions: Buffer.alloc(0) };
const valueOfSize = (size) => ({ mutations: [{ key: Buffer.from('k'), value: Buffer.alloc(size, size % 251) }] });
const untilCancelled = (_, cancellation) => cancellation.race(new Promise(() => {}));

async function serve(handlers, secret = 'right') {
  const host = systemHost(createLogger('silent'));
  const options = { address: '127.0.0.1', port: 0, trust: { secret: 'right' }, host };
  const server = await startRpcServer(
    options,
    service(StorageNodeDefinition, () => handlers),
  );
  const peer = new Peer('the test server', grpcDial({ secret })(`127.0.0.1:${server.port}`), host.clock);
  onTestFinished(() => {
    peer.close();
    server.stop();
  });
  return { server, link: peer.link() };
}

test('calls share a link, and a message may be larger than gRPC allows', async () => {
  const { link } = await serve({ readCatalog: async ({ version }) => valueOfSize(version) });
  const sizes = [10, 9_000_000, 0, 1_048_576, 20];
  const answers = await Promise.all(sizes.map((version) => link.call(readCatalog, { version })));
  expect(
    answers.map(({ mutations }, position) =>
      mutations[0].value.equals(valueOfSize(sizes[position]).mutations[0].value),
    ),
  ).toEqual(Array(5).fill(true));
});

test.each([
  [false, [2, 1]],
  [true, [1, 2]],
])('with isOrdered %s, a large request and a small one arrive as %j', async (isOrdered, expected) => {
  const arrived = [];
  const { link } = await serve({
    async sampleBundle({ bundleId }) {
      arrived.push(bundleId);
      return { documentCount: 0, documents: [], invalidIndexes: [], isBuilding: false };
    },
  });
  const send = (bundleId, size) =>
    link.call(
      sampleBundle,
      { scope: { version: 0, partitions: Buffer.alloc(size) }, databaseId: 0, bundleId, sampleSize: 0 },
      { isOrdered },
    );
  await Promise.all([send(1, 9_000_000), send(2, 1)]);
  expect(arrived).toEqual(expected);
});

test('a stream that is not read stops at its window, holds up no other call, and ends when it is left', async () => {
  let [sentCount, hasEnded] = [0, false];
  const { link } = await serve({
    readCatalog: async () => valueOfSize(1),
    async *copyPartitions() {
      try {
        for (; ; sentCount++) yield valueOfSize(WINDOW_BYTES / 8);
      } finally {
        hasEnded = true;
      }
    },
  });
  let takenCount = 0;
  for await (const _ of link.stream(copyPartitions, SCOPE)) {
    await link.call(readCatalog, { version: 1 });
    expect(sentCount - takenCount).toBeLessThanOrEqual(8);
    if (++takenCount === 40) break;
  }
  await expect.poll(() => hasEnded, { timeout: 60_000 }).toBe(true);
});

test('an error crosses whole', async () => {
  const details = { code: 'ERR_NOT_FOUND', message: 'gone', hint: 'Look again.', position: { line: 2, column: 3 } };
  const { link } = await serve({
    readCatalog: () => Promise.reject(new DatabaseError(details.code, details.message, details)),
  });
  await expect(link.call(readCatalog, { version: 1 })).rejects.toMatchObject(details);
});

test('a cancellation reaches the handler, and a deadline or a lost server gives no answer', async () => {
  const { link, server } = await serve({ readCatalog: untilCancelled });
  const cancellation = new Cancellation();
  const cancelled = link.call(readCatalog, { version: 1 }, { cancellation });
  cancellation.cancel(new DatabaseError('ERR_TIMEOUT', 'too slow'));
  await expect(cancelled).rejects.toMatchObject({ code: 'ERR_TIMEOUT' });
  await expect(link.call(readCatalog, { version: 1 }, { deadlineMs: 20 })).rejects.toBeInstanceOf(NoAnswer);
  const abandoned = link.call(readCatalog, { version: 1 });
  server.stop();
  await expect(abandoned).rejects.toBeInstanceOf(NoAnswer);
  expect(link.isOpen).toBe(false);
});

test.each(['wrong', ''])('a caller whose secret is "%s" reaches no handler', async (secret) => {
  const versions = [];
  const { link } = await serve({ readCatalog: async ({ version }) => valueOfSize(versions.push(version)) }, secret);
  await expect(link.call(readCatalog, { version: 1 })).rejects.toThrow('the test server has another cluster secret');
  expect(versions).toEqual([]);
});
