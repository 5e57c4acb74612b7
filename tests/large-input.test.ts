/** Large statements give the answers that small ones do, let other clients in meanwhile, or are refused at a stated limit. */
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { client, clientInNewDatabase } from './support/clients.fixture.ts';
import { MODES } from './support/cluster.fixture.ts';
import { startServer } from './support/server.fixture.ts';

const listOf = (count, item, separator = ', ') => Array.from({ length: count }, (_, n) => item(n)).join(separator);
const SETUP = `CREATE BUNDLE "t" WITH FIELDS ({"n", INT, false, true}, {"d", DATE, false, false}, {"s", STRING, false, false}, {"j", JSON, false, false});
  INSERT INTO t VALUES (1, '2025-01-01', 'a', 1), (2, '2025-01-02', 'B', 'b'), (3, NULL, '3', true), (NULL, NULL, NULL, NULL)`;
/** After it, a statement's lists of over a thousand values are read as rows. */
const FIRST_LIST = `-1 IN (${listOf(50_001, () => 0)}) OR -1 IN (${listOf(9990, () => 0)})`;

describe.each(MODES)('$mode', ({ start }) => {
  let server;
  beforeAll(async () => {
    server = await start();
  });
  afterAll(() => server.dispose());

  test('a long IN list answers as a short one does', async () => {
    const db = await clientInNewDatabase(server, SETUP);
    const tests = [
      ['n IN', '2.0, 3.5, $1'],
      ['n NOT IN', '1, NULL'],
      ['n IN', "'3'::INT, n - 1, -1"],
      ['d IN', "'2025-01-01T00:00:00Z', '2025-01-02T10:00:00Z', '2024-01-01'"],
      ['s IN N', '"b", 3::STRING'],
      ['s IN', "UPPER('b'), 1 + 2 || ''"],
      ['j IN', "1, 'b', false"],
      ['j NOT IN', '9223372036854775807, 2'],
      ['$1 IN', '1, 2.5'],
    ];
    const items = (repeats) => tests.map(([operand, list]) => `${operand} (${listOf(repeats, () => list)})`);
    const query = (first, repeats) => `SELECT ${first}, ${items(repeats)} FROM t ORDER BY n`;
    expect(await db.rows(query(FIRST_LIST, 520), [1])).toEqual(await db.rows(query('FALSE', 1), [1]));
  });

  test('a prepared statement does not keep the arguments of a long list', async () => {
    const db = await clientInNewDatabase(server, SETUP);
    await db.query(`PREPARE p AS DELETE FROM t WHERE n IN (${listOf(50_001, () => 0)}, $1) RETURNING n`);
    expect(await db.rows('EXECUTE p (1)')).toEqual([{ n: 1 }]);
    expect(await db.rows('EXECUTE p (2)')).toEqual([{ n: 2 }]);
  });

  test('takes more parameters than a plan is kept for, in documents and in VALUES', async () => {
    const db = await clientInNewDatabase(server, SETUP);
    const values = Array.from({ length: 102_000 }, (_, n) => n + 10);
    const rows = listOf(1020, () => `(${listOf(100, () => '?')})`);
    expect(
      await db.rows(`SELECT SUM(column2) AS sum FROM (VALUES ${rows}, (${listOf(100, () => 0.5)})) v`, values),
    ).toEqual([{ sum: 1020 * 11 + 100 * ((1019 * 1020) / 2) + 0.5 }]);
    await db.query(`INSERT INTO t (n, j) VALUES (?, [${listOf(101_997, () => '?')}]), (?, ?)`, values);
    expect(await db.rows('SELECT n, j FROM t WHERE n > 3 ORDER BY n')).toEqual([
      { n: 10, j: values.slice(1, -2) },
      { n: 102_008, j: 102_009 },
    ]);
  });

  test('stores large JSON the same, however it is sent', async () => {
    const db = await clientInNewDatabase(server, SETUP);
    const value = Array.from({ length: 3000 }, (_, n) => ({
      n,
      half: n + 0.5,
      text: `"é${n}`,
      none: null,
      list: [true],
    }));
    const text = JSON.stringify(value, null, 1);
    await db.query(`INSERT INTO t (n, j) VALUES (10, ${text}), (11, $1), (12, $2::JSON), (13, $2 || ''), (14, NULL)`, [
      value,
      text,
    ]);
    await db.query(`UPDATE t SET j = ${text} WHERE n = 14`);
    const body = `{"database": "${db.database}", "parameters": [15, ${text}], "query": "INSERT INTO t (n, j) VALUES (?, ?)"}`;
    const post = (sent) =>
      fetch(`http://127.0.0.1:${server.httpPort}/query`, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: sent,
      });
    expect((await post(body)).status).toBe(200);
    for (const broken of [body.replace('null', 'nul'), body.replace('15,', '15,,'), `${body}}`]) {
      expect((await (await post(broken)).json()).message).toContain('the body is not valid JSON');
    }
    expect(await db.rows('SELECT j::STRING AS text, COUNT(*) AS count FROM t WHERE n >= 10 GROUP BY 1')).toEqual([
      { text: JSON.stringify(value), count: 6 },
    ]);
  });

  test('a fault in the last of many documents has its place, and nothing is stored', async () => {
    const db = await clientInNewDatabase(server, SETUP);
    await expect(
      db.query(`INSERT INTO t (n) VALUES ${listOf(20_000, (n) => `(${n + 10})`, ',\n')},\n ('x')`),
    ).rejects.toMatchObject({
      code: 'ERR_TYPE_MISMATCH',
      line: 20_001,
      column: 3,
    });
    expect(await db.rows('SELECT n FROM t WHERE n > 3')).toEqual([]);
  });

  test.each([
    ['ORs', () => `SELECT n FROM t WHERE ${listOf(10_000, (n) => `n = ${-n}`, ' OR ')} OR n = 2`],
    ['unions', () => listOf(300, (n) => `SELECT n FROM t WHERE n + 0 = ${n * 5 + 2}`, ' UNION ALL ')],
    ['sort keys', () => `SELECT n FROM t GROUP BY n, ${listOf(2000, (n) => `n + ${n}`)} HAVING n = 2`],
  ])('plans many %s', async (_, text) => {
    const db = await clientInNewDatabase(server, SETUP);
    expect(await db.rows(text())).toEqual([{ n: 2 }]);
  });

  test.each([
    [
      'columns',
      () =>
        `WITH c0 AS (SELECT * FROM t), ${listOf(30, (n) => `c${n + 1} AS (SELECT *, * FROM c${n})`)} SELECT 1 FROM c30`,
    ],
    [
      'common tables',
      () =>
        `WITH c0 AS (SELECT n FROM t WHERE n IN (${listOf(900, String)})), ${listOf(30, (n) => `c${n + 1} AS (SELECT n FROM c${n} UNION SELECT n FROM c${n})`)} SELECT 1 FROM c30`,
    ],
    [
      'joins',
      () =>
        `SELECT 1 FROM ${listOf(120, (n) => `t t${n}`)} WHERE ${listOf(119, (n) => listOf(n + 1, (m) => `t${n + 1}.n = t${m}.n`, ' AND '), ' AND ')}`,
    ],
  ])('refuses %s that multiply', async (_, text) => {
    const db = await clientInNewDatabase(server, SETUP);
    await expect(db.query(text())).rejects.toMatchObject({
      code: 'ERR_LIMIT_EXCEEDED',
      message: expect.stringMatching(/too complex to plan: the limit is \d+ steps/),
    });
  });

  // Each ends in a fault, which a server that read it in one go would report instead.
  test.each([
    ['a list', () => [`SELECT 1 IN (${'1,'.repeat(4_000_000)}`]],
    ['a string', () => [`SELECT '${'\\n'.repeat(10_000_000)}`]],
    ['JSON', () => ['SELECT $1 FROM nowhere', [new Array(1_000_000).fill({ a: 1 })]]],
  ])('another client is served, and can cancel, while %s is read', async (_, query) => {
    const [admin, db] = [await client(server), await clientInNewDatabase(server, SETUP)];
    const { session_id: id } = (await admin.rows('SHOW SESSIONS')).find(({ database }) => database === db.database);
    let failure;
    db.query(...query()).catch((error) => {
      failure = error;
    });
    while (!failure) await admin.query(`CANCEL SESSION ${id}`);
    expect(failure.code).toBe('ERR_CANCELLED');
    expect(await db.rows('SELECT 1 AS one')).toEqual([{ one: 1 }]);
  });
});

test('the timeout holds while a command is read', async () => {
  const server = await startServer({ queryTimeoutSeconds: 0.005 });
  onTestFinished(() => server.dispose());
  const db = await client(server);
  await expect(db.query(`SELECT 1 IN (${'1,'.repeat(500_000)}`)).rejects.toMatchObject({ code: 'ERR_TIMEOUT' });
});
