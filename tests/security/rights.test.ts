/** Every kind of statement, as every kind of user; and the indirect ways to a bundle. */
import { STATEMENT_KINDS } from '@syndrdb/query-planner';
import { parseCommand } from '@syndrdb/syndrql';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { client, clientInNewDatabase, newUser, uniqueName } from '../support/clients.fixture.ts';
import { MODES } from '../support/cluster.fixture.ts';
import { AUTH } from '../support/server.fixture.ts';

const SETUP = `
  CREATE BUNDLE "open" WITH FIELDS ({"n", INT, true, true}, {"m", INT, false, false});
  CREATE BUNDLE "secret" WITH FIELDS ({"n", INT, true, true}, {"salary", INT, false, false});
  INSERT INTO open VALUES (1, 1); INSERT INTO secret VALUES (1, 100), (2, 200)`;

/** A letter for each kind of user, and how one is made. */
const USERS = {
  n: '',
  r: 'GRANT "Read" ON BUNDLE "open" TO USER "<user>"',
  w: 'GRANT "Write" ON BUNDLE "open" TO USER "<user>"',
  x: 'GRANT ROLE "Data-Reader" TO USER "<user>"; GRANT ROLE "Data-Writer" TO USER "<user>"',
  b: 'GRANT "Admin" ON BUNDLE "open" TO USER "<user>"',
  o: 'GRANT "Admin" ON DATABASE "primary" TO USER "<user>"',
  d: 'GRANT "Admin" ON DATABASE "<database>" TO USER "<user>"',
  s: 'GRANT ROLE "Dbo" TO USER "<user>"',
};
const ALL = Object.keys(USERS).join('');

/** Each command, and who is not refused it. What is allowed may still fail for another reason. */
const COMMANDS = Object.entries({
  [ALL]: `BEGIN; COMMIT; ROLLBACK; SAVEPOINT s; ROLLBACK TO s; RELEASE s; SET TRANSACTION ISOLATION LEVEL SERIALIZABLE;
    CLOSE ALL; DEALLOCATE ALL; USE "<database>"; PING; STOP MONITOR; CANCEL SESSION none; INVALIDATE SESSION none;
    SHOW DATABASES; SHOW BUNDLES; SHOW BUNDLE open; SHOW INDEXES; SHOW TRIGGERS; SHOW VIEWS; DESCRIBE VIEW v; SHOW CURSORS;
    SHOW PREPARED STATEMENTS; SHOW TRANSACTION ISOLATION LEVEL; SHOW USERS; SHOW ROLES; SHOW SESSIONS; SHOW SESSION none;
    SHOW GRANTS; SHOW GRANTS FOR USER "<user>"; PING & MONITOR SESSIONS; UPDATE USER "<user>" SET PASSWORD = "new"`,
  rwxbods: `SELECT 1; VALUES (1); EXPLAIN SELECT 1; DECLARE e CURSOR FOR SELECT 1; PREPARE e AS SELECT 1;
    WITH unread AS (SELECT n FROM open) SELECT 1`,
  rxbds: `SELECT * FROM open; EXPLAIN SELECT n FROM open; DECLARE c CURSOR FOR SELECT n FROM open & FETCH ALL FROM c;
    PREPARE q AS SELECT n FROM open & EXECUTE q`,
  wxbds: `INSERT INTO open VALUES (5, 5); UPDATE open SET m = 2 CONFIRMED; DELETE FROM open CONFIRMED;
    INSERT INTO open VALUES (1, 1) ON CONFLICT (n) DO NOTHING; EXPLAIN DELETE FROM open CONFIRMED`,
  xbds: `UPDATE open SET m = 2 WHERE n = 1; UPDATE open SET m = n CONFIRMED; DELETE FROM open WHERE 1 = 1;
    UPDATE open SET m = (SELECT n) CONFIRMED; INSERT INTO open VALUES (6, 6) RETURNING n;
    INSERT INTO open VALUES (1, 1) ON CONFLICT (n) DO UPDATE SET m = 3`,
  xds: `SELECT * FROM open WHERE n IN (SELECT n FROM secret); INSERT INTO open (n) SELECT n + 10 FROM secret;
    WITH s AS (SELECT salary FROM secret) SELECT * FROM s; SELECT salery FROM secret; EXPLAIN ANALYZE SELECT * FROM secret;
    SELECT n FROM open UNION SELECT n FROM secret; INSERT INTO open VALUES ((SELECT MAX(salary) FROM secret), 0)`,
  bds: `ANALYZE BUNDLE open; UPDATE BUNDLE "open" ADD FIELD {"k", INT, false, false}; CREATE INDEX i ON open (m);
    DROP INDEX i ON BUNDLE open; CREATE TRIGGER t ON open BEFORE DELETE FOR EACH DOCUMENT EXECUTE (RAISE 'no');
    DISABLE TRIGGER t ON open; DROP TRIGGER t ON open; GRANT "Read" ON BUNDLE open TO USER root; DROP BUNDLE open`,
  ds: `CREATE BUNDLE "b" WITH FIELDS ({"n", INT, true, true}); CREATE MATERIALIZED VIEW v AS SELECT 1 AS one;
    REFRESH MATERIALIZED VIEW v; DROP MATERIALIZED VIEW v; DROP BUNDLE secret; DROP INDEX i; ANALYZE; DROP RELATIONSHIP r;
    CREATE RELATIONSHIP "r" FROM BUNDLE "secret" FIELD "n" TO BUNDLE "open" FIELD "m" TYPE "ManyToMany";
    UPDATE BUNDLE "open" ADD RELATIONSHIP ("ManyToMany", "secret", "n", "open", "m");
    CREATE TRIGGER t ON open AFTER INSERT FOR EACH DOCUMENT EXECUTE (DELETE FROM secret CONFIRMED);
    START MIGRATION DROP INDEX i COMMIT; SHOW MIGRATIONS; VALIDATE MIGRATION WITH VERSION 1; APPLY MIGRATION WITH VERSION 1;
    DROP MIGRATION WITH VERSION 1; VALIDATE ROLLBACK TO VERSION 0; APPLY ROLLBACK TO VERSION 0;
    LOCK DATABASE "<database>"; UNLOCK DATABASE "<database>";
    GRANT "Read" ON DATABASE "<database>" TO USER root; DROP DATABASE "<database>"`,
  s: `CREATE DATABASE "primary"; RENAME DATABASE "<database>" TO "primary"; CHECKPOINT; VACUUM; DRAIN NODE none; SHOW CLUSTER;
    BACKUP DATABASE "<database>" TO "b"; RESTORE DATABASE FROM "none" AS "copy"; SHOW BACKUPS; CREATE RESTORE POINT p;
    SHOW RESTORE POINTS; DROP RESTORE POINT p;
    SHOW SETTINGS; SHOW SERVER STATS; SHOW CACHE STATS; SHOW GRANTS FOR USER root; CREATE USER root PASSWORD "p";
    UPDATE USER "none" SET PASSWORD = "p"; UNLOCK USER root; DROP USER none; CREATE ROLE "Dbo"; DROP ROLE none;
    UPDATE ROLE "none" SET DESCRIPTION = ""; GRANT "Admin" TO USER "<user>"; GRANT ROLE "Dbo" TO USER "<user>"; DROP DATABASE none`,
}).flatMap(([allowed, list]) =>
  list.split(';').map((text) => ({ allowed, text: text.trim().replaceAll(' & ', '; ') })),
);

