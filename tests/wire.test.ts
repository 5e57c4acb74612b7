import { networkInterfaces } from 'node:os';
import { decompress } from '@mongodb-js/zstd';
import { connect } from '@syndrdb/client';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { spawnServer, startServer } from './support/server.fixture.ts';
import { openWire } from './support/wire.fixture.ts';

const LOGIN = 'syndrdb://elsewhere:1:primary:ann:pass:word';
let server;

async function logIn(options, port = server.port) {
  const wire = await openWire(port);
  expect(await wire.ask(options ? `${LOGIN}:${options}` : LOGIN)).toMatchObject({ status: 'success' });
  return wire;
}

async function fill({ url }) {
  const db = await connect(url);
  await db.query('CREATE BUNDLE "t" WITH FIELDS ({"n", INT, TRUE, TRUE}, {"s", STRING, FALSE, FALSE})');
  await db.query(`INSERT INTO t (n, s) VALUES ${Array.from({ length: 1000 }, (_, n) => `(${n}, 'rÖw ${n}')`)}`);
  await db.close();
}

async function ownServer(starting) {
  const own = await starting;
  onTestFinished(() => own.dispose());
  return own;
}

beforeAll(async () => {
  server = await startServer({ maxCommandSizeMB: 1, maxReplySizeMB: 1, streamingChunkSize: 100 });
  await fill(server);
});
afterAll(() => server.dispose());

describe('handshake', () => {
  test('greets, and answers a login with no READY', async () => {
    const wire = await openWire(server.port);
    expect(wire.greeting).toBe('S0001:: Welcome to SyndrDB. Please send your first command.\n');
    wire.socket.write(`${LOGIN}:pipeline=true&compress=zstd\x04exit\x04`);
    expect(await wire.rest()).toMatch(
      /^\{"status":"success","message":"Authentication successful - Session: \w+"\}\n.$/,
    );
  });

  test('may be skipped', async () => {
    const wire = await openWire(server.port);
    expect(await wire.ask('SELECT COUNT(*) FROM t')).toMatchObject({ Result: { Count: 1000 } });
  });

  test.each([
    ['syndrdb://h:1:primry:u:p', /^database 'primry' not found$/],
    ['syndrdb://h:1', /^Authentication failed/],
  ])('refuses %s and closes', async (login, text) => {
    const wire = await openWire(server.port);
    expect((await wire.ask(login)).error).toMatch(text);
    expect(await wire.rest()).toBe('');
  });

  test.each([
    ['a request', '/'],
    ['a request with a long path', `/${'a'.repeat(100_000)}`],
    ['a request with a path past the command limit', `/${'a'.repeat(2 ** 21)}`],
  ])('closes on %s from a browser, and runs nothing in it', async (_name, path) => {
    const wire = await openWire(server.port);
    wire.socket.write(`POST ${path} HTTP/1.1\r\nHost: x\r\n\r\n\x04DELETE FROM t WHERE n = 1\x04`);
    await wire.rest();
    expect((await (await logIn()).ask('SELECT COUNT(*) FROM t')).Result).toEqual({ Count: 1000 });
  });

  test('localhost is every loopback address', async () => {
    const addresses = Object.values(networkInterfaces())
      .flat()
      .map(({ address }) => address);
    for (const host of ['127.0.0.1', ...addresses.filter((address) => address === '::1')]) {
      expect((await (await openWire(server.port, host)).ask('PING')).Result).toBe('PONG');
    }
  });
});

