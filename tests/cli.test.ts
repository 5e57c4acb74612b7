import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { connect } from '@syndrdb/client';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { syndrdb as run } from './support/command.fixture.ts';
import { spawnServer, temporaryDirectory } from './support/server.fixture.ts';

const EXAMPLE = fileURLToPath(new URL('../examples/bookshop.syndrql', import.meta.url));
let server;
let directory;

const syndrdb = (words, options = {}) => run(words, { ...options, cwd: directory });

beforeAll(async () => {
  directory = temporaryDirectory();
  server = await spawnServer();
});
afterAll(async () => {
  await server.dispose();
  rmSync(directory, { recursive: true });
});

describe('syndrdb server', () => {
  test('serves health, readiness and metrics', async () => {
    const get = (path) => fetch(`http://localhost:${server.httpPort}${path}`);
    expect([(await get('/healthz')).status, (await get('/readyz')).status]).toEqual([200, 200]);
    expect(await (await get('/metrics')).text()).toMatch(/^nodejs_eventloop_lag_p99_seconds /m);
  });

  test.each([
    ['an unknown flag', () => ['--max-conections', '5'], 'did you mean --max-connections?'],
    ['a bad value', () => ['--port', 'many'], '--port must be a whole number'],
    ['a directory in use', () => ['--datadir', server.dataDir, '--port', '0'], 'in use by another server'],
    ['a busy port', () => ['--port', `${server.port}`], 'pick another with --port'],
    ['a busy HTTP port', () => ['--port', '0', '--http-port', `${server.httpPort}`], 'pick another with --http-port'],
  ])('refuses %s in a line or two', async (_name, flags, message) => {
    const { code, err } = await syndrdb(['server', ...flags()]);
    expect({ code, err }).toEqual({ code: 1, err: expect.stringContaining(message) });
    expect(err.trim().split('\n').length).toBeLessThanOrEqual(2);
  });

  test('keeps exactly what it acknowledged when a signal stops it, and frees its directory however it ends', async () => {
    const own = await spawnServer();
    onTestFinished(() => own.dispose());
    let db = await connect(own.url);
    await db.query('CREATE BUNDLE "t" WITH FIELDS ({"n", INT, TRUE, FALSE})');
    const writes = Array.from({ length: 3000 }, (_, n) => db.query`INSERT INTO t (n) VALUES (${n})`);
    const outcomes = Promise.allSettled(writes);
    await writes[0];
    expect(await own.stop('SIGTERM')).toBe(0);
    const Count = (await outcomes).filter(({ status }) => status === 'fulfilled').length;

    await own.restart();
    await own.kill();
    await own.restart();
    db = await connect(own.url);
    expect((await db.query('SELECT COUNT(*) FROM t')).result).toEqual({ Count });
    expect(await own.stop('SIGINT')).toBe(0);
  });
});

describe('syndrdb shell', () => {
  test('loads the example and shows a table', async () => {
    expect(await syndrdb(['shell', server.url, '-f', EXAMPLE])).toMatchObject({ code: 0, err: '' });
    const query = `SELECT b.title AS title, SUM(s.copies) AS sold FROM books b JOIN sales s ON s.book_id = b.id
      GROUP BY b.title ORDER BY sold DESC LIMIT 2`;
    expect((await syndrdb(['shell', server.url, '-c', query])).out.split('\n')).toEqual([
      ' title                       | sold',
      '-----------------------------+------',
      ' How to Apologise to a Moose |    9',
      ' Salt Flats at Perihelion    |    5',
      '(2 rows)',
      '',
    ]);
  });

  test('reads standard input, aligns wide characters and defuses control characters', async () => {
    const input = "\ufeffSELECT '星;' AS a, '\x1b[2J\x9b\n' AS b, NULL AS c;\r\nexit;\nSELECT 1;";
    expect((await syndrdb(['shell'], { input, variables: { SYNDRDB_URL: server.url } })).out.split('\n')).toEqual([
      ' a   | b                 | c',
      '-----+-------------------+------',
      ' 星; | \\u001b[2J\\u009b\\n | NULL',
      '(1 row)',
      '',
    ]);
  });

  test('stops a script at its first error, and points to it', async () => {
    writeFileSync(join(directory, 'bad.syndrql'), '-- first\nPING;\nPING; SELECT 1 + ) 2;\nPING;\n');
    const { code, out, err } = await syndrdb(['shell', server.url, '-f', 'bad.syndrql']);
    expect({ code, out }).toEqual({ code: 1, out: 'PONG\nPONG\n' });
    expect(err.split('\n')).toEqual([
      expect.stringMatching(/^bad\.syndrql:3:18: error: syntax error/),
      '  PING; SELECT 1 + ) 2;',
      '                   ^',
      '',
    ]);
  });

  test('writes each format exactly, with columns in their order', async () => {
    const command = "SELECT 9007199254740993 AS b, '' AS `1`, NULL AS a";
    const shown = async (format) => (await syndrdb(['shell', server.url, '--format', format, '-c', command])).out;
    expect(await shown('csv')).toBe('b,1,a\n9007199254740993,"",\n');
    expect(await shown('ndjson')).toBe('{"b":9007199254740993,"1":"","a":null}\n');
    expect(await shown('json')).toBe('[\n{"b":9007199254740993,"1":"","a":null}\n]\n');
  });

  test('draws plans, takes its own commands, and warns of an open transaction', async () => {
    const input = `CREATE BUNDLE "p" WITH FIELDS ({"n", INT, true, false});\n\\d p\nEXPLAIN SELECT n FROM p WHERE n > 1;\nhelp begin\nBEGIN`;
    const { out, err } = await syndrdb(['shell', server.url], { input });
    expect(out).toMatch(/ n +\| INT +\| true.*Filter .*Predicate: .*\n└─ FullScan on p .*SAVEPOINT/s);
    expect(err).toBe('warning: the open transaction was rolled back\n');
  });

  test('names a file that is missing', async () => {
    const outcome = await syndrdb(['shell', server.url, '-f', 'absent.syndrql']);
    expect(outcome).toMatchObject({ code: 1, err: expect.stringContaining('absent.syndrql') });
  });
});
