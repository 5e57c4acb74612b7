/** Each limit gives a refusal that names its setting, and leaves the server running, even with little heap. */
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { client, clientInNewDatabase, ENDLESS, NUMBERS } from './support/clients.fixture.ts';
import { eventually, MODES } from './support/cluster.fixture.ts';
import { spawnServer, startServer } from './support/server.fixture.ts';
import { openWire } from './support/wire.fixture.ts';

const HEAP_CAP = ['--max-old-space-size=192'];
const MEBIBYTE = 2 ** 20;
const SETUP = `${NUMBERS}; CREATE BUNDLE "texts" WITH FIELDS ({"t", STRING, false, false})`;

const listOf = (count, item, separator = ', ') => Array.from({ length: count }, (_, n) => item(n)).join(separator);
const trigger = (name, event, body) => `CREATE TRIGGER ${name} ON texts ${event} FOR EACH DOCUMENT EXECUTE (${body})`;

describe('with the default limits and a small heap', () => {
  let server;
  beforeAll(async () => {
    server = await spawnServer({}, HEAP_CAP);
  });
  afterAll(() => server.dispose());

  test.each([
    ['maxCommandSizeMB = 64', () => [`SELECT '${'x'.repeat(64 * MEBIBYTE)}'`]],
    ['maxDocumentSizeMB = 16', () => ['INSERT INTO texts VALUES ($1)', ['x'.repeat(16 * MEBIBYTE)]]],
    ['maxTransactionSizeMB = 256', () => ['INSERT INTO texts SELECT $1 FROM numbers', ['x'.repeat(MEBIBYTE)]]],
    ['maxNestingDepth = 128', () => [`SELECT ${'('.repeat(129)}1${')'.repeat(129)}`]],
    [
      'maxFieldsPerBundle = 1024',
      () => [`CREATE BUNDLE "b" WITH FIELDS (${listOf(1025, (n) => `{"f${n}", INT, false, false}`)})`],
    ],
    ['maxPreparedStatementsPerSession = 10000', () => [listOf(10_001, (n) => `PREPARE q${n} AS SELECT 1`, ';')]],
    ['maxOpenCursorsPerSession = 64', () => [listOf(65, (n) => `DECLARE c${n} CURSOR FOR SELECT n FROM numbers`, ';')]],
    ['triggerMaxPerBundle = 100', () => [listOf(101, (n) => trigger(`t${n}`, 'AFTER DELETE', 'SELECT 1'), ';')]],
    ['--max-old-space-size = 192', () => [`SELECT 1 IN (${'1,'.repeat(20_000_000)}1)`]],
    ['--max-old-space-size = 192', () => ["INSERT INTO texts SELECT '' FROM numbers a, numbers b, numbers c"]],
  ])('%s', async (limit, command) => {
    const db = await clientInNewDatabase(server, SETUP);
    await expect(db.query(...command())).rejects.toMatchObject({
      code: 'ERR_LIMIT_EXCEEDED',
      message: expect.stringContaining(limit),
    });
    expect(await db.rows('SELECT COUNT(*) FROM texts')).toEqual([{ Count: 0 }]);
  });

  test('a LIKE that would compare too much is refused', async () => {
    const like = `SELECT $1 LIKE '%${'a_'.repeat(200)}b%'`;
    await expect((await client(server)).query(like, ['a'.repeat(500_000)])).rejects.toThrow('too many _');
  });

  const LONG = "(SELECT REPEAT('x', 9000000 + n) AS v FROM numbers WHERE n = 1) q";
  test.each([
    [
      'STRING_AGG',
      "SELECT STRING_AGG(UPPER(a.n || REPEAT('x', 4000)), ',') FROM numbers a, numbers b",
      'string too long',
    ],
    ['ARRAY_AGG', "SELECT ARRAY_AGG(REPEAT('x', 4000)) IS NULL FROM numbers a, numbers b", 'string too long'],
    [
      'many long values',
      `SELECT ${listOf(40, (n) => `UPPER(v || '${n}') AS c${n}`)} FROM ${LONG}`,
      /row is too large|= 192/,
    ],
    ['one long value many times', `SELECT ${listOf(40, (n) => `v AS c${n}`)} FROM ${LONG}`, 'a row is too large'],
    [
      'many long operands',
      `SELECT GREATEST(${listOf(40, (n) => `v || '${n}'`)}) FROM ${LONG}`,
      '--max-old-space-size = 192',
    ],
    ['an array literal', `SELECT [${listOf(40, () => 'v')}] IS NULL FROM ${LONG}`, 'string too long'],
    ['REVERSE', "SELECT LENGTH(REVERSE(REPEAT('ж', 33000000)))", '--max-old-space-size = 192'],
  ])('a short query that would fill the heap: %s', async (_, text, message) => {
    const db = await clientInNewDatabase(server, NUMBERS);
    await expect(db.query(text)).rejects.toThrow(message);
    expect(await db.rows(`SELECT LENGTH(UPPER(v)) AS length FROM ${LONG}`)).toEqual([{ length: 9_000_001 }]);
  });

  test.each([
    ['many long rows', "SELECT LENGTH(MAX(REPEAT('x', 4000000) || n)) AS v FROM numbers WHERE n < 70", 4_000_001],
    [
      'slices of long rows',
      "SELECT COUNT(DISTINCT LEFT(n || REPEAT('x', 4000000), 99)) AS v FROM numbers WHERE n < 70",
      70,
    ],
    ['a JSON array', "SELECT CAST('[' || REPEAT('[],', 2000000) || '1]' AS JSON) IS NULL AS v", false],
    ['REPLACE', "SELECT LENGTH(REPLACE(REPEAT('ab,', 6000000), ',', '')) AS v", 12_000_000],
    [
      'ARRAY_AGG by group',
      `SELECT COUNT(items) AS v FROM (SELECT ARRAY_AGG(REPEAT('x', 200000)) AS items FROM numbers GROUP BY n % 100) q`,
      100,
    ],
  ])('a short query that works on more than the heap holds: %s', async (_, text, value) => {
    const db = await clientInNewDatabase(server, NUMBERS);
    expect(await db.rows(text)).toEqual([{ v: value }]);
  });

  test('maxReplySizeMB = 256', async () => {
    const { database } = await clientInNewDatabase(server, NUMBERS);
    const wire = await openWire(server.port);
    const reply = await wire.ask(`USE "${database}"; SELECT '${'x'.repeat(1000)}' FROM numbers a, numbers b`);
    expect(reply.error).toContain('maxReplySizeMB = 256');
  });

  test('long flat lists work', async () => {
    const db = await clientInNewDatabase(server, NUMBERS);
    for (const condition of [`n IN (${listOf(100_000, (n) => 2 * n)})`, listOf(10_000, (n) => `n = ${2 * n}`, ' OR ')])
      expect(await db.rows(`SELECT COUNT(*) FROM numbers WHERE ${condition}`)).toEqual([{ Count: 500 }]);
  });
});

