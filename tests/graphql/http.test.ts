import { request } from 'node:http';
import { auditServer } from 'graphql-http';
import { GraphQLClient } from 'graphql-request';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { client, clientInNewDatabase, ENDLESS, NUMBERS, uniqueName } from '../support/clients.fixture.ts';
import { eventually, MODES } from '../support/cluster.fixture.ts';
import { AUTH, startServer } from '../support/server.fixture.ts';
import { data, firstError } from './answers.fixture.ts';
import { BLOG } from './blog.fixture.ts';
import { CREATE_THING, THINGS } from './things.fixture.ts';

const basic = (user, password) => ({ authorization: `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}` });
const ROOT = basic('root', 'root');

/** Not `fetch`, which will not send another Host. */
function post({ httpPort }, path, body, headers = {}, options = {}) {
  return new Promise((resolve, reject) => {
    const all = { 'content-type': 'application/json', ...headers };
    request({ host: '127.0.0.1', port: httpPort, path, method: 'POST', headers: all, ...options }, async (response) => {
      const text = Buffer.concat(await response.toArray()).toString();
      resolve({ status: response.statusCode, headers: response.headers, text, json: text && JSON.parse(text) });
    })
      .on('error', reject)
      .end(typeof body === 'string' ? body : JSON.stringify(body));
  });
}

