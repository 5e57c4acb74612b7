/** What a view hides reaches its reader neither in an error nor in a plan. */
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { clientInNewDatabase, newUser } from '../support/clients.fixture.ts';
import { MODES } from '../support/cluster.fixture.ts';
import { AUTH } from '../support/server.fixture.ts';

/** Only cards 2 and 4 may be seen. There are enough others for kernels to run, and for indexes to be worth using. */
const HIDDEN = Array.from({ length: 200 }, (_, position) => `(${10 + position}, 'hidden ${position % 7}', NULL, 0)`);
const SETUP = `
  CREATE BUNDLE "cards" WITH FIELDS
    ({"id", INT, true, true}, {"num", STRING, false, false}, {"open", BOOL, false, false}, {"size", INT, false, false});
  CREATE BUNDLE "shared" WITH FIELDS ({"id", INT, true, true});
  CREATE BUNDLE "mine" WITH FIELDS ({"n", INT, false, false});
  CREATE INDEX by_num ON cards (num); CREATE INDEX by_double ON cards ((id * 2));
  INSERT INTO cards VALUES (1, 'hidden', false, 0), (2, '42', true, 1), (4, '7', true, 1), ${HIDDEN};
  INSERT INTO shared VALUES (2), (4); INSERT INTO mine VALUES (42); ANALYZE;
  CREATE VIEW inner_view AS SELECT * FROM cards WHERE id IN (SELECT id FROM shared)`;
const GRANTS = 'GRANT "Read" ON BUNDLE "v" TO USER "<user>"; GRANT "Read-Write" ON BUNDLE "mine" TO USER "<user>"';
const COLUMNS = 'id, num, size, num::INT AS amount';

const VIEWS = {
  filter: `SELECT ${COLUMNS} FROM cards WHERE open`,
  'semi-join': `SELECT ${COLUMNS} FROM cards WHERE id IN (SELECT id FROM shared)`,
  'anti-join': `SELECT ${COLUMNS} FROM cards c WHERE NOT EXISTS (SELECT 1 FROM cards o WHERE o.id = c.id AND o.size = 0)`,
  'NOT IN': `SELECT ${COLUMNS} FROM cards WHERE id NOT IN (SELECT id FROM cards WHERE size = 0)`,
  'scalar subquery': `SELECT ${COLUMNS} FROM cards c WHERE (SELECT COUNT(*) FROM shared s WHERE s.id = 2 * c.size) > 0`,
  join: `SELECT ${COLUMNS} FROM cards JOIN shared USING (id)`,
  'outer join': `SELECT ${COLUMNS} FROM shared LEFT JOIN cards USING (id)`,
  'random filter': `SELECT ${COLUMNS} FROM cards JOIN cards o USING (id, num, size) WHERE RANDOM() < size`,
  HAVING: `SELECT ${COLUMNS} FROM cards GROUP BY id, num, size HAVING BOOL_OR(open)`,
  DISTINCT: `SELECT DISTINCT ${COLUMNS} FROM cards JOIN shared USING (id)`,
  EXCEPT: `SELECT ${COLUMNS} FROM (SELECT id, num, size FROM cards EXCEPT SELECT id, num, 0 FROM cards) x`,
  INTERSECT: `SELECT ${COLUMNS} FROM (SELECT id, num, size FROM cards INTERSECT SELECT id, num, 1 FROM cards) x`,
  UNION: `SELECT ${COLUMNS} FROM cards JOIN shared USING (id) UNION SELECT ${COLUMNS} FROM cards WHERE open`,
  LIMIT: `SELECT ${COLUMNS} FROM cards ORDER BY size DESC LIMIT 2`,
  'join beneath a filter': `SELECT * FROM (SELECT ${COLUMNS} FROM cards JOIN shared USING (id)) x WHERE id > 0`,
  'view of a view': `SELECT ${COLUMNS} FROM inner_view WHERE 1 / size = 1`,
};

