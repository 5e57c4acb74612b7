import { afterAll, beforeAll, expect, test } from 'vitest';
import { clientInNewDatabase } from '../support/clients.fixture.ts';
import { AUTH, startServer } from '../support/server.fixture.ts';
import { codeOf, data, firstError, userWith } from './answers.fixture.ts';
import { BLOG } from './blog.fixture.ts';

let server;
beforeAll(async () => {
  server = await startServer({ ...AUTH, graphqlEnabled: true });
});
afterAll(() => server.dispose());

const THINGS = `CREATE BUNDLE "things" WITH FIELDS ({"constructor", INT, false, false}, {"toString", INT, false, false},
  {"f", FLOAT, false, false}, {"j", JSON, false, false}, {"x", BLOB, false, false}, {"s", STRING, false, false})`;
const CREATE = 'mutation($i: CreateThingInput!) { createThing(input: $i) { f } }';

function post(path, body, accept = '*/*') {
  const headers = { 'content-type': 'application/json', accept, authorization: `Basic ${btoa('root:root')}` };
  return fetch(`http://127.0.0.1:${server.httpPort}${path}`, { method: 'POST', headers, body });
}

test.each([
  ['tag', 'tags'],
  ['tags', 'tag'],
  ['Tags', 'tag', 'tags'],
])("a bundle's name means that bundle, with %s made first", async (...names) => {
  const db = await clientInNewDatabase(
    server,
    names
      .map(
        (name) =>
          `CREATE BUNDLE "${name}" WITH FIELDS ({"id", STRING, true, true}); INSERT INTO "${name}" VALUES ('${name}')`,
      )
      .join(';'),
  );
  expect(await data(db, '{ tags { id } tag(id: "tag") { id } tagList { id } }')).toEqual({
    tags: [{ id: 'tags' }],
    tag: { id: 'tag' },
    tagList: [{ id: 'tag' }],
  });
  await data(db, 'mutation { deleteTags(where: {id: {ne: ""}}) { success } }');
  expect(await db.rows('SELECT id FROM tags')).toEqual([]);
  expect(await db.rows('SELECT id FROM tag')).toEqual([{ id: 'tag' }]);
});

test('the right to write is enough to create', async () => {
  const root = await clientInNewDatabase(server, THINGS);
  const db = await userWith(server, root, 'Write');
  const thing = { __typename: 'Thing' };
  expect(
    await data(
      db,
      'mutation { createThing(input: {f: 1}) { __typename } createThings(input: [{f: 2}]) { __typename } }',
    ),
  ).toEqual({ createThing: thing, createThings: [thing] });
  expect(await codeOf(db, CREATE, { i: { f: 3 } })).toBe('PERMISSION_DENIED');
  expect(await root.rows('SELECT f FROM things')).toEqual([{ f: 1 }, { f: 2 }]);
});

test('variables may omit fields named as members of Object, and give a Float many digits', async () => {
  const db = await clientInNewDatabase(server, THINGS);
  expect(await data(db, CREATE, { i: { f: 2n ** 53n + 1n } })).toEqual({ createThing: { f: 2 ** 53 } });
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
  expect((await firstError(db, `{ things(where: ${nested(200, 'not')}) { s } }`)).message).toContain('maxNestingDepth');
  const payload = (json) => `{"query": "${CREATE}", "variables": {"i": {"j": ${json}}}}`;
  for (const json of [nested(20_000), '{"c": 1e400}']) {
    expect((await post(`/graphql?database=${db.database}`, payload(json))).status).toBe(400);
    expect((await post('/query', `{"query": "SELECT $1", "parameters": [${json}]}`)).status).toBe(400);
  }
  await expect(db.query(`GRAPHQL::${payload('{"c": 1e400}')}`)).rejects.toThrow('too large');
  expect(await db.rows('SELECT s FROM things')).toEqual([]);
});

test('an empty choice is left out of a query, and refused in a mutation', async () => {
  const db = await clientInNewDatabase(server, BLOG);
  expect(
    await data(db, 'query($age: Int) { users(where: {or: [{age: {eq: $age}}, {id: {eq: "u1"}}]}) { id } }'),
  ).toEqual({ users: [{ id: 'u1' }] });
  expect(await codeOf(db, 'mutation { updateUsers(where: {not: {or: []}}, input: {age: 1}) { success } }')).toBe(
    'INVALID_PARAMETER',
  );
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
      `/graphql?database=${db.database}`,
      `{"query": "${CREATE}", "variables": {"i": ${input}}}`,
    );
    expect((await answer.json()).errors[0].message).not.toContain('$');
  }
});

test.each([
  ['application/graphql-response+json;q=0, application/json', 'application/json'],
  ['application/json;q=0.5, application/graphql-response+json', 'application/graphql-response+json'],
  ['application/json;q=0, */*', 'application/graphql-response+json'],
])('Accept: %s', async (accept, type) => {
  const { headers } = await post('/graphql', '{"query": "{ __typename }"}', accept);
  expect(headers.get('content-type')).toBe(`${type}; charset=utf-8`);
});