describe.each(MODES)('$mode', ({ start }) => {
  let server;
  beforeAll(async () => {
    server = await start({
      ...AUTH,
      graphqlEnabled: true,
      graphqlAnonymousTokensPerMinute: 8,
      graphqlRateAlgorithm: 'time-bucket',
    });
  });
  afterAll(() => server.dispose());

  test('passes the GraphQL-over-HTTP audit', async () => {
    const fetchFn = (url, init = {}) => fetch(url, { ...init, headers: { ...init.headers, ...ROOT } });
    const results = await auditServer({ url: `http://127.0.0.1:${server.httpPort}/graphql`, fetchFn });
    expect(results.length).toBeGreaterThan(50);
    expect(results.filter(({ status }) => status !== 'ok').map(({ name, reason }) => `${name}: ${reason}`)).toEqual([]);
  });

  test('a stock client works with a token, until the password changes', async () => {
    const [root, user] = [await clientInNewDatabase(server, BLOG), uniqueName('u')];
    await root.query(`CREATE USER "${user}" PASSWORD "pä:ss"; GRANT "Read" TO USER "${user}"`);
    expect((await post(server, '/login', { user, password: 'wrong' })).status).toBe(401);
    const { token } = (await post(server, '/login', { user, password: 'pä:ss' })).json;
    const clientWith = (headers) =>
      new GraphQLClient(`http://127.0.0.1:${server.httpPort}/graphql?database=${root.database}`, { headers });
    const ask = (headers) =>
      clientWith(headers).request('query($id: String!) { user(id: $id) { name } }', { id: 'u1' });
    const logins = [{ authorization: `Bearer ${token}` }, basic(user, 'pä:ss')];
    for (const headers of logins) expect(await ask(headers)).toEqual({ user: { name: 'Ada' } });
    const forged = {
      authorization: `Bearer ${Buffer.from('root').toString('base64url')}${token.slice(token.indexOf('.'))}`,
    };
    await expect(ask(forged)).rejects.toMatchObject({ response: { status: 401 } });
    await root.query(`UPDATE USER "${user}" SET PASSWORD = "new"`);
    for (const headers of logins) await expect(ask(headers)).rejects.toMatchObject({ response: { status: 401 } });
  });

  test('an anonymous caller has what is granted to it, and a bucket for its address', async () => {
    const root = await clientInNewDatabase(server, BLOG);
    const ask = (query) => post(server, `/graphql?database=${root.database}`, { query });
    const codeOf = async (query) => (await ask(query)).json.errors?.[0].extensions.code;
    expect((await post(server, '/query', { query: 'SELECT 1' })).status).toBe(401);
    expect(await codeOf('{ users { id } }')).toBe('AUTHENTICATION_REQUIRED');
    await root.query('GRANT "Read" ON BUNDLE "users" TO USER "anonymous"');
    expect(await codeOf('{ users { id } }')).toBeUndefined();
    expect(await codeOf('mutation { createBundle(input: {name: "b", fields: {name: "f", type: INT}}) { name } }')).toBe(
      'AUTHENTICATION_REQUIRED',
    );
    expect(await codeOf('{ users { id } }')).toBeUndefined();
    expect(await ask('{ users { id } }')).toMatchObject({
      status: 429,
      headers: { 'retry-after': expect.stringMatching(/^\d+$/) },
    });
    expect((await post(server, '/graphql', 'x'.repeat(2 ** 20 + 1))).status).toBe(413);
  });

  test('anonymous callers do not see the sessions of each other', async () => {
    const root = await clientInNewDatabase(server, `${NUMBERS}; GRANT "Read" ON BUNDLE "numbers" TO USER "anonymous"`);
    const ask = (query) => post(server, '/query', { query, database: root.database });
    const endless = async () =>
      (await root.rows('SHOW SESSIONS')).find(
        ({ username, database }) => username === 'anonymous' && database === root.database,
      );
    const running = ask(ENDLESS);
    await eventually(endless).toMatchObject({ state: 'active' });
    const { session_id } = await endless();
    expect((await ask('SHOW SESSIONS')).text).not.toContain(session_id);
    expect((await ask(`CANCEL SESSION "${session_id}"`)).json.code).toBe('ERR_NOT_FOUND');
    await root.query(`CANCEL SESSION "${session_id}"`);
    expect((await running).json.code).toBe('ERR_CANCELLED');
  });

  test('variables may omit fields named as members of Object, and give a Float many digits', async () => {
    const db = await clientInNewDatabase(server, THINGS);
    expect(await data(db, CREATE_THING, { i: { f: 2n ** 53n + 1n } })).toEqual({ createThing: { f: 2 ** 53 } });
    expect(
      await data(db, 'query($w: ThingWhereInput) { things(where: $w) { s } }', { w: { and: [{ f: { gt: 1 } }] } }),
    ).toEqual({ things: [{ s: null }] });
  });

  test('values that are too deep or too large are refused', async () => {
    const db = await clientInNewDatabase(server, THINGS);
    const nested = (depth, not = '"not"') => `${`{${not}:`.repeat(depth)}{}${'}'.repeat(depth)}`;
    expect(
      (await firstError(db, 'query($w: ThingWhereInput) { things(where: $w) { s } }', { w: JSON.parse(nested(200)) }))
        .message,
    ).toContain('maxNestingDepth');
    expect((await firstError(db, `{ things(where: ${nested(200, 'not')}) { s } }`)).message).toContain(
      'maxNestingDepth',
    );
    const payload = (json) => `{"query": "${CREATE_THING}", "variables": {"i": {"j": ${json}}}}`;
    for (const json of [nested(20_000), '{"c": 1e400}']) {
      expect((await post(server, `/graphql?database=${db.database}`, payload(json), ROOT)).status).toBe(400);
      expect((await post(server, '/query', `{"query": "SELECT $1", "parameters": [${json}]}`, ROOT)).status).toBe(400);
    }
    await expect(db.query(`GRAPHQL::${payload('{"c": 1e400}')}`)).rejects.toThrow('too large');
    expect(await db.rows('SELECT s FROM things')).toEqual([]);
  });

  test('errors speak of what the caller wrote', async () => {
    const db = await clientInNewDatabase(
      server,
      `${THINGS}; CREATE BUNDLE "news" WITH FIELDS ({"a", INT, false, false})`,
    );
    expect((await firstError(db, '{ things(first: 2) { s } }')).message).toContain('"thingsConnection"');
    expect((await firstError(db, '{ news { a } }')).message).toContain('"newsList"');
    for (const input of ['{"x": "!"}', '{"s": "\\ud800"}']) {
      const answer = await post(
        server,
        `/graphql?database=${db.database}`,
        `{"query": "${CREATE_THING}", "variables": {"i": ${input}}}`,
        ROOT,
      );
      expect(answer.json.errors[0].message).not.toContain('$');
    }
  });

  test('/query takes parameters, keeps every digit, and stops when its client leaves', async () => {
    const root = await clientInNewDatabase(server, NUMBERS);
    const { database } = root;
    const ask = (query, options) => post(server, '/query', { query, database }, ROOT, options);
    const exact = await post(
      server,
      '/query',
      '{"query": "SELECT $1 AS i, $2 AS s", "parameters": [9007199254740993, "\\u0005"]}',
      ROOT,
    );
    expect(exact.text).toContain('"Result":[{"i":9007199254740993,"s":"\\u0005"}]');
    expect((await ask('SELECT a.n FROM numbers a, numbers b WHERE b.n < 100')).json.Result).toHaveLength(100_000);
    expect(await ask('SELECT\n nope')).toMatchObject({
      status: 400,
      json: { code: 'ERR_NOT_FOUND', line: 2, column: 2 },
    });
    expect((await ask('BEGIN; DELETE FROM numbers CONFIRMED')).json.error).toContain('left a transaction open');
    const leaving = new AbortController();
    const running = async () =>
      (await root.rows('SHOW SESSIONS')).filter((row) => row.current_query === ENDLESS).length;
    const asked = ask(ENDLESS, { signal: leaving.signal });
    await eventually(running).toBe(1);
    leaving.abort();
    await expect(asked).rejects.toThrow('aborted');
    await eventually(running).toBe(0);
    expect(await root.rows('SELECT COUNT(*) FROM numbers')).toEqual([{ Count: 1000 }]);
  });
});

test('without authentication, pages of other origins are still kept out', async () => {
  const server = await startServer({
    httpAllowedOrigins: 'https://app.example, https://b.example',
    httpAllowedHosts: 'db.example',
  });
  onTestFinished(() => server.dispose());
  const ask = (headers, options) =>
    post(server, '/query', { query: `CREATE DATABASE "${uniqueName('d')}"` }, headers, options);
  const refused = [
    [403, { origin: 'https://other.example' }],
    [403, { origin: 'null' }],
    [403, { 'sec-fetch-site': 'cross-site' }],
    [403, { host: 'other.example', origin: 'http://other.example' }],
    [415, { 'content-type': 'text/plain' }],
    [415, { 'content-type': 'application/x-www-form-urlencoded' }],
  ];
  for (const [status, headers] of refused) expect((await ask(headers)).status, JSON.stringify(headers)).toBe(status);
  expect((await ask({}, { method: 'PUT' })).status).toBe(405);
  const db = await client(server);
  expect(await db.rows('SHOW DATABASES')).toEqual(['primary']);
  for (const headers of [{}, { origin: `http://127.0.0.1:${server.httpPort}` }, { host: 'db.example:1777' }])
    expect((await ask(headers)).status).toBe(200);
  expect((await ask({ origin: 'https://b.example' })).headers['access-control-allow-origin']).toBe('https://b.example');
  expect((await post(server, '/query', '', { origin: 'https://b.example' }, { method: 'OPTIONS' })).status).toBe(204);
  expect((await post(server, '/graphql', { query: '{ __typename }' })).status).toBe(404);
  await expect(db.graphql('{ __typename }')).rejects.toThrow('--graphql');
});
