/** The audit log tells what became of each schema change that was made in a transaction. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { clientInNewDatabase, newUser } from '../support/clients.fixture.ts';
import { eventually } from '../support/cluster.fixture.ts';
import { AUTH, spawnServer, temporaryDirectory } from '../support/server.fixture.ts';

const CREATE = 'CREATE BUNDLE "b" WITH FIELDS ({"n", INT, true, true})';

let server;
beforeAll(async () => {
  const dataDir = temporaryDirectory();
  const auditLogFile = join(dataDir, 'audit.log');
  server = await spawnServer({ ...AUTH, dataDir, auditLogFile, idleTransactionSeconds: 3 });
});
afterAll(() => server.dispose());

function entriesOf(transaction: string) {
  const lines = readFileSync(join(server.dataDir, 'audit.log'), 'utf8').trim().split('\n');
  const entries = lines.map((line) => JSON.parse(line)).filter((entry) => entry.transaction === transaction);
  return entries.map(({ event, msg }) => `${event}: ${msg}`);
}

const refusedCommit = (db) => expect(db.query('COMMIT')).rejects.toThrow();

test.each([
  ['commit: COMMIT', (db) => db.query('COMMIT')],
  ['rollback: the session ended', (db) => db.close()],
  ['rollback: transaction is aborted: it was idle too long', () => {}],
  ['rollback: transaction is aborted', (db) => db.query('SELECT 1 / 0').catch(() => refusedCommit(db))],
  ['rollback: transaction conflict', (db, root) => root.query(CREATE).then(() => refusedCommit(db))],
  [
    'rollback: permission denied',
    (db, root) => root.query(db.fill('DROP USER "<user>"')).then(() => refusedCommit(db)),
  ],
])('%s', async (ending, end) => {
  const root = await clientInNewDatabase(server);
  const db = await newUser(server, root, 'GRANT ROLE "Dbo" TO USER "<user>"');
  const [{ transaction_id }] = await db.rows('BEGIN');
  await db.query(CREATE);
  await end(db, root);
  await eventually(() => entriesOf(transaction_id)).toEqual([
    `createBundle: ${CREATE}`,
    expect.stringContaining(ending),
  ]);
});