test('the table has every kind of statement', () => {
  const kinds = COMMANDS.flatMap(({ text }) => parseCommand(text)).map(({ kind, subject }) =>
    subject ? `${kind} ${subject}` : kind,
  );
  expect([...new Set(kinds)].sort()).toEqual(STATEMENT_KINDS.toSorted());
});

describe.each(MODES)('$mode', ({ start }) => {
  let server;
  beforeAll(async () => {
    server = await start(AUTH);
  });
  afterAll(() => server.dispose());

  test.each(Object.entries(USERS))('user %s: %s', async (letter, grants) => {
    const root = await clientInNewDatabase(server, SETUP);
    // So that the commands which would drop these bundles fail, even where they are allowed.
    await root.query('CREATE VIEW pinned AS SELECT n FROM open UNION SELECT n FROM secret');
    const db = await newUser(server, root, grants);
    const wrong = [];
    for (const { allowed, text } of COMMANDS) {
      const code = await db.query(db.fill(text)).then(
        () => 'done',
        (error) => error.code,
      );
      if ((code === 'ERR_PERMISSION_DENIED') === allowed.includes(letter) || /INTERNAL|SYNTAX/.test(code))
        wrong.push(`${text}: ${code}`);
    }
    expect(wrong).toEqual([]);
  });

  test('a revoked right ends cached plans, prepared statements, cursors and transactions', async () => {
    const root = await clientInNewDatabase(server, SETUP);
    const db = await newUser(server, root, 'GRANT "Read" ON BUNDLE "secret" TO USER "<user>"');
    const other = await client(server, { user: db.user, password: 'secret', database: root.database });
    const text = 'SELECT salary FROM secret';
    await db.query(`${text}; PREPARE q AS ${text}; EXECUTE q; DECLARE c CURSOR FOR ${text}; FETCH 1 FROM c`);
    await other.query(`BEGIN; ${text}`);
    await root.query(db.fill('REVOKE "Read" ON BUNDLE "secret" FROM USER "<user>"'));
    const denial = `permission denied: user '${db.user}' does not have permission to read bundle 'secret'`;
    for (const again of [text, 'EXECUTE q', 'FETCH 1 FROM c']) await expect(db.query(again)).rejects.toThrow(denial);
    await expect(other.query(text)).rejects.toThrow(denial);
  });

  test("views and triggers have their creator's rights, for as long as the creator does", async () => {
    const root = await clientInNewDatabase(server, SETUP);
    const creator = await newUser(server, root, USERS.d);
    await creator.query(`CREATE VIEW payroll AS SELECT SUM(salary) AS total FROM secret;
      CREATE TRIGGER raise ON open BEFORE INSERT FOR EACH DOCUMENT EXECUTE (UPDATE secret SET salary = salary + NEW.m WHERE n = 1)`);
    const db = await newUser(server, root, `${USERS.w}; GRANT "Read" ON BUNDLE "payroll" TO USER "<user>"`);
    expect(await db.rows('INSERT INTO open VALUES (2, 5); SELECT * FROM payroll')).toEqual([{ total: 305 }]);
    await root.query(creator.fill('REVOKE "Admin" ON DATABASE "<database>" FROM USER "<user>"'));
    for (const text of ['INSERT INTO open VALUES (3, 5)', 'SELECT * FROM payroll'])
      await expect(db.query(text)).rejects.toThrow(`permission denied: user '${creator.user}'`);
  });

  const PAYROLL = 'CREATE VIEW payroll AS SELECT salary FROM secret';
  const WIPE = 'CREATE TRIGGER wipe ON open BEFORE INSERT FOR EACH DOCUMENT EXECUTE (DELETE FROM secret CONFIRMED)';
  const DROPS = 'DROP VIEW payroll; DROP TRIGGER wipe ON open';
  const migrated = (commands) => `START MIGRATION ${commands}; COMMIT; APPLY MIGRATION WITH VERSION 1 FORCE`;
  const creatorsIn = async (db) =>
    [...(await db.rows('SHOW VIEWS')), ...(await db.rows('SHOW TRIGGERS'))].map(({ CreatedBy }) => CreatedBy);

  test.each([
    ['drops them', DROPS],
    ['makes them again', `${DROPS}; ${PAYROLL}; ${WIPE}`],
    ['drops their bundle', 'DROP VIEW payroll; DROP BUNDLE open'],
    ['renames their bundle', `${DROPS}; UPDATE BUNDLE "open" RENAME TO "shut"`],
    ['has its own DOWN', `${DROPS}; DOWN ${PAYROLL}; ${WIPE}`],
  ])("views and triggers are their creator's again after the rollback of a migration that %s", async (_, commands) => {
    const root = await clientInNewDatabase(server, `${SETUP}; DELETE FROM open CONFIRMED`);
    const creator = await newUser(server, root, USERS.d);
    await creator.query(`${PAYROLL}; ${WIPE}`);
    await root.query(`${migrated(commands)}; DROP USER "${creator.user}"; APPLY ROLLBACK TO VERSION 0`);
    for (const text of ['INSERT INTO open VALUES (3, 5)', 'SELECT * FROM payroll'])
      await expect(root.query(text)).rejects.toThrow(`permission denied: user '${creator.user}'`);
  });

  test('a backup keeps the creators that a rollback gives back, and other text is never given to them', async () => {
    const root = await clientInNewDatabase(server, SETUP);
    const creator = await newUser(server, root, USERS.d);
    await creator.query(`${PAYROLL}; ${WIPE}`);
    const copy = uniqueName('r');
    await root.query(`${migrated(`${DROPS}; DOWN ${PAYROLL} WHERE n = 1; ${WIPE}`)};
      BACKUP DATABASE "${root.database}" TO "${copy}"; RESTORE DATABASE FROM "${copy}" AS "${copy}";
      UNLOCK DATABASE "${copy}"; USE "${copy}"; APPLY ROLLBACK TO VERSION 0`);
    expect(await creatorsIn(root)).toEqual(['root', creator.user]);
  });

  test('DROP USER names the views and triggers that stop, and their errors say why', async () => {
    const root = await clientInNewDatabase(server, SETUP);
    const creator = await newUser(server, root, USERS.d);
    await creator.query(`${PAYROLL}; ${WIPE}`);
    expect(JSON.stringify(await root.query(`DROP USER "${creator.user}"`))).toContain(
      `view 'payroll' in '${root.database}', trigger 'wipe' on 'open' in '${root.database}'`,
    );
    for (const text of ['INSERT INTO open VALUES (3, 5)', 'SELECT * FROM payroll'])
      await expect(root.query(text)).rejects.toThrow(
        `'${creator.user}' created this view or trigger, and no longer exists`,
      );
  });

  test("a dropped user's session has no hold on a new user of the same name", async () => {
    const root = await clientInNewDatabase(server);
    const old = await newUser(server, root, '');
    await root.query(old.fill(`DROP USER "<user>"; CREATE USER "<user>" PASSWORD "other"; ${USERS.x}`));
    const [{ session_id }, ...others] = await (await client(server, { user: old.user, password: 'other' })).rows(
      'SHOW SESSIONS',
    );
    expect(others).toEqual([]);
    for (const text of ['UPDATE USER "<user>" SET PASSWORD = "stolen"', 'SHOW GRANTS FOR USER "<user>"'])
      await expect(old.query(old.fill(text))).rejects.toThrow(`permission denied: user '${old.user}' was dropped`);
    for (const subject of ['USERS', 'ROLES', 'GRANTS']) expect(await old.rows(`SHOW ${subject}`)).toEqual([]);
    for (const verb of ['SHOW', 'CANCEL', 'INVALIDATE'])
      await expect(old.query(`${verb} SESSION "${session_id}"`)).rejects.toThrow('not found');
  });

  test('SHOW and hints tell only of what the user may see', async () => {
    const root = await clientInNewDatabase(
      server,
      `${SETUP}; CREATE VIEW secrets AS SELECT n FROM secret;
      CREATE RELATIONSHIP "secretly" FROM BUNDLE "secret" FIELD "n" TO BUNDLE "open" FIELD "m" TYPE "1toMany";
      CREATE TRIGGER t ON open AFTER INSERT FOR EACH DOCUMENT EXECUTE (SELECT n FROM secret)`,
    );
    const db = await newUser(server, root, USERS.r);
    const lists = ['BUNDLES', 'BUNDLE open', 'INDEXES', 'VIEWS', 'TRIGGERS'].map((subject) =>
      db.rows(`SHOW ${subject}`),
    );
    expect(JSON.stringify(await Promise.all(lists))).not.toContain('secret');
    expect(await db.rows('SHOW DATABASES')).toEqual([root.database]);
    expect(await db.rows('SHOW USERS')).toMatchObject([{ Name: db.user }]);
    expect(await db.rows('SHOW SESSIONS')).toMatchObject([{ username: db.user }]);
    expect(await db.rows('SHOW GRANTS')).toEqual([
      { User: db.user, Role: null, Permission: 'Read', Database: root.database, Bundle: 'open' },
    ]);
    for (const text of [
      'SELECT * FROM secrat',
      'SHOW BUNDLE secrat',
      'USE "primery"',
      'SELECT * FROM open WITH RELATIONSHIP secratly',
    ])
      await expect(db.query(text)).rejects.toMatchObject({ code: 'ERR_NOT_FOUND', hint: undefined });
    await expect(db.query('SELECT * FROM open WITH RELATIONSHIP secretly')).rejects.toThrow('permission denied');
  });

  test('a grant ends with its bundle, and with the last one the right to run a query', async () => {
    const root = await clientInNewDatabase(server, SETUP);
    const db = await newUser(server, root, USERS.r);
    await db.query('PREPARE q AS SELECT $1 AS n; EXECUTE q(1 + 1)');
    await root.query('DROP BUNDLE open FORCE');
    expect(await db.rows('SHOW DATABASES')).toEqual([]);
    for (const text of ['SELECT 1', 'EXECUTE q(1)', 'EXECUTE q(1 / 0)', 'EXPLAIN EXECUTE q(1)'])
      await expect(db.query(text)).rejects.toThrow('does not have permission to run a query');
  });

  test('a grant follows a rename, and passes neither to a new bundle nor to a new user of the same name', async () => {
    const root = await clientInNewDatabase(server, SETUP);
    const db = await newUser(server, root, USERS.r);
    await root.query('UPDATE BUNDLE "open" RENAME TO "opened"; UPDATE BUNDLE "secret" RENAME TO "open"');
    expect(await db.rows('SELECT n FROM opened')).toEqual([{ n: 1 }]);
    await expect(db.query('SELECT n FROM open')).rejects.toThrow('permission denied');
    await root.query(db.fill(`DROP USER "<user>"; CREATE USER "<user>" PASSWORD "other"; ${USERS.s}`));
    await expect(db.query('SELECT n FROM opened')).rejects.toThrow('permission denied');
  });
});
