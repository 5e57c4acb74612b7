/** An IN list of the documented length means what a short one does, wherever it stands. */
import { afterAll, beforeAll, expect, test } from 'vitest';
import { clientInNewDatabase, NUMBERS } from './support/clients.fixture.ts';
import { startServer } from './support/server.fixture.ts';

const listOf = (count) => Array.from({ length: count }, (_, at) => at + 1).join();

let server;
beforeAll(async () => {
  server = await startServer({ queryMaxMemoryMB: 1 });
});
afterAll(() => server.dispose());

test.each([
  ['guards what follows it', `SELECT COUNT(*) AS c FROM numbers WHERE n IN (${listOf(100_000)}) AND 1000 / n > 1`, 500],
  [
    'can be grouped by',
    `SELECT n IN (${listOf(55_000)}) AS listed, COUNT(*) AS c FROM numbers GROUP BY n IN (${listOf(55_000)}) ORDER BY c`,
    1,
  ],
  [
    'can be in an outer join',
    `SELECT COUNT(b.n) AS c FROM numbers a LEFT JOIN numbers b ON a.n = b.n AND a.n + b.n IN (${listOf(60_000)})`,
    999,
  ],
])('a long list %s', async (_, text, count) => {
  const db = await clientInNewDatabase(server, NUMBERS);
  expect((await db.rows(text))[0].c).toBe(count);
});

test('a long string is found among the spilled values of a subquery', async () => {
  const db = await clientInNewDatabase(server, NUMBERS);
  const others = (mark) => `SELECT a.n || '${mark}' || b.n FROM numbers a, numbers b WHERE b.n < 40`;
  const among = `(${others('a')} UNION ALL SELECT REPEAT('x', 70000) UNION ALL ${others('b')})`;
  expect(await db.rows(`SELECT REPEAT('x', 70000) IN ${among} AS a, REPEAT('y', 70000) IN ${among} AS b`)).toEqual([
    { a: true, b: false },
  ]);
});
