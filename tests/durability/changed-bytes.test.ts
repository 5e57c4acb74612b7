/** A byte that the disk changes in a store is never read as data. */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { client } from '../support/clients.fixture.ts';
import { hasNats, startCluster } from '../support/cluster.fixture.ts';
import { syndrdb } from '../support/command.fixture.ts';
import { spawnServer } from '../support/server.fixture.ts';

const IDS = Array.from({ length: 60 }, (_, id) => id);
const NOTES = `CREATE BUNDLE "notes" WITH FIELDS ({"id", INT, true, true}, {"text", STRING, false, false});
  INSERT INTO notes VALUES ${IDS.map((id) => `(${id}, 'pay ${id}.00')`).join(', ')}; CHECKPOINT`;
const DAMAGED = {
  code: 'ERR_DATA_DAMAGED',
  message: expect.stringMatching(/data\.mdb is damaged: document [-\da-f]{36}\b.* does not match its checksum/),
};

function change(store, from, to) {
  const path = join(store, 'store/data.mdb');
  const bytes = readFileSync(path, 'latin1');
  expect(bytes).toContain(from);
  writeFileSync(path, bytes.replaceAll(from, to), { encoding: 'latin1', flag: 'r+' });
}

async function serverAfter(from, to) {
  const server = await spawnServer();
  onTestFinished(() => server.dispose());
  await (await client(server)).query(NOTES);
  await server.stop();
  change(server.dataDir, from, to);
  return server;
}

test('only the statements that read a damaged document fail, and its bundle can be dropped', async () => {
  const server = await serverAfter('pay 0.00', 'pay 9.00');
  let db = await client(await server.restart());
  for (const statement of [
    'SELECT text FROM notes WHERE id = 0',
    'SELECT MAX(text) FROM notes',
    "UPDATE notes SET text = '' WHERE id = 0",
    'BACKUP DATABASE "primary" TO "copy"',
  ])
    await expect(db.query(statement), statement).rejects.toMatchObject(DAMAGED);
  expect(await db.rows('SELECT text FROM notes WHERE id = 1')).toEqual([{ text: 'pay 1.00' }]);

  const byText = "SELECT id FROM notes WHERE text = 'pay 1.00'";
  await db.query('CREATE INDEX "by_text" ON "notes" ("text")');
  await expect(db.query(byText)).rejects.toMatchObject(DAMAGED);
  await server.stop();
  db = await client(await server.restart());
  await expect(db.query(byText)).rejects.toMatchObject(DAMAGED);

  await db.query('DROP BUNDLE "notes" WITH FORCE; VACUUM');
  await server.stop();
  expect(await syndrdb(['check', server.dataDir])).toMatchObject({ code: 0 });
});

test('a server whose catalog is damaged does not start', async () => {
  const server = await serverAfter('"notes"', '"votes"');
  await expect(server.restart()).rejects.toThrow('data.mdb is damaged: a record of the node');
});

test.runIf(hasNats)('a cluster reads another copy, and fails only when there is none', async () => {
  const cluster = await startCluster({ logLevel: 'fatal' }, 2);
  onTestFinished(() => cluster.dispose());
  const db = await client(cluster);
  await db.query(NOTES);
  const [first, second] = readdirSync(cluster.dataDir)
    .filter((name) => name.startsWith('storage-node'))
    .map((name) => join(cluster.dataDir, name));
  const everyText = 'SELECT text FROM notes ORDER BY id';

  change(first, 'pay ', 'owe ');
  expect(await db.rows(everyText)).toEqual(IDS.map((id) => ({ text: `pay ${id}.00` })));
  change(second, 'pay ', 'owe ');
  await expect(db.query('SELECT text FROM notes WHERE id = 7')).rejects.toMatchObject(DAMAGED);
});
