/** Long values and slow rows. Each statement here would run for minutes if it were quadratic, or did not heed its timeout. */
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { client, clientInNewDatabase, NUMBERS } from './support/clients.fixture.ts';
import { MODES } from './support/cluster.fixture.ts';

const TEXT = "REPEAT('a', 4000000)";
const NEEDLE = "REPEAT('a', 200000) || 'b' || REPEAT('a', 200000)";
const nestedIn = (inner, depth = 100) => `${'REVERSE('.repeat(depth)}${inner}${')'.repeat(depth)}`;
const slow = (column) => nestedIn(`REPEAT('ж', 8000000) || ${column}`);

describe.each(MODES)('$mode', ({ start }) => {
  describe('with the default limits', () => {
    let server;
    beforeAll(async () => {
      server = await start();
    });
    afterAll(() => server.dispose());

    test.each([
      [`STRPOS(${TEXT} || ${NEEDLE}, ${NEEDLE})`, 4_000_001],
      [`${TEXT} CONTAINS ${NEEDLE}`, false],
      [`UPPER(${TEXT}) ILIKE '%' || ${NEEDLE} || '%'`, false],
      [`LENGTH(REPLACE(${TEXT}, ${NEEDLE}, ''))`, 4_000_000],
      [`SPLIT_PART(${TEXT} || ${NEEDLE} || 'z', ${NEEDLE}, -1)`, 'z'],
      [`TRIM(${TEXT} || 'z', REPEAT('b', 4000000) || 'a')`, 'z'],
    ])('%s takes linear time', async (expression, value) => {
      expect(await (await client(server)).rows(`SELECT ${expression} AS v`)).toEqual([{ v: value }]);
    });

    test.each([
      [`${TEXT} LIKE '%a_' || ${NEEDLE} || '%'`, 'too many _ after a %'],
      ["'a' LIKE REPEAT('%a', 2000000)", 'too many wildcards: the limit is 1048576'],
    ])('%s is refused', async (expression, message) => {
      await expect((await client(server)).query(`SELECT ${expression}`)).rejects.toThrow(message);
    });

    const overHttp = async (query, parameters) => {
      const request = { method: 'POST', headers: { 'content-type': 'application/json' } };
      const url = `http://127.0.0.1:${server.httpPort}/query`;
      const text = await (await fetch(url, { ...request, body: JSON.stringify({ query, parameters }) })).text();
      expect(text.includes('S0001')).toBe(false);
      return JSON.parse(text).Result;
    };

    test.each([
      ['streamed', async (...query) => (await client(server)).rows(...query)],
      ['compressed', async (...query) => (await client(server, { compress: true })).rows(...query)],
      ['over HTTP', overHttp],
    ])('long rows arrive whole: %s', async (_, rowsOf) => {
      const [unit, counts] = ['\ufeff😀\ufeffS0001', [1_100_000, 1, 200_000, 200_000, 2]];
      const source = counts.map((count) => `SELECT ${count} AS n`).join(' UNION ALL ');
      const rows = await rowsOf(`SELECT REPEAT($1, n) AS v FROM (${source}) q`, [unit]);
      expect(rows.map(({ v }, index) => v === unit.repeat(counts[index]))).toEqual(counts.map(() => true));
    });

    test('the documents nested in one count against the limit of a row', async () => {
      const db = await clientInNewDatabase(
        server,
        `${NUMBERS}; CREATE BUNDLE "parts" WITH FIELDS ({"owner", INT, true, false});
        INSERT INTO parts SELECT 1 FROM numbers;
        CREATE RELATIONSHIP "r" FROM BUNDLE "numbers" FIELD "n" TO BUNDLE "parts" FIELD "owner" TYPE "1toMany"`,
      );
      const withNotes = (
        length,
      ) => `UPDATE BUNDLE "parts" SET ({ADD "note${length}" = "note${length}", STRING, true, false, "${'x'.repeat(length)}"});
        SELECT * FROM numbers WITH RELATIONSHIP "r" WHERE n = 1`;
      expect((await db.rows(withNotes(2000)))[0].parts).toHaveLength(1000);
      await expect(db.query(withNotes(70_000))).rejects.toThrow(/a row is too large.*queryMaxMemoryMB/);
    });
  });

  describe('with a short timeout', () => {
    let server;
    beforeAll(async () => {
      server = await start({ queryTimeoutSeconds: 2 });
    });
    afterAll(() => server.dispose());

    test('slow rows end at the timeout, wherever they are computed', async () => {
      const statements = [
        `SELECT n FROM numbers WHERE ${slow('n')} = ''`,
        `SELECT n FROM numbers WHERE n = LENGTH(${slow("''")})`,
        `SELECT n FROM numbers ORDER BY ${slow('n')}`,
        `SELECT MAX(${slow('n')}) FROM numbers GROUP BY n % 2`,
        `SELECT 1 FROM numbers a JOIN numbers b ON ${slow('(a.n + b.n)')} = ''`,
        `SELECT n FROM numbers a WHERE '' = (SELECT ${slow('a.n')})`,
        `SELECT n FROM numbers LIMIT LENGTH(${slow("''")})`,
        `UPDATE numbers SET n = LENGTH(${slow('n')}) WHERE n >= 0`,
      ];
      const { database } = await clientInNewDatabase(server, NUMBERS);
      const failureOf = async (text) => (await client(server, { database })).query(text).catch(({ code }) => code);
      expect(await Promise.all(statements.map(failureOf))).toEqual(statements.map(() => 'ERR_TIMEOUT'));
    });
  });
});
