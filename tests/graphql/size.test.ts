/** Limits that the planner applies alone, whatever the mode. `graphql.test.ts` has those that depend on reading. */
import { afterAll, beforeAll, expect, test } from 'vitest';
import { clientInNewDatabase, NUMBERS } from '../support/clients.fixture.ts';
import { AUTH, startServer } from '../support/server.fixture.ts';
import { data, firstError, userWith } from './answers.fixture.ts';
import { BLOG } from './blog.fixture.ts';

let server;
beforeAll(async () => {
  server = await startServer({ ...AUTH, graphqlEnabled: true, graphqlAdminTimeoutSeconds: 1 });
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

test('the time limit stops the building of an answer', async () => {
  const db = await clientInNewDatabase(
    server,
    `${NUMBERS}; INSERT INTO numbers SELECT a.n + 1000 * b.n FROM numbers a, numbers b WHERE b.n BETWEEN 1 AND 29`,
  );
  const { extensions } = await firstError(db, `{ numbers { ${aliases(990, '__typename')} } }`);
  expect(extensions.code).toBe('QUERY_TIMEOUT');
  expect(extensions.executionTime).toBeLessThan(5);
});
