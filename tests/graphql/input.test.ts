/** How a request is understood, which no mode changes. `http.test.ts` has the values that must cross between services. */
import { afterAll, beforeAll, expect, test } from 'vitest';
import { clientInNewDatabase } from '../support/clients.fixture.ts';
import { AUTH, startServer } from '../support/server.fixture.ts';
import { codeOf, data, userWith } from './answers.fixture.ts';
import { BLOG } from './blog.fixture.ts';
import { CREATE_THING, THINGS } from './things.fixture.ts';

let server;
beforeAll(async () => {
  server = await startServer({ ...AUTH, graphqlEnabled: true });
});
afterAll(() => server.dispose());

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
  expect(await codeOf(db, CREATE_THING, { i: { f: 3 } })).toBe('PERMISSION_DENIED');
  expect(await root.rows('SELECT f FROM things')).toEqual([{ f: 1 }, { f: 2 }]);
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

test.each([
  ['application/graphql-response+json;q=0, application/json', 'application/json'],
  ['application/json;q=0.5, application/graphql-response+json', 'application/graphql-response+json'],
  ['application/json;q=0, */*', 'application/graphql-response+json'],
])('Accept: %s', async (accept, type) => {
  const { headers } = await fetch(`http://127.0.0.1:${server.httpPort}/graphql`, {
    method: 'POST',
    headers: { 'content-type': 'application/json', accept, authorization: `Basic ${btoa('root:root')}` },
    body: '{"query": "{ __typename }"}',
  });
  expect(headers.get('content-type')).toBe(`${type}; charset=utf-8`);
});
