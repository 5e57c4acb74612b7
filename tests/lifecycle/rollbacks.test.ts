import { afterAll, beforeAll, expect, test } from 'vitest';
import { client, clientInNewDatabase } from '../support/clients.fixture.ts';
import { contentsOf } from '../support/contents.fixture.ts';
import { startServer } from '../support/server.fixture.ts';

const bundle = (name) => `CREATE BUNDLE "${name}" WITH FIELDS ({"k", INT, false, true}, {"x", INT, false, false})`;
const link = (parent, child) =>
  `CREATE RELATIONSHIP "${parent}${child}" FROM BUNDLE "${parent}" FIELD "k" TO BUNDLE "${child}" FIELD "x" TYPE "1toMany"`;
const trigger = (name, x) => `CREATE TRIGGER ${name} ON a BEFORE INSERT FOR EACH DOCUMENT EXECUTE (SET NEW x = ${x})`;
const applied = (commands, version = 1) =>
  `START MIGRATION ${commands}; COMMIT; APPLY MIGRATION WITH VERSION ${version}`;
const ADD_FIELD = 'UPDATE BUNDLE "a" ADD FIELD {"w", INT, false, false}';
const ROLLBACK = 'APPLY ROLLBACK TO VERSION 0';

let server;
beforeAll(async () => {
  server = await startServer({ migrationPerformanceThreshold: 600 });
});
afterAll(() => server.dispose());

const open = (...commands) => clientInNewDatabase(server, [bundle('a'), bundle('b'), ...commands].join('; '));
const rollbackReport = async (db) => (await db.query('VALIDATE ROLLBACK TO VERSION 0')).result.report;

test.each([
  ['bundle "n"', bundle('n'), `UPDATE BUNDLE "n" RENAME TO "keep"; ${bundle('n')}; INSERT INTO n VALUES (1, 1)`],
  ['bundle "a"', 'INSERT INTO a VALUES (1, 1)', `UPDATE BUNDLE "a" RENAME TO "keep"; ${bundle('a')}`],
  ['field "a"."w"', ADD_FIELD, `UPDATE BUNDLE "a" SET ({MODIFY "w" = "keep", INT, false, false}); ${ADD_FIELD}`],
  ['view "v"', 'CREATE VIEW v AS SELECT k FROM a', 'DROP VIEW v; CREATE VIEW v AS SELECT x FROM b'],
  ['index "a"."i"', 'CREATE INDEX i ON a (x)', 'DROP INDEX i; CREATE UNIQUE INDEX i ON a (x, k)'],
  ['trigger "a"."t"', trigger('t', 1), `DROP TRIGGER t ON a; ${trigger('t', 2)}`],
])('a rollback leaves alone another %s', async (label, migration, since) => {
  const db = await open(applied(migration), since);
  const before = await contentsOf(db);
  const message = `${label} is not the one that the migration left`;
  expect((await rollbackReport(db)).errors).toEqual([expect.stringContaining(message)]);
  await expect(db.query(ROLLBACK)).rejects.toThrow(message);
  expect(await contentsOf(db)).toEqual(before);
});

test.each([[[0]], [[2, 1, 0]]])('what a later rollback makes again counts as the same: to %j', async (targets) => {
  const db = await open();
  const before = await contentsOf(db);
  await db.query(`${applied(`${bundle('n')}; ${ADD_FIELD}`)}; ${applied('UPDATE BUNDLE "a" RENAME TO "c"', 2)};
    ${applied('DROP BUNDLE n; UPDATE BUNDLE "c" REMOVE FIELD "w"', 3)}`);
  expect((await rollbackReport(db)).errors).toEqual([]);
  for (const target of targets) await db.query(`APPLY ROLLBACK TO VERSION ${target}`);
  expect(await contentsOf(db)).toEqual(before);
});

test('triggers and fields get their order back, also in a backup', async () => {
  const db = await open(trigger('t1', 1), trigger('t2', 2), 'INSERT INTO b (x) VALUES (0)');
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
  const db = await open(setup);
  const before = await contentsOf(db);
  await db.query(`${applied(`INSERT INTO b (k) VALUES (2); INSERT INTO a (k) VALUES (1); ${commands}`)}; ${ROLLBACK}`);
  expect(await contentsOf(db)).toEqual(before);
});

test.each([
  ['DROP MATERIALIZED VIEW m', "the rows that materialized view 'm' has now"],
  ['REFRESH MATERIALIZED VIEW m', "the rows that materialized view 'm' has now"],
  [`${ADD_FIELD}; DOWN`, 'Its DOWN is empty'],
])('%s needs FORCE, and can then be rolled back', async (commands, warning) => {
  const db = await open('CREATE MATERIALIZED VIEW m AS SELECT k FROM a');
  await expect(db.query(applied(commands))).rejects.toThrow(warning);
  await db.query(`APPLY MIGRATION WITH VERSION 1 FORCE; ${ROLLBACK}`);
});

test('a rollback that cannot be tried does not claim to lose nothing', async () => {
  const db = await open('INSERT INTO a VALUES (1, 1)', `${applied('DELETE FROM a CONFIRMED')} FORCE`);
  expect((await rollbackReport(db)).dataImpact).toMatchObject({ documentsDeleted: null, estimatedDataLoss: 'Unknown' });
});
