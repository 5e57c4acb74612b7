import { connect, createPool, SyndrError } from '@syndrdb/client';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { startServer } from './support/server.fixture.ts';

const NUMBERS = [...Array(1000).keys()];
const ENDLESS = 'SELECT a.n, b.n, c.n FROM numbers a, numbers b, numbers c';
let server;
let bundleCount = 0;

async function open(options = {}) {
  const db = await connect({ url: server.url, ...options });
  onTestFinished(() => db.close());
  return db;
}

function openPool(options = {}) {
  const pool = createPool({ url: server.url, ...options });
  onTestFinished(() => pool.close());
  return pool;
}

/** A new bundle, and a function that lists it. */
async function scratch(db) {
  const name = `scratch${bundleCount++}`;
  await db.query(`CREATE BUNDLE "${name}" WITH FIELDS ({"n", INT, TRUE, TRUE})`);
  const list = async () => (await db.query(`SELECT n FROM ${name} ORDER BY n`)).rows.map(({ n }) => n);
  return { name, list, add: (target, n) => target.query(`INSERT INTO ${name} (n) VALUES ($1)`, [n]) };
}

beforeAll(async () => {
  server = await startServer();
  const db = await connect(server.url);
  await db.query('CREATE BUNDLE "numbers" WITH FIELDS ({"n", INT, TRUE, TRUE})');
  await db.query(`INSERT INTO numbers (n) VALUES ${NUMBERS.map((n) => `(${n})`)}`);
  await db.close();
});
afterAll(() => server.dispose());

describe('queries', () => {
  test('bind by position, by name and by template', async () => {
    const db = await open();
    const results = await Promise.all([
      db.query('SELECT n FROM numbers WHERE n = $1', [7]),
      db.query('SELECT n FROM numbers WHERE n = ?', [7]),
      db.query('SELECT n FROM numbers WHERE n BETWEEN :seven AND :seven', { seven: 7 }),
      db.query`SELECT n FROM numbers WHERE n = ${7}`,
    ]);
    for (const result of results) expect(result).toMatchObject({ rows: [{ n: 7 }], count: 1 });
    expect(await db.query('SELECT COUNT(*) FROM numbers')).toMatchObject({
      result: { Count: 1000 },
      rows: [{ Count: 1000 }],
    });
  });

  test.each([false, true])('keep every value exact (compress: %s)', async (compress) => {
    const db = await open({ compress });
    const types = { i: 'INT', s: 'STRING', t: 'DATETIME', b: 'BLOB', j: 'JSON', f: 'FLOAT' };
    const fields = Object.entries(types).map(([name, type]) => `{"${name}", ${type}, FALSE, FALSE}`);
    await db.query(`CREATE BUNDLE "exact_${compress}" WITH FIELDS (${fields})`);
    const j = { ...JSON.parse('{"__proto__":{"admin":true}}'), big: [-(2n ** 63n)] };
    const row = {
      i: 2n ** 63n - 1n,
      s: '\x04\x05\'"); DROP BUNDLE "numbers"; -- S0001 😀',
      t: new Date(250),
      b: Buffer.of(0, 4, 255),
      j,
      f: 0.1 + 0.2,
    };
    await db.query(`INSERT INTO exact_${compress} (i, s, t, b, j, f) VALUES (:i, :s, :t, :b, :j, :f)`, row);
    const { rows } = await db.query(`SELECT i, s, t, b, j, f FROM exact_${compress}`);
    expect(rows).toEqual([{ ...row, t: '1970-01-01T00:00:00.250Z', b: 'AAT/' }]);
    expect(Object.keys(rows[0].j)).toEqual(['__proto__', 'big']);
  });

  test('may hold framing bytes in their text', async () => {
    expect((await (await open()).query("SELECT 'a\x04\\\x05' AS s")).rows).toEqual([{ s: 'a\x04\\\x05' }]);
  });

  test.each([false, true])('are pipelined, and an error affects only its own (compress: %s)', async (compress) => {
    const db = await open({ compress });
    const outcomes = await Promise.allSettled(
      NUMBERS.map((n) => db.query`SELECT n FROM numbers WHERE n = ${n === 5 ? 'x' : n}`),
    );
    expect(outcomes.map(({ value }) => value?.rows[0].n)).toEqual(NUMBERS.map((n) => (n === 5 ? undefined : n)));
  });

  test('fail with a code and a place', async () => {
    const error = await (await open())
      .query('SELECT n\nFROM numbers WHERE n = :n )', { n: 1 })
      .catch((thrown) => thrown);
    expect(error).toBeInstanceOf(SyndrError);
    expect(error).toMatchObject({ code: 'ERR_SYNTAX', line: 2, column: 27, retryable: false });
  });
});

describe('connections', () => {
  test('say why they cannot be made', async () => {
    await expect(open({ database: 'missing' })).rejects.toThrow("database 'missing' not found");
    await expect(connect('postgres://h/d')).rejects.toThrow('the URL must be');
    await expect(open({ port: server.httpPort })).rejects.toMatchObject({ code: 'ERR_CONNECTION' });
  });

  test('finish their queries before closing, and refuse later ones', async () => {
    const db = await open();
    const pending = db.query('PING');
    await db.close();
    expect((await pending).result).toBe('PONG');
    await expect(db.query('PING')).rejects.toThrow('the connection is closed');
  });
});