describe('commands', () => {
  test('blank ones get no reply, and quit closes after earlier replies', async () => {
    const wire = await logIn('pipeline=true');
    wire.socket.write(' \n\x04-- nothing\x04;\x04STATUS;\x04 Quit;\x04PING\x04');
    expect(await wire.reply()).toEqual({ ResultCount: 1, Result: 'PONG', ExecutionTimeMS: expect.any(Number) });
    expect(await wire.rest()).toBe('READY\n');
  });

  test('a doubled EOT is data, and so is a parameter mark in a string', async () => {
    const wire = await logIn();
    const { Result } = await wire.ask("SELECT 'a\x04\x04\x05' AS s, n FROM t WHERE n = $1 -- it's seven\x057");
    expect(Result).toEqual([{ s: 'a\x04\x05', n: 7 }]);
  });

  test('an unterminated string is answered once no twin comes', async () => {
    expect(await (await logIn()).ask("SELECT 'open")).toMatchObject({ code: 'ERR_SYNTAX' });
  });

  test('parameters are text, or JSON on request', async () => {
    const query = 'SELECT n FROM t WHERE s = $1 OR n = $2';
    expect((await (await logIn()).ask(`${query}\x05rÖw 3\x05`)).Result).toEqual([{ n: 3 }]);
    expect((await (await logIn('params=json')).ask(`${query}\x05null\x054`)).Result).toEqual([{ n: 4 }]);
  });

  test('one that is too large is refused, and the connection goes on', async () => {
    const wire = await logIn();
    expect((await wire.ask(`SELECT '${'x'.repeat(3 * 2 ** 20)}'`)).error).toContain('maxCommandSizeMB = 1');
    expect((await wire.ask('PING')).Result).toBe('PONG');
  });

  test('line mode answers lines with lines', async () => {
    const wire = await openWire(server.port);
    for (const [line, reply] of [
      [LOGIN, { status: 'success' }],
      ['PING\r', { Result: 'PONG' }],
      ['SELECT 1 AS n;', { Result: [{ n: 1 }] }],
    ]) {
      wire.socket.write(`${line}\n`);
      expect(JSON.parse(await wire.through('\n'))).toMatchObject(reply);
    }
  });

  test('a client that sends everything and half-closes gets its replies', async () => {
    const wire = await openWire(server.port);
    wire.socket.end(`${LOGIN}\nPING\n`);
    expect(await wire.rest()).toMatch(/^\{"status":"success".*\n.*"PONG".*\n$/);
  });

  test('one that is cut short is not run', async () => {
    const wire = await logIn();
    wire.socket.end('SELECT 1');
    expect(await wire.rest()).toBe('');
  });

  test('pipelined ones see each other and keep their order', async () => {
    const wire = await logIn('pipeline=true');
    const add = 'INSERT INTO p (n) VALUES (1)';
    wire.socket.write(
      `CREATE BUNDLE "p" WITH FIELDS ({"n", INT, TRUE, TRUE})\x04${add}\x04${add}\x04SELECT n FROM p\x04`,
    );
    for (const expected of [
      { ResultCount: 1 },
      { ResultCount: 1 },
      { code: 'ERR_UNIQUE_VIOLATION' },
      { Result: [{ n: 1 }] },
    ]) {
      expect(await wire.reply()).toMatchObject(expected);
      expect(await wire.through('\n')).toBe('READY\n');
    }
  });
});

describe('replies', () => {
  test('end in a bare newline after a connection string with a semicolon', async () => {
    const wire = await openWire(server.port);
    wire.socket.end(`${LOGIN};\n\x04PING;\n\x04`);
    expect(await wire.rest()).toMatch(/^\{.*\}\n\{.*"PONG".*\}\n$/);
  });

  test.each([
    ['newline', 'PING\x04', '}\n'],
    ['eot', 'PING\n', '}\n\x04'],
  ])('follow replyTerminator = %s', async (replyTerminator, command, ending) => {
    const wire = await openWire((await ownServer(startServer({ replyTerminator }))).port);
    wire.socket.end(command);
    expect((await wire.rest()).slice(-ending.length)).toBe(ending);
  });

  test('errors carry their place and their hint', async () => {
    const reply = await (await logIn()).ask('\nSELCT 1');
    expect(reply).toMatchObject({
      message: reply.error,
      status: 'error',
      success: false,
      code: 'ERR_SYNTAX',
      line: 2,
      column: 1,
    });
    expect(reply.hint).toContain('SELECT');
    expect(reply.error.endsWith(reply.hint)).toBe(true);
  });

  test('never end a 4,096-byte read between the newline and the EOT', async () => {
    const wire = await logIn();
    let paddedCount = 0;
    for (let attempt = 0; attempt < 2000 && paddedCount < 3; attempt++) {
      wire.socket.write(`SELECT '${'é'.repeat(2000)}${'x'.repeat(20 + (attempt % 20))}' AS s\x04`);
      const reply = await wire.through('\x04');
      expect(Buffer.byteLength(reply) % 4096).not.toBe(1);
      if (reply.endsWith('} \n\x04')) paddedCount++;
    }
    expect(paddedCount).toBe(3);
  });

  test('never hold the greeting code', async () => {
    const wire = await logIn();
    for (const command of ["SELECT 'S0001' AS S0001", 'SELECT * FROM S0001']) {
      wire.socket.write(`${command}\x04`);
      const reply = await wire.through('\x04');
      expect(reply).not.toContain('S0001');
      expect(JSON.stringify(JSON.parse(reply.slice(0, -1)))).toContain('S0001');
    }
  });

  test('that are too large are refused unless streamed', async () => {
    const wire = await logIn();
    expect((await wire.ask('SELECT a.s, b.n, 1 FROM t a, t b')).error).toContain('maxReplySizeMB = 1');
    expect((await wire.ask('PING')).Result).toBe('PONG');
  });

  test('are compressed from 1 KiB', async () => {
    const wire = await logIn('compress=zstd');
    wire.socket.write('SELECT s FROM t\x04');
    const [, size] = /^ZSTD:(\d+)\n$/.exec(await wire.through('\n'));
    expect(JSON.parse(await decompress(await wire.take(Number(size)))).Result).toHaveLength(1000);
    expect(await wire.through('\x04')).toBe('\n\x04');
    expect((await wire.ask('PING')).Result).toBe('PONG');
  });

  test.each(['CHUNK', 'ZCHUNK'])('stream as %s frames', async (tag) => {
    const wire = await logIn(`streaming=chunked,pipeline=true${tag === 'ZCHUNK' ? ',compress=zstd' : ''}`);
    wire.socket.write('SELECT n, s FROM t ORDER BY n\x04SELECT n FROM t WHERE n < 0\x04');
    expect(await wire.through('\n')).toBe('STREAM:v1\n');
    const chunks = [];
    let header = await wire.through('\n');
    for (; header.startsWith(`${tag}:`); header = await wire.through('\n')) {
      const sizes = header.split(':').slice(1).map(Number);
      const bytes = await wire.take(sizes[0]);
      const plain = tag === 'ZCHUNK' ? await decompress(bytes) : bytes;
      expect(plain.length).toBe(sizes.at(-1));
      chunks.push(JSON.parse(plain));
    }
    expect(header).toMatch(/^END:1000,[\d.]+\n$/);
    expect(Math.max(...chunks.map((chunk) => chunk.length))).toBe(100);
    expect(chunks.flat().map(({ n }) => n)).toEqual([...Array(1000).keys()]);
    wire.socket.write('exit\x04');
    expect(await wire.rest()).toMatch(/^READY\nSTREAM:v1\nEND:0,[\d.]+\nREADY\n$/);
  });
});

test('maxConnections refuses one more until one leaves', async () => {
  const { port, httpPort } = await ownServer(startServer({ maxConnections: 1 }));
  const first = await logIn('', port);
  expect(await (await openWire(port)).ask(LOGIN)).toMatchObject({ code: 'ERR_TOO_MANY_CONNECTIONS', retryable: true });
  const metrics = await (await fetch(`http://127.0.0.1:${httpPort}/metrics`)).text();
  expect(metrics).toContain('\nsyndrdb_connections 1\n');
  expect(metrics).toContain('\nsyndrdb_connections_refused_total 1\n');
  first.socket.end();
  await first.rest();
  await logIn('', port);
});

test('a reader that stalls on gigabytes of rows neither grows the server nor delays others', async () => {
  const capped = await ownServer(spawnServer({}, ['--max-old-space-size=128']));
  await fill(capped);
  const metric = async (name) => {
    const metrics = await (await fetch(`http://127.0.0.1:${capped.httpPort}/metrics`)).text();
    return Number(new RegExp(`^${name} (.+)$`, 'm').exec(metrics)[1]);
  };
  const residentBefore = await metric('process_resident_memory_bytes');
  const stalled = await logIn('streaming=chunked', capped.port);
  stalled.socket.write('SELECT a.s, b.s, c.s FROM t a, t b, t c\x04');
  expect(await stalled.through('\n')).toBe('STREAM:v1\n');
  stalled.socket.pause();

  // A server that kept producing would give every one of these a turn of its own work.
  const other = await logIn('', capped.port);
  for (let turn = 0; turn < 1000; turn++) expect((await other.ask('PING')).Result).toBe('PONG');
  expect((await metric('process_resident_memory_bytes')) - residentBefore).toBeLessThan(100 * 2 ** 20);

  stalled.socket.destroy();
  await vi.waitFor(async () => expect(await metric('syndrdb_connections')).toBe(1), { timeout: 30_000 });
});
