/** A query ends the same way whether its rows come one by one, in batches of documents, or in column pages. */
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { clientInNewDatabase } from './support/clients.fixture.ts';
import { MODES } from './support/cluster.fixture.ts';

const FIELDS =
  '{"id", INT, true, false}, {"a", INT, false, false}, {"b", INT, false, false}, {"s", STRING, false, false}';
const AWKWARD = "(1, 1, 1, '1'), (2, 1, 1, 'first'), (3, NULL, 0, '3'), (4, 1, 1, 'second')";
const DIVISION = 'division by zero';
const CAST = "cannot cast STRING 'first' to INT";

const OUTCOMES = {
  'SELECT id FROM t WHERE a > 0 AND 10 / b < 1': [],
  'SELECT id FROM t WHERE NOT (a <= 0 OR 10 / b > 1)': [],
  'SELECT id FROM t WHERE CASE WHEN a > 0 AND 10 / b < 1 THEN true END': [],
  'SELECT id FROM t WHERE a > 0 OR 10 / b < 1': DIVISION,
  'SELECT id FROM t WHERE a / b < 0': [],
};

/** Each storage node stops at its own first bad document, so these are certain only where there is one node. */
const OUTCOMES_IN_ORDER = {
  'SELECT id FROM t WHERE 10 / b + s::INT < 0': CAST,
  'SELECT id FROM t WHERE 10 / b > 0 AND s::INT < 0': CAST,
  'SELECT 10 / b, s::INT FROM t': CAST,
  'SELECT s::INT FROM t WHERE 10 / b > 0': CAST,
  'SELECT id FROM t WHERE 10 / b > 0 LIMIT 2': [{ id: 1 }, { id: 2 }],
  'SELECT id FROM t WHERE 10 / b > 0 LIMIT 3': DIVISION,
};

describe.each(MODES)('$mode', ({ mode, start }) => {
  const expected = { ...OUTCOMES, ...(mode === 'standalone' && OUTCOMES_IN_ORDER) };
  let server;
  beforeAll(async () => {
    server = await start();
  });
  afterAll(() => server.dispose());

  test.each([0, 5000])('with %i more documents, read again and again', async (count) => {
    const harmless = Array.from({ length: count }, (_, position) => `, (${5 + position}, 1, 1, '1')`).join('');
    const db = await clientInNewDatabase(
      server,
      `CREATE BUNDLE "t" WITH FIELDS (${FIELDS}); INSERT INTO t VALUES ${AWKWARD}${harmless}`,
    );
    for (let round = 0; round < 3; round++) {
      const outcomes = {};
      for (const text of Object.keys(expected)) outcomes[text] = await db.rows(text).catch(({ message }) => message);
      expect(outcomes).toEqual(expected);
    }
  });
});