/** Each would fail on any hidden card, and gives the id of card 2. */
const QUERIES = [
  'SELECT id FROM v WHERE num::INT > 10',
  'SELECT id FROM v WHERE amount > 10',
  'SELECT id FROM v WHERE amount = 42 OR amount IS NULL',
  'SELECT id FROM v WHERE 10 / size > 1 AND id < 3',
  "SELECT id FROM v WHERE id = 2 UNION SELECT id FROM v WHERE num LIKE 'hid%' AND id = 1 / 0",
  "SELECT id FROM v WHERE id = 2 UNION SELECT id FROM v WHERE id = 1 AND num LIKE '\\\\'",
  'SELECT id FROM v WHERE id * 2 = 4 AND num::INT > 0',
  'SELECT id FROM (SELECT id, num::INT AS n FROM v) x WHERE n > 10',
  'WITH w AS (SELECT * FROM v) SELECT id FROM w WHERE num::INT > 10',
  'SELECT * FROM (SELECT id FROM v JOIN mine ON n = num::INT) x',
  'SELECT id FROM v, mine WHERE n = amount AND 10 / size > 1',
  'SELECT * FROM (SELECT id FROM mine LEFT JOIN v ON num::INT > 10) x',
  'SELECT id FROM v WHERE num::INT IN (SELECT n FROM mine)',
  'SELECT id FROM v WHERE NOT EXISTS (SELECT 1 FROM mine WHERE n > num::INT)',
  'SELECT (SELECT id FROM v WHERE num::INT = n) AS id FROM mine',
  'SELECT 2 AS id FROM mine WHERE EXISTS (SELECT 1 FROM v WHERE num::INT = n AND 10 / size > 1)',
  'SELECT MIN(id) AS id FROM v GROUP BY num HAVING num::INT > 10',
  'SELECT id FROM v ORDER BY num::INT DESC LIMIT 1',
  'SELECT id FROM (SELECT id, num FROM v UNION ALL SELECT 0, n::STRING FROM mine) x WHERE num::INT * id > 30',
  'DECLARE c CURSOR FOR SELECT id FROM v WHERE num::INT > 10; FETCH ALL FROM c',
  `PREPARE p AS SELECT id FROM v WHERE num::INT > $1; ${'EXECUTE p(10);'.repeat(7)}`,
  'INSERT INTO mine SELECT id FROM v WHERE num::INT > 10 RETURNING n AS id',
  'DELETE FROM mine WHERE n IN (SELECT id FROM v WHERE num::INT > 10) RETURNING n AS id',
];

/** The plan is the same in a cluster. These cover what it adds: filters in fragments, and joins above them. */
const CLUSTER_VIEWS = ['filter', 'semi-join'];

