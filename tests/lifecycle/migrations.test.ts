import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { client, clientInNewDatabase } from '../support/clients.fixture.ts';
import { MODES } from '../support/cluster.fixture.ts';
import { scratchDirectory, syndrdb } from '../support/command.fixture.ts';
import { contentsOf } from '../support/contents.fixture.ts';
import { spawnServer, startServer } from '../support/server.fixture.ts';
import { ADD_FIELD, applied, bundle, link, open, ROLLBACK, rollbackReport, trigger } from './rollbacks.fixture.ts';

/** So that a slow machine gives no performance warning. */
const PATIENT = { migrationPerformanceThreshold: 600 };

const SETUP = `
  CREATE BUNDLE "a" WITH FIELDS ({"k", INT, true, true}, {"x", INT, false, false, 7}, {"y", STRING, false, false}, {"z", INT, false, false, 1});
  CREATE BUNDLE "b" WITH FIELDS ({"k", INT, true, true}, {"x", INT, false, false}, {"y", STRING, false, false});
  CREATE BUNDLE "c" WITH FIELDS ({"k", INT, true, true}, {"x", FLOAT, false, false, 0.5}, {"y", DATETIME, false, false, F:NOW()});
  CREATE UNIQUE INDEX "i" ON c (x DESC, k) INCLUDE (y); CREATE INDEX "j" ON a (LOWER(y)) WHERE x > 0;
  CREATE TRIGGER t ON c BEFORE INSERT FOR EACH DOCUMENT EXECUTE (SET NEW x = 2); DISABLE TRIGGER t ON c;
  CREATE RELATIONSHIP "r" FROM BUNDLE "a" FIELD "k" TO BUNDLE "b" FIELD "x" TYPE "1toMany";
  CREATE VIEW v AS SELECT k FROM b WHERE k > 1;
  INSERT INTO a VALUES (1, 1, '01', NULL), (2, NULL, 'Two', NULL); INSERT INTO b VALUES (1, 1, '5'), (2, 2, NULL)`;

const CHOICES = {
  bundle: ['a', 'b', 'c', 'd'],
  field: ['k', 'x', 'y', 'z', 'w'],
  type: ['INT', 'INT', 'STRING', 'FLOAT'],
  flags: ['false, false', 'false, true', 'true, false, 3', 'false, false, 4'],
  index: ['i', 'j'],
  n: ['3', '4', '5'],
};
const FORMS = [
  'CREATE BUNDLE "<bundle>" WITH FIELDS ({"k", INT, true, true}, {"x", <type>, <flags>})',
  'DROP BUNDLE "<bundle>" WITH FORCE',
  'UPDATE BUNDLE "<bundle>" RENAME TO "<bundle>"',
  'UPDATE BUNDLE "<bundle>" ADD FIELD {"<field>", <type>, <flags>}',
  'UPDATE BUNDLE "<bundle>" REMOVE FIELD "<field>"',
  'UPDATE BUNDLE "<bundle>" SET ({MODIFY "<field>" = "<field>", <type>, <flags>})',
  'UPDATE BUNDLE "<bundle>" SET ({MODIFY "y" = <type>, <flags>})',
  'UPDATE BUNDLE "a" SET ({MODIFY "x" = "w", INT, false, false}, {MODIFY "z" = "x", INT, false, false}, {MODIFY "w" = "z", INT, false, false})',
  'UPDATE BUNDLE "b" ADD RELATIONSHIP ("0toMany", "<bundle>", "k", "b", "<field>")',
  'DROP RELATIONSHIP "r"',
  'CREATE INDEX "<index>" ON <bundle> (<field>)',
  'DROP INDEX "<index>"',
  'CREATE MATERIALIZED VIEW m AS SELECT k FROM <bundle>',
  'DROP VIEW v',
  'CREATE TRIGGER u ON <bundle> AFTER INSERT, DELETE FOR EACH STATEMENT EXECUTE (INSERT INTO <bundle> (k) VALUES (9))',
  'ENABLE TRIGGER t ON c',
  'DROP TRIGGER t ON c',
  'INSERT INTO <bundle> (k) VALUES (<n>)',
  'INSERT INTO <bundle> (k, x) VALUES (<n>, <n>)',
  'UPDATE <bundle> SET <field> = <n> WHERE k >= 2',
  'DELETE FROM <bundle> WHERE k = <n>',
];
const anyCommand = fc
  .tuple(fc.constantFrom(...FORMS), fc.array(fc.nat(), { minLength: 5, maxLength: 5 }))
  .map(([form, [...picks]]) =>
    form.replace(/<(\w+)>/g, (_, kind) => CHOICES[kind][picks.pop() % CHOICES[kind].length]),
  );