describe.each(MODES)('$mode, with low limits', ({ start }) => {
  let server;
  beforeAll(async () => {
    const times = {
      queryTimeoutSeconds: 4,
      idleTransactionSeconds: 2,
      maxTransactionSeconds: 3,
      cursorIdleTimeoutSeconds: 1,
    };
    server = await start({
      ...times,
      triggerTimeoutMs: 500,
      triggerMaxDepth: 3,
      triggerAllowRecursion: true,
      maxBufferedSizeMB: 4,
    });
  });
  afterAll(() => server.dispose());

  const failureOf = (db, text) =>
    db.query(text).then(
      () => '',
      (error) => error.message,
    );
  const sessionsIn = async ({ database }, admin) =>
    (await admin.rows('SHOW SESSIONS')).filter((row) => row.database === database);

  test('a long query lets others run, and ends at its timeout', async () => {
    const [db, other] = [await clientInNewDatabase(server, NUMBERS), await client(server)];
    const failure = failureOf(db, ENDLESS);
    await eventually(() => sessionsIn(db, other)).toMatchObject([{ state: 'active' }]);
    expect(await failure).toContain('queryTimeoutSeconds = 4');
  });

  test('so does one whose every row is slow', async () => {
    const db = await clientInNewDatabase(server, NUMBERS);
    const like = `SELECT COUNT(*) FROM numbers WHERE n || $1 LIKE '%${'a_'.repeat(200)}b%'`;
    await expect(db.query(like, ['a'.repeat(50_000)])).rejects.toThrow('queryTimeoutSeconds = 4');
  });

  test('transactions and cursors that are left open end', async () => {
    const [busy, idle, reader] = await Promise.all([1, 2, 3].map(() => clientInNewDatabase(server, NUMBERS)));
    await Promise.all([
      busy.query('BEGIN'),
      idle.query('BEGIN'),
      reader.query('DECLARE c CURSOR FOR SELECT n FROM numbers'),
    ]);
    await eventually(() => failureOf(busy, 'SELECT 1')).toContain('maxTransactionSeconds = 3');
    expect(await failureOf(idle, 'SELECT 1')).toContain('idleTransactionSeconds = 2');
    expect(await failureOf(reader, 'FETCH 1 FROM c')).toContain('cursorIdleTimeoutSeconds');
    expect(await idle.rows('ROLLBACK; SELECT 1 AS one')).toEqual([{ one: 1 }]);
  });

  test.each([
    ['triggerTimeoutMs = 500', ENDLESS],
    ['triggerMaxDepth = 3', "INSERT INTO texts VALUES ('again')"],
  ])('%s', async (limit, body) => {
    const db = await clientInNewDatabase(server, `${SETUP}; ${trigger('t', 'BEFORE INSERT', body)}`);
    expect(await failureOf(db, "INSERT INTO texts VALUES ('first')")).toContain(limit);
  });

  test('unfinished commands share one budget, and keep no small command out', async () => {
    const [wire, db] = [await openWire(server.port), await client(server)];
    const receivedBytes = async () =>
      Number(
        /^syndrdb_received_bytes_total (\d+)/m.exec(
          await (await fetch(`http://127.0.0.1:${server.httpPort}/metrics`)).text(),
        )[1],
      );
    await wire.ask('PING');
    const bytesBefore = await receivedBytes();
    wire.socket.write(`SELECT '${'x'.repeat(4 * MEBIBYTE)}`);
    // Of two commands that arrive together, either may be the one that is refused.
    await eventually(receivedBytes).toBeGreaterThan(bytesBefore + 4 * MEBIBYTE);
    const large = `SELECT LENGTH('${'x'.repeat(3 * MEBIBYTE)}') AS n`;
    await eventually(() => failureOf(db, large)).toContain('maxBufferedSizeMB = 4');
    expect(await db.rows('PING')).toEqual(['PONG']);
    await eventually(() => failureOf(db, large)).toBe('');
    expect((await wire.ask("'")).error).toContain('took too long to arrive');
  });

  test('a client that never reads is disconnected', async () => {
    const [db, wire] = [await clientInNewDatabase(server, NUMBERS), await openWire(server.port)];
    await wire.ask(`syndrdb://h:1:${db.database}:root:root:streaming=chunked`);
    wire.socket.pause().write('SELECT a.n FROM numbers a, numbers b, numbers c\x04');
    expect(await sessionsIn(db, db)).toHaveLength(2);
    await eventually(() => sessionsIn(db, db)).toHaveLength(1);
  });
});

test('a query stops when its client goes', async () => {
  const server = await startServer();
  onTestFinished(() => server.dispose());
  const [db, wire] = [await clientInNewDatabase(server, NUMBERS), await openWire(server.port)];
  const metrics = async () => (await fetch(`http://127.0.0.1:${server.httpPort}/metrics`)).text();
  wire.socket.write(`USE "${db.database}"; ${ENDLESS}\x04`);
  await eventually(async () => (await db.rows('SHOW SESSIONS')).length).toBe(2);
  wire.socket.destroy();
  await eventually(metrics).toContain('syndrdb_statement_errors_total{kind="select",code="ERR_CANCELLED"} 1');
});