describe('streams', () => {
  test.each([false, true])('yield every row (compress: %s)', async (compress) => {
    const seen = [];
    for await (const { n } of (await open({ compress })).stream`SELECT n FROM numbers WHERE n >= ${0} ORDER BY n`)
      seen.push(n);
    expect(seen).toEqual(NUMBERS);
  });

  test('allow a query from inside the loop, and an early exit', async () => {
    const db = await open();
    for await (const _row of db.stream('SELECT a.n, b.n, 1 FROM numbers a, numbers b WHERE a.n < 50')) {
      expect((await db.query('PING')).result).toBe('PONG');
      break;
    }
    expect((await db.query('SELECT 1 AS n')).rows).toEqual([{ n: 1 }]);
  });

  test('throw their error', async () => {
    await expect((await open()).stream('SELECT 1 / n FROM numbers').next()).rejects.toThrow('division by zero');
  });

  test('that are endless end with their connection, or when a pool gets them back', async () => {
    const db = await open();
    await db.stream(ENDLESS).next();
    await db.close();
    const pool = openPool({ maxConnections: 1 });
    for await (const _row of pool.stream(ENDLESS)) break;
    expect((await pool.query('PING')).result).toBe('PONG');
  });
});

describe('transactions', () => {
  test('retry conflicts until every increment lands', async () => {
    const pool = openPool({ maxConnections: 4 });
    const { name, add, list } = await scratch(pool);
    await add(pool, 0);
    let attempts = 0;
    const increment = async (transaction) => {
      attempts++;
      const [{ n }] = (await transaction.query(`SELECT n FROM ${name}`)).rows;
      await transaction.query(`UPDATE ${name} SET n = $1 WHERE n = $2`, [n + 1, n]);
    };
    await Promise.all(Array.from({ length: 20 }, () => pool.transaction(increment)));
    expect(await list()).toEqual([20]);
    expect(attempts).toBeGreaterThan(20);
  });

  test('give up after maxAttempts', async () => {
    const [db, rival] = [await open(), await open()];
    const { add, list } = await scratch(db);
    let attempts = 0;
    const lose = async (transaction) => {
      await add(transaction, ++attempts);
      await add(rival, attempts);
    };
    await expect(db.transaction(lose, { maxAttempts: 2 })).rejects.toMatchObject({
      code: 'ERR_TRANSACTION_CONFLICT',
      retryable: true,
    });
    expect(await list()).toEqual([1, 2]);
  });

  test("roll back on a throw, without taking another caller's write along", async () => {
    const db = await open();
    const { add, list } = await scratch(db);
    let outsider;
    let leaked;
    const failing = db.transaction(async (transaction) => {
      leaked = transaction;
      outsider = add(db, 1);
      await add(transaction, 2);
      throw new Error('changed my mind');
    });
    await expect(failing).rejects.toThrow('changed my mind');
    await outsider;
    await expect(add(leaked, 3)).rejects.toThrow('the transaction is over');
    expect(await list()).toEqual([1]);
  });

  test('time out rather than hang when they wait for their own connection', async () => {
    const db = await open({ waitTimeoutMs: 20 });
    await expect(db.transaction(() => db.query('PING'))).rejects.toMatchObject({ code: 'ERR_TIMEOUT' });
  });

  test('take an isolation level', async () => {
    const show = (transaction) => transaction.query('SHOW TRANSACTION ISOLATION LEVEL');
    const { result } = await (await open()).transaction(show, { isolation: 'repeatable read' });
    expect(JSON.stringify(result)).toMatch(/repeatable read/i);
  });
});

describe('a pool', () => {
  test('never lends a connection that was left in a transaction or another database', async () => {
    const pool = openPool({ maxConnections: 1 });
    const { add, list } = await scratch(pool);
    await pool.withConnection(async (db) => {
      await db.query('BEGIN');
      await add(db, 1);
    });
    await pool.query('CREATE DATABASE "other"; USE "other"');
    expect(await list()).toEqual([]);
  });

  test('stays within its bound, and replaces lost connections', async () => {
    const own = await startServer({ maxConnections: 2 });
    onTestFinished(() => own.dispose());
    const pool = openPool({ url: own.url, maxConnections: 2 });
    await Promise.all(NUMBERS.map(() => pool.query('PING')));
    const { port } = own;
    await own.stop();
    await expect(pool.query('PING')).rejects.toMatchObject({ code: 'ERR_CONNECTION', retryable: true });
    await own.restart({ port });
    expect((await pool.query('PING')).result).toBe('PONG');
  });

  test('bounds the wait for a connection', async () => {
    const pool = openPool({ maxConnections: 1, waitTimeoutMs: 20 });
    await expect(pool.withConnection(() => pool.query('PING'))).rejects.toThrow('maxConnections = 1');
  });
});