const answer = async (db, text) => (await db.query(text)).result;
const statuses = async (db) => (await answer(db, 'SHOW MIGRATIONS')).migrations.map(({ Status }) => Status);

describe.each(MODES)('$mode', ({ mode, start }) => {
  let server;
  beforeAll(async () => {
    server = await start(PATIENT);
  });
  afterAll(() => server.dispose());

  test('applying and rolling back random reversible migrations returns the same schema and data', async () => {
    const db = await clientInNewDatabase(server, SETUP);
    const original = await contentsOf(db, 'UpdatedAt');
    const numRuns = mode === 'cluster' ? 6 : 60;
    let appliedCount = 0;
    for (const series of fc.sample(
      fc.array(fc.array(anyCommand, { minLength: 8, maxLength: 14 }), { minLength: 2, maxLength: 2 }),
      { seed: 1776, numRuns },
    )) {
      const stages = [original];
      for (const candidates of series) {
        const commands = [];
        for (const command of candidates)
          await db
            .query(`BEGIN; ${[...commands, command].join('; ')}`)
            .then(
              () => commands.push(command),
              () => {},
            )
            .finally(() => db.query('ROLLBACK'));
        if (commands.length === 0) continue;
        const version = stages.length;
        await db.query(`START MIGRATION ${commands.join('; ')}; COMMIT`);
        const { report } = await answer(db, `VALIDATE MIGRATION WITH VERSION ${version}`);
        expect(report.canApplyWithForce, commands.join('; ')).toBe(true);
        await db.query(`${report.canApply ? 'APPLY' : 'DROP'} MIGRATION WITH VERSION ${version}`);
        if (report.canApply) stages.push({ ...(await contentsOf(db, 'UpdatedAt')) });
      }
      for (let version = stages.length - 1; version > 0; version--) {
        await db.query(`APPLY ROLLBACK TO VERSION ${version - 1}; DROP MIGRATION WITH VERSION ${version}`);
        expect(await contentsOf(db, 'UpdatedAt'), series.join('\n')).toEqual(stages[version - 1]);
        appliedCount++;
      }
    }
    expect(appliedCount).toBeGreaterThan(numRuns / 2);
  }, 300_000);

  test('of two clients that apply one version, one wins, under steady writes', async () => {
    const db = await clientInNewDatabase(server, SETUP);
    const [other, writer] = await Promise.all([0, 1].map(() => client(server, { database: db.database })));
    await db.query('START MIGRATION CREATE UNIQUE INDEX u ON b (k, y); INSERT INTO a (k) VALUES (50); COMMIT');
    let isDone = false;
    const writing = (async () => {
      for (let k = 100; !isDone; k++) await writer.query('INSERT INTO b (k) VALUES ($1)', [k]);
    })();
    const outcomes = await Promise.allSettled([db, other].map((one) => one.query('APPLY MIGRATION WITH VERSION 1')));
    isDone = true;
    await writing;
    expect(outcomes.map(({ reason }) => reason?.message).sort()).toEqual([
      'migration not in PENDING state: version 1 is APPLIED',
      undefined,
    ]);
  });

  test('a rollback says what it would lose, and one that fails changes nothing', async () => {
    const db = await clientInNewDatabase(server, SETUP);
    await db.query(`
      START MIGRATION CREATE BUNDLE "d" WITH FIELDS ({"k", INT, true, true}); UPDATE BUNDLE "b" ADD FIELD {"w", INT, false, false}; COMMIT;
      START MIGRATION INSERT INTO a (k) VALUES (3); CREATE INDEX n ON b (w); COMMIT;
      APPLY MIGRATION WITH VERSION 1; APPLY MIGRATION WITH VERSION 2;
      INSERT INTO d VALUES (1), (2), (3); UPDATE b SET w = 1 WHERE k = 1`);
    expect((await answer(db, 'VALIDATE ROLLBACK TO VERSION 0')).report.dataImpact).toEqual({
      bundlesDropped: ['d'],
      fieldsRemoved: ['b.w'],
      relationshipsRemoved: [],
      indexesDropped: ['b.n'],
      documentsDeleted: 4,
      estimatedDataLoss:
        "1 document(s) of bundle 'a'; the values of 'b.w' in 1 document(s); bundle 'd' with its 3 document(s)",
    });
    await db.query('CREATE VIEW pin AS SELECT k FROM d');
    const before = await contentsOf(db);
    expect((await answer(db, 'VALIDATE ROLLBACK TO VERSION 0')).report.errors).toEqual([
      expect.stringContaining("view 'pin' uses it"),
    ]);
    await expect(db.query('APPLY ROLLBACK TO VERSION 0')).rejects.toThrow('rollback failed: DOWN command failed');
    expect([await contentsOf(db), await statuses(db)]).toEqual([before, ['APPLIED', 'APPLIED']]);
  });

  test.each([[[0]], [[2, 1, 0]]])('what a later rollback makes again counts as the same: to %j', async (targets) => {
    const db = await open(server);
    const before = await contentsOf(db);
    await db.query(`${applied(`${bundle('n')}; ${ADD_FIELD}`)}; ${applied('UPDATE BUNDLE "a" RENAME TO "c"', 2)};
    ${applied('DROP BUNDLE n; UPDATE BUNDLE "c" REMOVE FIELD "w"', 3)}`);
    expect((await rollbackReport(db)).errors).toEqual([]);
    for (const target of targets) await db.query(`APPLY ROLLBACK TO VERSION ${target}`);
    expect(await contentsOf(db)).toEqual(before);
  });

  test('triggers and fields get their order back, also in a backup', async () => {
    const db = await open(server, trigger('t1', 1), trigger('t2', 2), 'INSERT INTO b (x) VALUES (0)');
    await db.query(`${applied('DROP TRIGGER t1 ON a; UPDATE BUNDLE "b" REMOVE FIELD "k"')}; ${ROLLBACK};
    INSERT INTO a (k) VALUES (1); INSERT INTO b VALUES (1, 2);
    BACKUP DATABASE "${db.database}" TO "b"; RESTORE DATABASE FROM "b" AS "copy"`);
    expect(await db.rows('SELECT x FROM a')).toEqual([{ x: 2 }]);
    expect(await db.rows('SELECT k, x FROM b ORDER BY x')).toEqual([
      { k: null, x: 0 },
      { k: 1, x: 2 },
    ]);
    expect(await contentsOf(await client(server, { database: 'copy' }))).toEqual(await contentsOf(db));
  });

  test.each([
    ['a child linked later', link('a', 'b'), 'UPDATE b SET x = 1 WHERE true'],
    ['a ring', `${link('a', 'b')}; ${link('b', 'a')}`, 'UPDATE b SET x = 1 WHERE true; UPDATE a SET x = 2 WHERE true'],
    ['a rule that it dropped', link('a', 'b'), 'DROP RELATIONSHIP "ab"; UPDATE b SET x = 9 WHERE true'],
  ])('seeded documents are removed in spite of %s', async (_, setup, commands) => {
    const db = await open(server, setup);
    const before = await contentsOf(db);
    await db.query(
      `${applied(`INSERT INTO b (k) VALUES (2); INSERT INTO a (k) VALUES (1); ${commands}`)}; ${ROLLBACK}`,
    );
    expect(await contentsOf(db)).toEqual(before);
  });

  test('`syndrdb migrate` applies a folder once, also from two processes, and refuses an edit', async () => {
    const db = await clientInNewDatabase(server);
    const directory = scratchDirectory();
    const run = (...flags) =>
      syndrdb(['migrate', directory, `syndrdb://127.0.0.1:${server.port}:${db.database}`, ...flags]);
    const write = (name, text) => writeFileSync(join(directory, name), text);
    const first = '-- Users.\nCREATE BUNDLE "users" WITH FIELDS (\n  {"name", STRING, true, true});\n';
    write('1_users.syndrql', first);
    write(
      '010_seed.syndrql',
      `START MIGRATION INSERT INTO users VALUES ('Åse'); DOWN DELETE FROM users CONFIRMED; COMMIT;`,
    );
    write('README.md', 'not a migration');
    const both = await Promise.all([run(), run()]);
    expect(both.map(({ code, err }) => [code, err])).toEqual([
      [0, ''],
      [0, ''],
    ]);
    expect(both.flatMap(({ out }) => out.match(/^Applied .*/gm) ?? []).sort()).toEqual([
      'Applied 010_seed.syndrql',
      'Applied 1_users.syndrql',
    ]);
    write('1_users.syndrql', Buffer.from(`\ufeff${first.replaceAll('\n', '\r\n')}`, 'utf16le'));
    expect(await run()).toMatchObject({ code: 0, out: `Database '${db.database}' is up to date, at version 10\n` });

    write('11_drop.syndrql', 'DROP INDEX none;\nDROP BUNDEL users');
    expect((await run()).err).toContain('11_drop.syndrql:2:6: syntax error');
    write('11_drop.syndrql', 'DROP BUNDLE users');
    expect((await run()).err).toContain('11_drop.syndrql: validation failed');
    write('11_drop.syndrql', 'DROP BUNDLE users WITH FORCE');
    expect((await run()).err).toMatch(/not reversible.*--force/);
    write('1_users.syndrql', first.replace('true}', 'false}'));
    expect(await run('--force')).toMatchObject({
      code: 1,
      err: expect.stringContaining('1_users.syndrql was edited after it was applied'),
    });
    expect(await db.rows('SELECT name FROM users')).toEqual([{ name: 'Åse' }]);
    write('1_users.syndrql', first);
    expect((await run('--force')).out).toContain('Applied 11_drop.syndrql');
  });

  test('`syndrdb migrate` takes back what it could not apply, and drops nothing else in silence', async () => {
    const db = await clientInNewDatabase(server);
    const directory = scratchDirectory();
    const run = () => syndrdb(['migrate', directory, `syndrdb://127.0.0.1:${server.port}:${db.database}`]);
    const write = (name, text) => writeFileSync(join(directory, name), text);

    write('1_a.sql', 'DROP BUNDLE none');
    expect((await run()).err).toContain('1_a.sql: validation failed');
    rmSync(join(directory, '1_a.sql'));
    write('2_b.sql', bundle('b'));
    expect(await run()).toMatchObject({ code: 0, err: '' });

    await db.query(`START MIGRATION ${bundle('theirs')}; COMMIT`);
    write('3_c.sql', bundle('c'));
    expect(await run()).toMatchObject({
      code: 1,
      err: expect.stringContaining('a different migration PENDING as version 3'),
    });
    rmSync(join(directory, '3_c.sql'));
    write('4_d.sql', bundle('d'));
    expect((await run()).err).toContain('DROP MIGRATION WITH VERSION 3');

    await db.query('APPLY MIGRATION WITH VERSION 3');
    expect(await run()).toMatchObject({
      code: 0,
      err: 'Warning: version 3 is applied, but has no file in the folder\n',
    });
    await db.query('APPLY ROLLBACK TO VERSION 3');
    write('4_d.sql', bundle('e'));
    expect((await run()).out).toContain('Replacing version 4, which was ROLLED_BACK, with 4_d.sql\nApplied 4_d.sql');
  });
});

