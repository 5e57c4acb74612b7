import { expect, onTestFinished, test } from 'vitest';
import { clientInNewDatabase } from '../support/clients.fixture.ts';
import { Dice } from '../support/dice.fixture.ts';
import { startServer } from '../support/server.fixture.ts';
import { SCHEMA, Workload } from './workload.fixture.ts';

test('the invariants fail on data that breaks them', async () => {
  const server = await startServer();
  onTestFinished(() => server.dispose());
  const unguarded = SCHEMA.replace(/CREATE RELATIONSHIP.*/, '').replace(
    '"name", INT, true, true',
    '"name", INT, true, false',
  );
  const db = await clientInNewDatabase(server, unguarded);
  expect(await new Workload(new Dice(1)).verdict(db.rows)).toEqual([]);
  await db.query('INSERT INTO children VALUES (1, 1), (1, 1); UPDATE accounts SET balance = -1 WHERE id = 0');
  expect((await new Workload(new Dice(1)).verdict(db.rows)).join()).toMatch(/adds up.*overdrawn.*unique.*its parent/);
});
