/** A view is planned behind barriers, and the same query in FROM is not. Both must give the same rows. */
import { expect, onTestFinished, test } from 'vitest';
import { clientInNewDatabase } from '../support/clients.fixture.ts';
import { Dice } from '../support/dice.fixture.ts';
import { startServer } from '../support/server.fixture.ts';

const VIEW_COUNT = 40;
const QUERIES_PER_VIEW = 6;
const SETUP = `CREATE BUNDLE "t" WITH FIELDS ({"a", INT, false, false}, {"b", INT, false, false});
  CREATE INDEX by_a ON t (a); CREATE INDEX by_sum ON t ((a + b), a); CREATE INDEX by_b ON t (b) WHERE a IS NOT NULL`;

/** Some can fail for all that the optimizer knows, though none does. */
function conditionOf(dice: Dice) {
  const value = dice.below(20);
  const operand = dice.pick(['a', 'b', 'a + b']);
  const operator = dice.pick(['=', '=', '<', '>=']);
  return dice.pick([
    `${operand} ${operator} ${value}`,
    `${operand} ${operator} ABS(${value})`,
    `${operand} IN (${value}, ${value} + 1)`,
    `${operand} IS NULL`,
  ]);
}

/** It has the columns `a` and `b`. */
function queryOf(dice: Dice, depth: number) {
  if (depth === 0) return 'SELECT a, b FROM t';
  const next = () => `(${queryOf(dice, dice.below(depth))})`;
  const distinctA = () => `(SELECT a, MAX(b) AS b FROM ${next()} g GROUP BY a)`;
  return dice.pick([
    () => `SELECT a, b FROM ${next()} x WHERE NOT (${conditionOf(dice)})`,
    () => `SELECT a + b AS a, a AS b FROM ${next()} x`,
    () => `SELECT a, b FROM ${next()} x WHERE b IN (SELECT a FROM ${next()} y WHERE ${conditionOf(dice)})`,
    () =>
      `SELECT x.a, y.b FROM ${next()} x ${dice.pick(['', 'LEFT', 'RIGHT', 'FULL'])} JOIN ${distinctA()} y ON x.b = y.a`,
    () => `SELECT a, COUNT(*) AS b FROM ${next()} x GROUP BY a HAVING COUNT(*) < 16`,
    () => `${next()} ${dice.pick(['UNION', 'UNION ALL', 'EXCEPT', 'INTERSECT ALL'])} ${next()}`,
    () => `SELECT a, b FROM ${next()} x ORDER BY a, b LIMIT 100`,
  ])();
}

test('a view gives the rows of its query', async () => {
  const server = await startServer();
  onTestFinished(() => server.dispose());
  const dice = new Dice(1);
  const value = () => (dice.oneIn(10) ? 'NULL' : dice.below(20));
  const rows = Array.from({ length: 300 }, () => `(${value()}, ${value()})`);
  const db = await clientInNewDatabase(server, `${SETUP}; INSERT INTO t VALUES ${rows}`);
  let filledCount = 0;
  for (let number = 0; number < VIEW_COUNT; number++) {
    const query = queryOf(dice, 3);
    await db.query(`CREATE VIEW v${number} AS ${query}`);
    for (let count = 0; count < QUERIES_PER_VIEW; count++) {
      const conditions = Array.from({ length: 1 + dice.below(2) }, () => conditionOf(dice));
      const rest = `WHERE ${conditions.join(' AND ')} ORDER BY a, b ${dice.pick(['', 'LIMIT 3'])}`;
      const expected = await db.rows(`SELECT a, b FROM (${query}) x ${rest}`);
      expect(await db.rows(`SELECT a, b FROM v${number} ${rest}`), `${query}: ${rest}`).toEqual(expected);
      if (expected.length > 0) filledCount++;
    }
  }
  expect(filledCount).toBeGreaterThan((VIEW_COUNT * QUERIES_PER_VIEW) / 4);
});