test('the settings give warnings, and a time limit', async () => {
  const server = await startServer({
    maxMigrationCommands: 1,
    migrationPerformanceThreshold: 0,
    requireExplicitDownCommands: true,
    migrationTimeoutSeconds: 1,
  });
  onTestFinished(() => server.dispose());
  const db = await clientInNewDatabase(
    server,
    `${SETUP}; INSERT INTO c (k) VALUES ${Array.from({ length: 999 }, (_, k) => `(${k})`)}`,
  );
  await db.query('START MIGRATION DROP VIEW v; DROP INDEX j; COMMIT');
  await expect(db.query('APPLY MIGRATION WITH VERSION 1')).rejects.toThrow(
    /not reversible: .*requireExplicitDownCommands.*performance warning: .*maxMigrationCommands.*migrationPerformanceThreshold/,
  );
  await db.query('APPLY MIGRATION WITH VERSION 1 FORCE');
  await expect(db.query('APPLY ROLLBACK TO VERSION 0')).rejects.toThrow('version 1 is missing DOWN commands');
  await db.query(
    'START MIGRATION DELETE FROM b WHERE k = (SELECT COUNT(*) FROM c, c d, c e, c f WHERE c.k + d.k + e.k + f.k < 0); COMMIT',
  );
  await expect(db.query('APPLY MIGRATION WITH VERSION 2')).rejects.toThrow('migrationTimeoutSeconds = 1');
  expect(await statuses(db)).toEqual(['APPLIED', 'PENDING']);
});

