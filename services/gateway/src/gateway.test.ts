/** The gateway's side of the planner contract, over real sockets, with a planner that each test scripts. */
import { once } from 'node:events';
import { connect } from 'node:net';
import { createLogger, DEFAULT_SETTINGS, systemHost } from '@syndrdb/runtime';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Gateway } from './gateway.ts';

const value = (json, changes) => ({ kind: 'value', count: 1, json, elapsedMs: 0, changes });
const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 5 });
const never = new Promise(() => {});

async function start(answer, overrides = {}) {
  const planner = {
    opened: [],
    closed: [],
    batches: [],
    cancellations: [],
    openSession: async (state) => void planner.opened.push(state),
    closeSession: async (id) => void planner.closed.push(id),
    async *execute(_id, commands, cancellation) {
      planner.batches.push(commands.length);
      planner.cancellations.push(cancellation);
      for (const { text } of commands) yield* answer(text, cancellation);
    },
  };
  const settings = { ...DEFAULT_SETTINGS, port: 0, httpPort: 0, ...overrides };
  const gateway = new Gateway({ planner, settings, host: systemHost(createLogger('silent')) });
  await gateway.listen();
  const socket = connect(gateway.port, '127.0.0.1').setEncoding('utf8');
  onTestFinished(() => {
    socket.destroy();
    return gateway.stop();
  });
  const client = {
    socket,
    text: '',
    replies: () =>
      client.text
        .slice(client.text.indexOf('\n'))
        .split('\x04')
        .slice(0, -1)
        .map((json) => JSON.parse(json)),
  };
  socket.on('data', (text) => {
    client.text += text;
  });
  await once(socket, 'data');
  client.send = async (...commands) => {
    const count = client.replies().length;
    socket.write(commands.map((command) => `${command}\x04`).join(''));
    await eventually(() => expect(client.replies()).toHaveLength(count + commands.length));
    return client.replies().slice(count);
  };
  return { gateway, planner, client };
}

async function* hang(_text, cancellation) {
  yield await cancellation.race(never);
}

test('commands that arrive together reach the planner together, in bounded batches', async () => {
  const { planner, client } = await start((text) => [value(text)]);
  const numbers = [...Array(600).keys()];
  expect((await client.send(...numbers)).map((reply) => reply.Result)).toEqual(numbers);
  expect(planner.batches).toEqual([512, 88]);
});

test('a reply does not wait for a slow command behind it', async () => {
  const { client } = await start((text, cancellation) => (text === 'slow' ? hang(text, cancellation) : [value('1')]));
  client.socket.write('quick\x04slow\x04');
  await eventually(() => expect(client.replies()).toHaveLength(1));
});

test('a session outlives its planner', async () => {
  const changes = [
    { kind: 'database', database: 'shop' },
    { kind: 'defaultIsolation', level: 'repeatable read' },
    { kind: 'prepared', name: 'kept', text: 'PREPARE kept AS SELECT 1' },
    { kind: 'prepared', name: 'gone', text: 'PREPARE gone AS SELECT 2' },
    { kind: 'deallocated', name: 'gone' },
    { kind: 'transaction', id: 't' },
  ];
  const { planner, client } = await start((text) => {
    if (text.endsWith('lost')) throw new Error('stream reset');
    return [value('1', text === 'change' ? changes : undefined)];
  });
  const codes = async (...commands) => (await client.send(...commands)).map((reply) => reply.code);

  expect(await codes('SELECT lost')).toEqual(['ERR_UNAVAILABLE']);
  expect(await codes('SELECT 1', 'SELECT lost', 'DELETE')).toEqual([
    undefined,
    'ERR_COMMIT_UNKNOWN',
    'ERR_COMMIT_UNKNOWN',
  ]);
  expect(await codes('change', 'DELETE lost')).toEqual([undefined, 'ERR_UNAVAILABLE']);
  expect(await codes('COMMIT lost')).toEqual(['ERR_COMMIT_UNKNOWN']);
  expect(await codes('SELECT 1')).toEqual([undefined]);
  expect(planner.opened.at(-1)).toEqual({
    ...planner.opened[0],
    database: 'shop',
    defaultIsolation: 'repeatable read',
    prepared: new Map([['kept', 'PREPARE kept AS SELECT 1']]),
    transactionId: 't',
    isReopened: true,
  });
});

