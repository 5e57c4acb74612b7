/** Large variables are read in pieces and mean what small ones do. What graphql-js must read whole is bounded. */
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { clientInNewDatabase } from '../support/clients.fixture.ts';
import { MODES } from '../support/cluster.fixture.ts';
import { codeOf, data, firstError } from './answers.fixture.ts';

const SETUP = 'CREATE BUNDLE "items" WITH FIELDS ({"n", INT, true, false}, {"j", JSON, false, false})';
const CREATE = 'mutation ($input: [CreateItemInput!]!) { createItems(input: $input) { __typename } }';
const LARGE = Array.from({ length: 20_000 }, (_, n) => ({ n }));

describe.each(MODES)('$mode', ({ start }) => {
  let server;
  beforeAll(async () => {
    server = await start({ graphqlEnabled: true });
  });
  afterAll(() => server.dispose());

  test('takes many documents, a large JSON value and a long list', async () => {
    const db = await clientInNewDatabase(server, SETUP);
    await data(db, CREATE, { input: [...LARGE.slice(0, 2000), { n: -1, j: { list: LARGE } }] });
    const query =
      'query ($in: [Int!], $limit: Int = 2) { items(where: { n: { in: $in } }, orderBy: [{ field: "n" }], limit: $limit) { n j } }';
    const answer = await fetch(`http://127.0.0.1:${server.httpPort}/graphql?database=${db.database}`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ variables: { in: LARGE.map(({ n }) => 2 * n - 1), unused: LARGE }, query }),
    });
    expect(await answer.json()).toEqual({
      data: {
        items: [
          { n: -1, j: { list: LARGE } },
          { n: 1, j: null },
        ],
      },
    });
  });

  test.each([
    [[...LARGE, { n: 'x' }], 'at "input[20000].n"; Int cannot represent'],
    [[{ j: LARGE }], 'Field "n" of required type "Int!" was not provided'],
    [[{ n: 1, k: LARGE }], 'Field "k" is not defined'],
    [[{ n: LARGE }], 'Expected type "Int"'],
    [[{ n: 1, j: [LARGE, JSON.parse('['.repeat(200) + ']'.repeat(200))] }], 'maxNestingDepth = 128'],
  ])('names the fault in large variables (%#)', async (input, problem) => {
    const db = await clientInNewDatabase(server, SETUP);
    expect((await firstError(db, CREATE, { input })).message).toContain(problem);
  });

  test.each([
    ['escapes', `mutation { createItem(input: { n: 1, j: "${'\\n'.repeat(500_001)}" }) { n } }`],
    ['fields of one name', `{ ${'items(limit: 1) { n } '.repeat(400)}}`],
  ])('refuses a query with too many %s', async (_, query) => {
    expect(await codeOf(await clientInNewDatabase(server, SETUP), query)).toBe('COMPLEXITY_EXCEEDED');
  });
});
