/** What the planner promises beyond right answers. */
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { client, clientInNewDatabase, NUMBERS } from './support/clients.fixture.ts';
import { MODES } from './support/cluster.fixture.ts';
import { startServer } from './support/server.fixture.ts';

describe.each(MODES)('$mode', ({ start }) => {
  let server;
  beforeAll(async () => {
    server = await start();
  });
  afterAll(() => server.dispose());

  const logVersion = async (db) =>
    (await db.rows('SHOW SERVER STATS')).find(({ Name }) => Name === 'log_version').Value;

  test('64 bundles, joined by commas in any order, need no cross product', async () => {
    const numbers = Array.from({ length: 64 }, (_, position) => (position * 37) % 64);
    const values = Array.from({ length: 10 }, (_, a) => `(${a}, ${(a + 1) % 10})`);
    const create = (n) =>
      `CREATE BUNDLE "t${n}" WITH FIELDS ({"a", INT, true, false}, {"b", INT, true, false}); INSERT INTO t${n} VALUES ${values}`;
    const db = await clientInNewDatabase(server, numbers.map(create).join(';'));
    const conditions = numbers.map((n) => (n === 0 ? 't0.a = 2' : `t${n - 1}.b = t${n}.a`)).reverse();
    const query = `SELECT t63.a FROM ${numbers.map((n) => `t${n}`)} WHERE ${conditions.join(' AND ')}`;
    expect(await db.rows(query)).toEqual([{ a: 5 }]);
    expect(JSON.stringify(await db.rows(`EXPLAIN ${query}`))).not.toContain('"NestedLoopJoinNode');
  });

  test.each(['a DESC, DocumentID DESC', 'a, DocumentID DESC'])(
    'a backward page, by %s, reads its index',
    async (order) => {
      const db = await clientInNewDatabase(
        server,
        `${NUMBERS}; CREATE BUNDLE "items" WITH FIELDS ({"n", INT, true, false}, {"a", INT, false, false});
    CREATE INDEX i ON items (a); INSERT INTO items SELECT n, NULLIF(n % 3, 1) FROM numbers`,
      );
      const query = `SELECT n FROM items ORDER BY ${order} LIMIT 11`;
      const plan = JSON.stringify(await db.query(`EXPLAIN ${query}`));
      expect(plan).toContain('IndexScan');
      expect(plan).not.toMatch(/"Sort|FullScan/);
      const sorted = query.replace('BY a', 'BY a + 0');
      expect(await db.rows(query)).toEqual(await db.rows(sorted));
      await db.query('BEGIN; INSERT INTO items SELECT -n, NULLIF(n % 3, 1) FROM numbers WHERE n < 9');
      expect(await db.rows(query)).toEqual(await db.rows(sorted));
    },
  );

  const TASKS = `CREATE BUNDLE "tasks" WITH FIELDS ({"n", INT, true, true}, {"state", STRING, true, false});
    CREATE INDEX by_state ON tasks (state);
    INSERT INTO tasks VALUES ${Array.from({ length: 6000 }, (_, n) => `(${n}, '${['new', 'open', 'done'][n % 3]}')`)}; ANALYZE`;
  const planOf = async (db, query) => JSON.stringify(await db.query(`EXPLAIN ${query}`));

  test('a common key of an index is read from pages, with the same rows and the same conflicts', async () => {
    const db = await clientInNewDatabase(server, TASKS);
    const other = await client(server, { database: db.database });
    const query = "SELECT n FROM tasks WHERE state = 'open' ORDER BY DocumentID";
    expect(await planOf(db, query)).toMatch(/"IndexName":"by_state".*"ReadsPages":true/);
    expect(await planOf(db, `${query} DESC`)).not.toContain('ReadsPages');
    expect(await planOf(db, query.replace('open', 'lost'))).not.toContain('ReadsPages');
    expect(await planOf(db, `${query} LIMIT 500`)).not.toContain('ReadsPages');
    const guarded = "SELECT SUM(n) AS total FROM tasks WHERE 6 / (n % 3) = 6 AND state = 'open'";
    expect(await planOf(db, guarded)).toContain('ReadsPages');
    expect(await db.rows(guarded)).toEqual([{ total: 5_999_000 }]);

    await db.query(`BEGIN; UPDATE tasks SET state = 'done' WHERE n = 1; UPDATE tasks SET state = 'open' WHERE n = 2;
      DELETE FROM tasks WHERE n = 4; INSERT INTO tasks VALUES (-1, 'open'), (-2, 'new')`);
    const opened = Array.from({ length: 1998 }, (_, count) => 7 + 3 * count);
    expect((await db.rows(query)).map(({ n }) => n)).toEqual([2, ...opened, -1]);
    await other.query("UPDATE tasks SET state = 'done' WHERE n = 3");
    await db.query('COMMIT');

    await db.query(`BEGIN; ${query}; DELETE FROM tasks WHERE n = 0`);
    await other.query("UPDATE tasks SET state = 'open' WHERE n = 6");
    await expect(db.query('COMMIT')).rejects.toMatchObject({ code: 'ERR_TRANSACTION_CONFLICT' });
  });

  test('a LIMIT does not walk an index in the hope of rows that the sample lacks', async () => {
    const db = await clientInNewDatabase(server, TASKS);
    const query = 'SELECT n FROM tasks WHERE LENGTH(state) = 4 ORDER BY n LIMIT 1';
    expect(await planOf(db, query)).toContain('IndexScan');
    await db.query(
      'INSERT INTO tasks SELECT n + 6000, state FROM tasks; INSERT INTO tasks SELECT n + 12000, state FROM tasks',
    );
    await db.query('INSERT INTO tasks SELECT n + 24000, state FROM tasks; ANALYZE');
    expect(await planOf(db, query.replace('= 4', '= 5'))).not.toContain('IndexScan');
  });

  test('pipelined writes share commits, and fail one by one', async () => {
    const db = await clientInNewDatabase(server, NUMBERS);
    const before = await logVersion(db);
    const inserts = Array.from({ length: 200 }, (_, n) =>
      db.query('INSERT INTO numbers VALUES ($1)', [n === 100 ? 0 : 1000 + n]),
    );
    const failures = (await Promise.allSettled(inserts)).flatMap(({ reason }, n) => (reason ? [[n, reason.code]] : []));
    expect(failures).toEqual([[100, 'ERR_UNIQUE_VIOLATION']]);
    expect((await logVersion(db)) - before).toBeLessThan(100);
    expect(await db.rows('SELECT COUNT(*) FROM numbers')).toEqual([{ Count: 1199 }]);
  });

  test('a unique index is built under steady writes, and agrees with the documents', async () => {
    const db = await clientInNewDatabase(
      server,
      `${NUMBERS};
      CREATE BUNDLE "b" WITH FIELDS ({"n", INT, true, false}); INSERT INTO b SELECT a.n * 20 + c.n FROM numbers a, numbers c WHERE c.n < 20`,
    );
    let next = 20_000;
    let isBuilding = true;
    const writers = [1, 2, 3].map(async () => {
      const writer = await client(server, { database: db.database });
      while (isBuilding) await writer.query('INSERT INTO b VALUES ($1)', [next++]);
    });
    while (next < 20_020) await db.query('PING');
    await db.query('CREATE UNIQUE INDEX i ON b (n)');
    isBuilding = false;
    await Promise.all(writers);

    const wanted = Array.from({ length: 20 }, (_, n) => Math.round(19_990 + (n * (next - 1 - 19_990)) / 19));
    expect((await db.rows('EXPLAIN SELECT n FROM b WHERE n = 1'))[0].QueryPlan.IndexesUsed).toEqual(['i']);
    for (const n of wanted) expect(await db.rows(`SELECT n FROM b WHERE n = ${n}`)).toEqual([{ n }]);
  });
});

async function clientWith(settings) {
  const server = await startServer(settings);
  onTestFinished(() => server.dispose());
  return clientInNewDatabase(server, NUMBERS);
}

test.each([
  ['auto', 5, 2],
  ['force_custom_plan', 7, 0],
  ['force_generic_plan', 0, 7],
])('planCacheMode %s', async (planCacheMode, custom_plans, generic_plans) => {
  const db = await clientWith({ planCacheMode });
  await db.query('PREPARE q AS SELECT n FROM numbers WHERE n = $1');
  for (let n = 0; n < 7; n++) expect(await db.rows(`EXECUTE q(${n})`)).toEqual([{ n }]);
  expect(await db.rows('SHOW PREPARED STATEMENTS')).toMatchObject([{ custom_plans, generic_plans }]);
});

test('a range that is always wide never falls back on a plan for a narrow one', async () => {
  const db = await clientWith({});
  await db.query(`CREATE BUNDLE "many" WITH FIELDS ({"n", INT, true, true});
    INSERT INTO many VALUES ${Array.from({ length: 20_000 }, (_, n) => `(${n})`)}; ANALYZE`);
  await db.query('PREPARE q AS SELECT MAX(n + 1) AS top FROM many WHERE n >= $1 AND n < $2');
  for (let run = 0; run < 7; run++) expect(await db.rows('EXECUTE q(0, 20000)')).toEqual([{ top: 20_000 }]);
  expect(await db.rows('SHOW PREPARED STATEMENTS')).toMatchObject([{ custom_plans: 7, generic_plans: 0 }]);
});

test.each([
  ['a common key is read from pages', 256, 'common', true],
  ['a rare key is not, though the plan was made for common ones', 256, 'rare', false],
  ['no key is, if the pages would not stay cached', 0.1, 'common', false],
])('%s', async (_, pageCacheSizeMB, tag, usesPages) => {
  const db = await clientWith({ pageCacheSizeMB, planCacheMode: 'force_generic_plan' });
  await db.query(`CREATE BUNDLE "tagged" WITH FIELDS ({"tag", STRING, true, false}); CREATE INDEX by_tag ON tagged (tag);
    INSERT INTO tagged SELECT 'common' FROM numbers a, numbers b WHERE b.n < 5; INSERT INTO tagged VALUES ('rare'); ANALYZE`);
  const pageMisses = async () =>
    (await db.rows('SHOW CACHE STATS')).find(({ Name }) => Name === 'page_cache_misses').Value;
  const [query, missesBefore] = ['SELECT COUNT(*) AS n FROM tagged WHERE tag = $1', await pageMisses()];
  expect(JSON.stringify(await db.query(`EXPLAIN ${query}`, [tag]))).toContain('ReadsPages');
  expect(await db.rows(query, [tag])).toEqual([{ n: tag === 'rare' ? 1 : 5000 }]);
  expect((await pageMisses()) > missesBefore).toBe(usesPages);
});

test('with triggersEnabled off, none fires', async () => {
  const db = await clientWith({ triggersEnabled: false });
  await db.query("CREATE TRIGGER t ON numbers BEFORE DELETE FOR EACH DOCUMENT EXECUTE (RAISE 'no')");
  expect(await db.rows('DELETE FROM numbers WHERE n = 1')).toMatchObject([{ deleted_count: 1 }]);
});