test('killed at any moment, a database is at the old version or the new', async () => {
  const server = await spawnServer(PATIENT);
  onTestFinished(() => server.dispose());
  let db = await client(server);
  await db.query(`${SETUP}; INSERT INTO c (k) VALUES ${Array.from({ length: 3000 }, (_, k) => `(${k})`)};
    START MIGRATION UPDATE BUNDLE "c" ADD FIELD {"w", INT, false, false}; UPDATE c SET w = k CONFIRMED; INSERT INTO a (k) VALUES (3); COMMIT`);
  for (const completedCount of [1, 2, 3, 4]) {
    const flipper = await client(server);
    const flips = Array.from({ length: 20 }, (_, n) =>
      flipper.query(n % 2 ? 'APPLY ROLLBACK TO VERSION 0' : 'APPLY MIGRATION WITH VERSION 1').catch(() => {}),
    );
    await flips[completedCount];
    for (let turn = 0; turn < 3 * completedCount; turn++) await db.query('PING');
    await server.kill();
    db = await client(await server.restart());
    const isNew = (await statuses(db))[0] === 'APPLIED';
    const [[last], count] = [
      await db.rows('SELECT * FROM c WHERE k = 2999'),
      await answer(db, 'SELECT COUNT(*) FROM a'),
    ];
    expect([last.w, count.Count]).toEqual(isNew ? [2999, 3] : [undefined, 2]);
  }
});
