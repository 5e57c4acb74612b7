/** A commit needs the rights that its changes needed, as they are when it commits. */
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { clientInNewDatabase, newUser } from '../support/clients.fixture.ts';
import { MODES } from '../support/cluster.fixture.ts';
import { AUTH } from '../support/server.fixture.ts';

const SETUP = `
  CREATE BUNDLE "a" WITH FIELDS ({"n", INT, true, true}); CREATE BUNDLE "b" WITH FIELDS ({"n", INT, true, true});
  INSERT INTO a VALUES (1); INSERT INTO b VALUES (2); CREATE VIEW v AS SELECT n FROM b`;
const grant = (permission, bundle) => `GRANT "${permission}" ON BUNDLE "${bundle}" TO USER "<user>"`;
const revoke = (permission, bundle) => `REVOKE "${permission}" ON BUNDLE "${bundle}" FROM USER "<user>"`;
const WRITER = grant('Read-Write', 'a');
const BY_ROLE =
  'CREATE ROLE "r<user>"; GRANT "Write" ON BUNDLE "a" TO ROLE "r<user>"; GRANT ROLE "r<user>" TO USER "<user>"';
const OWNER = 'GRANT "Admin" ON DATABASE "<database>" TO USER "<user>"';
const DISOWN = 'REVOKE "Admin" ON DATABASE "<database>" FROM USER "<user>"';
const INSERT = 'INSERT INTO a VALUES (5)';

/** The user's grants, what the transaction does, and what happens to the rights before it commits. */
const REFUSED = {
  'a revoked grant': [WRITER, INSERT, revoke('Write', 'a')],
  'the Read of a WHERE': [WRITER, 'DELETE FROM a WHERE n = 1', revoke('Read', 'a')],
  'the Read of a source': [`${WRITER}; ${grant('Read', 'v')}`, 'INSERT INTO a SELECT n FROM v', revoke('Read', 'v')],
  'a prepared write': [WRITER, `PREPARE p AS ${INSERT}; EXECUTE p`, revoke('Write', 'a')],
  'an explained write': [WRITER, `EXPLAIN ANALYZE ${INSERT}`, revoke('Write', 'a')],
  'a GraphQL mutation': [WRITER, 'GRAPHQL::mutation { createA(input: {n: 5}) { n } }', revoke('Write', 'a')],
  'a write before a savepoint': [
    WRITER,
    `${INSERT}; SAVEPOINT s; INSERT INTO a VALUES (6); ROLLBACK TO s`,
    revoke('Write', 'a'),
  ],
  'a write after a rollback': [WRITER, `SAVEPOINT s; ${INSERT}; ROLLBACK TO s; ${INSERT}`, revoke('Write', 'a')],
  'a revoked role': [BY_ROLE, INSERT, 'REVOKE ROLE "r<user>" FROM USER "<user>"'],
  'a dropped role': [BY_ROLE, INSERT, 'DROP ROLE "r<user>"'],
  "a role's revoked grant": [BY_ROLE, INSERT, 'REVOKE "Write" ON BUNDLE "a" FROM ROLE "r<user>"'],
  'a dropped user': [WRITER, INSERT, 'DROP USER "<user>"'],
  'a new user of the same name': [WRITER, INSERT, `DROP USER "<user>"; CREATE USER "<user>" PASSWORD "p"; ${WRITER}`],
  'a schema change': [OWNER, 'DROP VIEW v', `${DISOWN}; ${WRITER}`],
  "a server administrator's schema change": [
    'GRANT ROLE "Dbo" TO USER "<user>"',
    'DROP VIEW v',
    'REVOKE ROLE "Dbo" FROM USER "<user>"',
  ],
};