describe.each(MODES)('$mode', ({ mode, start }) => {
  let server;
  beforeAll(async () => {
    server = await start(AUTH);
  });
  afterAll(() => server.dispose());

  async function readerOf(view, more = '') {
    const root = await clientInNewDatabase(server, `${SETUP}; CREATE VIEW v AS ${view}; ${more}`);
    return { root, db: await newUser(server, root, GRANTS) };
  }

  const planOf = async (db, text) => (await db.query(text)).result.QueryPlan;
  const errorOf = (db, text) => db.query(text).then(String, ({ message }) => message.replace(/\. The rest .*/, ''));

  const views = Object.entries(VIEWS).filter(([name]) => mode === 'standalone' || CLUSTER_VIEWS.includes(name));

  test.each(views)("a reader's expressions meet no document hidden by: %s", async (_, view) => {
    const { db } = await readerOf(view);
    const answers = {};
    for (const text of QUERIES) answers[text] = await db.rows(text).catch(({ message }) => message);
    expect(answers).toEqual(Object.fromEntries(QUERIES.map((text) => [text, [{ id: 2 }]])));
  });

  test.each([
    VIEWS.filter,
    VIEWS['semi-join'],
    `SELECT DISTINCT ${COLUMNS} FROM cards JOIN mine ON size < n AND size > 0`,
    `SELECT ${COLUMNS} FROM cards WHERE open UNION ALL SELECT ${COLUMNS} FROM cards WHERE size > 1`,
  ])('conditions reach an index through %s', async (view) => {
    const { db } = await readerOf(view);
    for (const [condition, index, ...parameters] of [
      ["num = '42'", 'by_num'],
      ['num = $1 AND amount > 0', 'by_num', '42'],
      ['num = LOWER($1)', 'by_num', '42'],
      ['id * 2 = 4', 'by_double'],
    ]) {
      const text = `SELECT id FROM v WHERE ${condition}`;
      expect((await db.query(`EXPLAIN ${text}`, parameters)).result.QueryPlan.IndexesUsed).toContain(index);
      expect(await db.rows(text, parameters)).toEqual([{ id: 2 }]);
    }
  });

  test('a limit on memory does not tell what a hidden document holds', async () => {
    const { db } = await readerOf(VIEWS['semi-join']);
    const tooMuch = `GREATEST(${Array(300).fill('COALESCE($1, num)')})`;
    const text = `SELECT id FROM v WHERE CASE WHEN id = 1 AND num LIKE 'hid%' THEN ${tooMuch} END IS NULL`;
    expect(await db.rows(text, ['x'.repeat(2 ** 20)])).toHaveLength(2);
  });

  test('a partial index does not bring out a group that HAVING hides', async () => {
    const { db } = await readerOf(
      'SELECT size + open::INT AS total, MAX(num) AS num FROM cards WHERE LENGTH(num) = 6 GROUP BY 1 HAVING COUNT(*) = 2',
      `INSERT INTO cards VALUES (5, 'hidden', true, NULL), (6, 'hidden', true, NULL), (7, 'hidden', NULL, NULL);
      CREATE INDEX known ON cards ((LENGTH(num))) WHERE open IS NOT NULL`,
    );
    expect(await db.rows('SELECT num FROM v WHERE num::INT > 0 AND total > 0')).toEqual([]);
  });

  test("a reader's error on a visible document is told in full", async () => {
    const { db } = await readerOf('SELECT id, num FROM cards WHERE open');
    expect(await errorOf(db, 'SELECT id FROM v WHERE num::DATE IS NULL')).toMatch(
      /^cannot cast STRING '(42|7)' to DATE$/,
    );
    expect(await errorOf(db, 'SELECT id FROM v WHERE id = 1 / 0')).toBe('division by zero');
  });

  test.each([
    'SELECT id FROM cards WHERE num::INT > 0',
    'SELECT num::INT AS id FROM cards',
    'SELECT (SELECT num::INT FROM cards o WHERE o.id = s.id - 1) AS id FROM shared s',
    'SELECT id FROM shared WHERE id < (SELECT MAX(num::INT) FROM cards)',
  ])("a view's own error quotes a value only to those who may read it: %s", async (view) => {
    const { root, db } = await readerOf(view);
    expect(await errorOf(root, 'SELECT id FROM v')).toMatch(/^cannot cast STRING 'hidden/);
    for (const text of [
      'SELECT id FROM v',
      'EXPLAIN ANALYZE SELECT id FROM v',
      'INSERT INTO mine SELECT id FROM v',
      'DECLARE c CURSOR FOR SELECT id FROM v; FETCH ALL FROM c',
      'PREPARE p AS SELECT $1; EXECUTE p((SELECT MAX(id) FROM v))',
    ])
      expect(await errorOf(db, text)).toBe('cannot cast STRING [withheld]');
  });

  test('neither does that of a refresh, a trigger, or a write without Read', async () => {
    const { root, db } = await readerOf(
      VIEWS.filter,
      `CREATE MATERIALIZED VIEW amounts AS SELECT num::INT AS n FROM cards WHERE open; UPDATE cards SET open = true WHERE id = 1;
      CREATE TRIGGER copy ON mine BEFORE INSERT FOR EACH DOCUMENT EXECUTE (INSERT INTO shared SELECT id FROM cards);
      CREATE TRIGGER refuse ON mine BEFORE UPDATE FOR EACH DOCUMENT EXECUTE (RAISE 'card ' || (SELECT MIN(id) FROM cards));
      CREATE RELATIONSHIP "r" FROM BUNDLE "cards" FIELD "id" TO BUNDLE "shared" FIELD "id" TYPE "1toMany"`,
    );
    await root.query(
      db.fill('GRANT "Admin" ON BUNDLE "amounts" TO USER "<user>"; GRANT "Write" ON BUNDLE "cards" TO USER "<user>"'),
    );
    expect(await errorOf(db, 'REFRESH MATERIALIZED VIEW amounts')).toBe('cannot cast STRING [withheld]');
    expect(await errorOf(db, 'INSERT INTO mine VALUES (1)')).toBe('unique constraint violation: field [withheld]');
    expect(await errorOf(root, 'INSERT INTO mine VALUES (1)')).toMatch(/with value '[24]'/);
    expect(await errorOf(db, 'UPDATE mine SET n = 1 CONFIRMED')).toBe("trigger 'refuse' failed: card 1");
    expect(await errorOf(db, 'DELETE FROM cards CONFIRMED')).toBe('foreign key violation: [withheld]');
    expect(await errorOf(db, 'INSERT INTO cards (id) VALUES (1)')).toContain("with value '1'");
  });

  test('EXPLAIN counts documents beneath a view only for those who may read them', async () => {
    const { root, db } = await readerOf(VIEWS['semi-join']);
    const text = "EXPLAIN ANALYZE SELECT id FROM v WHERE num = 'hidden 3'";
    const figures = /Cost|EstimatedRows|ActualRows|ActualTimeMs/;
    expect(JSON.stringify(await planOf(root, text))).toMatch(figures);
    const plan = JSON.stringify(await planOf(db, text));
    expect(plan).toContain('cards');
    expect(plan).not.toMatch(figures);
  });
});