test.each([
  ['closes', '', (socket) => socket.destroy()],
  ['streams and closes', 'syndrdb://h:1:d:u:p:streaming=chunked\x04', (socket) => socket.destroy()],
  ['is reset', '', (socket) => socket.resetAndDestroy()],
])('a client that %s cancels its statement', async (_how, login, leave) => {
  const { planner, client } = await start(hang);
  client.socket.write(`${login}slow\x04`);
  await eventually(() => expect([planner.batches, client.replies().length]).toEqual([[1], login ? 1 : 0]));
  leave(client.socket);
  await eventually(() => expect(planner.closed).toHaveLength(1));
  expect(planner.cancellations[0].reason.code).toBe('ERR_CANCELLED');
});

test('input is not read past a bound, and a reset is noticed even then', async () => {
  const { gateway, planner, client } = await start(hang);
  const receivedBytes = async () => {
    const metrics = await (await fetch(`http://127.0.0.1:${gateway.httpPort}/metrics`)).text();
    return Number(/^syndrdb_received_bytes_total (\d+)/m.exec(metrics)[1]);
  };
  client.socket.write(`${'x'.repeat(1023)}\x04`.repeat(32 * 1024));
  let previous;
  await eventually(async () => {
    const before = previous;
    previous = await receivedBytes();
    expect(previous > 3 * 2 ** 20 && previous).toBe(before);
  });
  expect(previous).toBeLessThan(6 * 2 ** 20);
  client.socket.resetAndDestroy();
  await eventually(() => expect(planner.closed).toHaveLength(1));
});

test('a client that only finished sending gets the reply to a slow statement', async () => {
  const { client } = await start(async function* () {
    await eventually(() => expect(client.text).toMatch(/ $/));
    yield value('7');
  });
  client.socket.end('slow\x04');
  await once(client.socket, 'close');
  expect(client.replies()).toMatchObject([{ Result: 7 }]);
});

test('rows are pulled only as fast as the client reads', async () => {
  const rows = [`"${'x'.repeat(2 ** 18)}"`];
  let pulledCount = 0;
  const { gateway, client } = await start(function* () {
    while (++pulledCount < 400) yield { kind: 'rows', rows };
    yield { kind: 'error', error: { code: 'ERR_TIMEOUT', message: 'late' }, elapsedMs: 0 };
  });
  client.socket.pause().write('syndrdb://h:1:d:u:p:streaming=chunked\x04rows\x04');
  await eventually(() => expect(pulledCount).toBeGreaterThan(0));
  for (let turn = 0; turn < 10; turn++) await fetch(`http://127.0.0.1:${gateway.httpPort}/healthz`);
  expect(pulledCount).toBeLessThan(200);

  let tail = '';
  client.socket.removeAllListeners('data').on('data', (text) => {
    tail = (tail + text).slice(-200);
  });
  client.socket.resume();
  await eventually(() => expect(tail).toMatch(/\]ERR:\{"error":"late".*\}\n$/));
});

test('a reply that is too large stops its statement, but not the commands behind it', async () => {
  const rows = [`"${'é'.repeat(2 ** 17)}"`];
  const { client } = await start(
    function* (text, cancellation) {
      for (let count = 0; count < Number(text); count++) {
        cancellation.throwIfCancelled();
        yield { kind: 'rows', rows };
      }
      yield { kind: 'lastRows', rows: [], elapsedMs: 0 };
    },
    { maxReplySizeMB: 1 },
  );
  const refusal = { error: expect.stringContaining('maxReplySizeMB = 1') };
  expect(await client.send(4, 3, Infinity)).toMatchObject([refusal, { ResultCount: 3 }, refusal]);
  expect(await client.send(0)).toMatchObject([{ Result: [] }]);
});

test('stopping lets a running statement finish, and refuses new clients', async () => {
  let finish;
  const { gateway, planner, client } = await start(async function* () {
    yield await new Promise((resolve) => {
      finish = resolve;
    });
  });
  const replies = client.send('slow');
  await eventually(() => expect(finish).toBeDefined());
  const stopped = gateway.stop();
  expect((await fetch(`http://127.0.0.1:${gateway.httpPort}/readyz`)).status).toBe(503);
  await expect(once(connect(gateway.port, '127.0.0.1'), 'connect')).rejects.toThrow('ECONNREFUSED');
  finish(value('7'));
  expect(await replies).toMatchObject([{ Result: 7 }]);
  await stopped;
  expect(planner.closed).toHaveLength(1);
});

test('stopping cancels a statement that outlasts the grace period', async () => {
  const { gateway, planner, client } = await start(hang, { shutdownGraceSeconds: 0 });
  client.socket.write('slow\x04');
  await eventually(() => expect(planner.batches).toEqual([1]));
  await gateway.stop();
  expect(planner.cancellations[0].reason.code).toBe('ERR_CANCELLED');
});