const ALLOWED = {
  'another right is revoked': [`${WRITER}; ${grant('Write', 'b')}`, INSERT, revoke('Write', 'b')],
  'the right is granted again': [WRITER, INSERT, `${revoke('Write', 'a')}; ${grant('Write', 'a')}`],
  'the right comes by another way': [WRITER, INSERT, `${OWNER}; ${revoke('Write', 'a')}`],
  'the password changes': [WRITER, INSERT, 'UPDATE USER "<user>" SET PASSWORD = "other"'],
  'only a query needed the right': [
    `${WRITER}; ${grant('Admin', 'b')}`,
    `SELECT n FROM b; EXPLAIN DELETE FROM b CONFIRMED; ANALYZE BUNDLE b; ${INSERT}`,
    revoke('Admin', 'b'),
  ],
  'the write that needed it was rolled back': [
    `${WRITER}; ${grant('Write', 'b')}`,
    `${INSERT}; SAVEPOINT s; DELETE FROM b CONFIRMED; ROLLBACK TO s`,
    revoke('Write', 'b'),
  ],
};

describe.each(MODES)('$mode', ({ start }) => {
  let server;
  beforeAll(async () => {
    server = await start({ ...AUTH, graphqlEnabled: true });
  });
  afterAll(() => server.dispose());

  async function openTransaction([grants, work, change]) {
    const root = await clientInNewDatabase(server, SETUP);
    const db = await newUser(server, root, grants);
    await db.query('BEGIN');
    await (work.startsWith('GRAPHQL::') ? db.graphql(work.slice('GRAPHQL::'.length)) : db.query(work));
    await root.query(db.fill(change));
    return { root, db };
  }

  const contentsOf = (root) => root.rows('SELECT n FROM a UNION ALL SELECT n FROM v ORDER BY n');

  test.each(Object.entries(REFUSED))('it is refused for %s', async (_, steps) => {
    const { root, db } = await openTransaction(steps);
    await expect(db.query('COMMIT')).rejects.toMatchObject({ code: 'ERR_PERMISSION_DENIED' });
    await db.query('COMMIT');
    expect(await contentsOf(root)).toEqual([{ n: 1 }, { n: 2 }]);
  });

  test.each(Object.entries(ALLOWED))('it goes through when %s', async (_, steps) => {
    const { root, db } = await openTransaction(steps);
    await db.query('COMMIT');
    expect(await contentsOf(root)).toEqual([{ n: 1 }, { n: 2 }, { n: 5 }]);
  });

  test('it goes through with a right that was granted after the snapshot', async () => {
    const { root, db } = await openTransaction([grant('Read', 'a'), 'SELECT n FROM a', grant('Write', 'a')]);
    await db.query(`${INSERT}; COMMIT`);
    expect(await contentsOf(root)).toHaveLength(3);
  });

  test.each([
    ['trigger', 'CREATE TRIGGER t ON a AFTER INSERT FOR EACH DOCUMENT EXECUTE (DELETE FROM b CONFIRMED)', INSERT],
    ['view', 'DROP VIEW v; CREATE VIEW v AS SELECT n FROM b', 'INSERT INTO a SELECT n FROM v'],
  ])("it needs the rights of a %s's creator", async (_, creation, work) => {
    const root = await clientInNewDatabase(server, SETUP);
    const creator = await newUser(server, root, OWNER);
    await creator.query(creation);
    await root.query(`BEGIN; ${work}`);
    await creator.query(creator.fill(DISOWN));
    await expect(root.query('COMMIT')).rejects.toThrow(`permission denied: user '${creator.user}'`);
    expect(await root.rows('SELECT n FROM a UNION ALL SELECT n FROM b')).toEqual([{ n: 1 }, { n: 2 }]);
  });

  test.each([
    ['lone', (n) => `INSERT INTO a VALUES (${n})`],
    ['explicit', (n) => `BEGIN; INSERT INTO a VALUES (${n}); COMMIT`],
  ])('no %s write that races with a REVOKE lands after it', async (_, write) => {
    const root = await clientInNewDatabase(server, SETUP);
    const db = await newUser(server, root, '');
    const count = async () => (await root.rows('SELECT n FROM a')).length;
    for (let round = 1; round <= 10; round++) {
      await root.query(db.fill(WRITER));
      const writes = Array.from({ length: 100 }, (_, position) => db.query(write(1000 * round + position)));
      const settled = Promise.allSettled(writes);
      await root.query(db.fill(revoke('Read-Write', 'a')));
      const countAtRevoke = await count();
      await settled;
      await db.query('ROLLBACK');
      expect(await count()).toBe(countAtRevoke);
    }
  });
});
