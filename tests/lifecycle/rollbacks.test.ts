/** The refusals and warnings of rollbacks, which no mode changes. `migrations.test.ts` has those that go through. */
import { afterAll, beforeAll, expect, test } from 'vitest';
import { contentsOf } from '../support/contents.fixture.ts';
import { startServer } from '../support/server.fixture.ts';
import { ADD_FIELD, applied, bundle, open, ROLLBACK, rollbackReport, trigger } from './rollbacks.fixture.ts';

let server;
beforeAll(async () => {
  server = await startServer({ migrationPerformanceThreshold: 600 });
});
afterAll(() => server.dispose());

test.each([
  ['bundle "n"', bundle('n'), `UPDATE BUNDLE "n" RENAME TO "keep"; ${bundle('n')}; INSERT INTO n VALUES (1, 1)`],
  ['bundle "a"', 'INSERT INTO a VALUES (1, 1)', `UPDATE BUNDLE "a" RENAME TO "keep"; ${bundle('a')}`],
  ['field "a"."w"', ADD_FIELD, `UPDATE BUNDLE "a" SET ({MODIFY "w" = "keep", INT, false, false}); ${ADD_FIELD}`],
  ['view "v"', 'CREATE VIEW v AS SELECT k FROM a', 'DROP VIEW v; CREATE VIEW v AS SELECT x FROM b'],
  ['index "a"."i"', 'CREATE INDEX i ON a (x)', 'DROP INDEX i; CREATE UNIQUE INDEX i ON a (x, k)'],
  ['trigger "a"."t"', trigger('t', 1), `DROP TRIGGER t ON a; ${trigger('t', 2)}`],
])('a rollback leaves alone another %s', async (label, migration, since) => {
  const db = await open(server, applied(migration), since);
  const before = await contentsOf(db);
  const message = `${label} is not the one that the migration left`;
  expect((await rollbackReport(db)).errors).toEqual([expect.stringContaining(message)]);
  await expect(db.query(ROLLBACK)).rejects.toThrow(message);
  expect(await contentsOf(db)).toEqual(before);
});

test.each([
  ['DROP MATERIALIZED VIEW m', "the rows that materialized view 'm' has now"],
  ['REFRESH MATERIALIZED VIEW m', "the rows that materialized view 'm' has now"],
  [`${ADD_FIELD}; DOWN`, 'Its DOWN is empty'],
])('%s needs FORCE, and can then be rolled back', async (commands, warning) => {
  const db = await open(server, 'CREATE MATERIALIZED VIEW m AS SELECT k FROM a');
  await expect(db.query(applied(commands))).rejects.toThrow(warning);
  await db.query(`APPLY MIGRATION WITH VERSION 1 FORCE; ${ROLLBACK}`);
});

test('a rollback that cannot be tried does not claim to lose nothing', async () => {
  const db = await open(server, 'INSERT INTO a VALUES (1, 1)', `${applied('DELETE FROM a CONFIRMED')} FORCE`);
  expect((await rollbackReport(db)).dataImpact).toMatchObject({ documentsDeleted: null, estimatedDataLoss: 'Unknown' });
});
