import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { clientInNewDatabase, NUMBERS } from '../support/clients.fixture.ts';
import { AUTH, startServer } from '../support/server.fixture.ts';
import { codeOf, data, firstError, userWith } from './answers.fixture.ts';
import { BLOG } from './blog.fixture.ts';

let server;
beforeAll(async () => {
  server = await startServer({ ...AUTH, graphqlEnabled: true, graphqlMaxDocuments: 900, maxReplySizeMB: 1 });
});
afterAll(() => server.dispose());

const aliases = (count, field) => Array.from({ length: count }, (_, n) => `a${n}: ${field}`).join(' ');

test('aliases of introspection count toward breadth', async () => {
  const db = await userWith(server, await clientInNewDatabase(server, BLOG), 'Read');
  for (const query of [
    `{ users { ${aliases(51, '__typename')} } }`,
    `{ __schema { types { ${aliases(51, 'name')} } } }`,
  ])
    expect((await firstError(db, query)).extensions).toMatchObject({ code: 'COMPLEXITY_EXCEEDED', breadth: 51 });
  await data(db, `{ users { __typename ${aliases(50, 'id')} } }`);
});

test('every key counts toward the size of the reply, and a mutation that passes it is undone', async () => {
  const db = await clientInNewDatabase(server, NUMBERS);
  const key = 'k'.repeat(2000);
  for (const query of [
    `{ numbers(limit: 800) { ${key}: __typename } }`,
    `{ numbers(first: 800) { edges { ${key}: cursor } } }`,
    `mutation { updateNumbers(where: {n: {eq: 0}}, input: {n: -1}) { ${key.repeat(600)}: success } }`,
  ])
    expect((await firstError(db, query)).message).toContain('maxReplySizeMB = 1');
  expect(await db.rows('SELECT n FROM numbers WHERE n < 1')).toEqual([{ n: 0 }]);
});

test('the time limit stops the building of an answer', async () => {
  const own = await startServer({ graphqlEnabled: true, graphqlAdminTimeoutSeconds: 1 });
  onTestFinished(() => own.dispose());
  const db = await clientInNewDatabase(
    own,
    `${NUMBERS}; INSERT INTO numbers SELECT a.n + 1000 * b.n FROM numbers a, numbers b WHERE b.n BETWEEN 1 AND 29`,
  );
  const { extensions } = await firstError(db, `{ numbers { ${aliases(990, '__typename')} } }`);
  expect(extensions.code).toBe('QUERY_TIMEOUT');
  expect(extensions.executionTime).toBeLessThan(5);
});

test('only documents in the answer count toward its limit', async () => {
  const db = await clientInNewDatabase(
    server,
    `${BLOG}; ${NUMBERS}; INSERT INTO posts SELECT 'T' || n, 'u2' FROM numbers`,
  );
  const posts = 'posts(orderBy: {field: "title"}, offset: 1, limit: 1) { title }';
  expect(await data(db, `{ user(id: "u2") { ${posts} } users(limit: 3) { ${posts} } }`)).toEqual({
    user: { posts: [{ title: 'T1' }] },
    users: [{ posts: [{ title: 'Two' }] }, { posts: [{ title: 'T1' }] }, { posts: [] }],
  });
  const { all, head, tail } = await data(
    db,
    `{ all: posts { pageInfo { hasNextPage startCursor endCursor } totalCount }
    head: posts(first: 1) { edges { cursor } } tail: posts(last: 1) { edges { cursor } } }`,
  );
  expect(all).toEqual({
    pageInfo: { hasNextPage: false, startCursor: head.edges[0].cursor, endCursor: tail.edges[0].cursor },
    totalCount: 1002,
  });
  expect(await codeOf(db, '{ users { posts { title } } }')).toBe('LIMIT_EXCEEDED');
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
