/** A byte that the disk changes in a store is never read as data. */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { client, NUMBERS } from '../support/clients.fixture.ts';
import { eventually, hasNats, startCluster } from '../support/cluster.fixture.ts';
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
    'VACUUM FULL',
  ])
    await expect(db.query(statement), statement).rejects.toMatchObject(DAMAGED);
  expect(await db.rows('SELECT text FROM notes WHERE id = 1')).toEqual([{ text: 'pay 1.00' }]);

  const byText = "SELECT id FROM notes WHERE text = 'pay 1.00'";
  await db.query('CREATE INDEX "by_text" ON "notes" ("text")');
  await expect(db.query(byText)).rejects.toMatchObject(DAMAGED);
  expect(await db.rows('SHOW INDEXES')).toContainEqual(
    expect.objectContaining({ IndexName: 'by_text', InvalidReason: expect.stringContaining('is damaged') }),
  );
  await server.stop();
  db = await client(await server.restart());
  await expect(db.query(byText)).rejects.toMatchObject(DAMAGED);

  await db.query('DROP BUNDLE "notes" WITH FORCE; VACUUM');
  await server.stop();
  expect(await syndrdb(['check', server.dataDir])).toMatchObject({ code: 0 });
});

test.each([
  ['changes', "UPDATE notes SET id = 100, text = 'paid' WHERE id = 0", [{ id: 100 }]],
  ['removes', 'DELETE FROM notes WHERE id = 0', []],
])(
  'a node survives a logged commit that %s a damaged document, and keeps none of its entries',
  async (_, write, rest) => {
    const server = await spawnServer({ checkpointIntervalSeconds: 3600 });
    onTestFinished(() => server.dispose());
    await (await client(server)).query(`${NOTES}; CREATE INDEX "by_text" ON "notes" ("text"); CHECKPOINT; ${write}`);
    await server.kill();
    change(server.dataDir, '\0pay 0.00', '\0pay 9.00');

    const db = await client(await server.restart());
    expect(await db.rows("SELECT id FROM notes WHERE text = 'pay 0.00'")).toEqual([]);
    expect(await db.rows("SELECT id FROM notes WHERE text = 'paid'")).toEqual(rest);
    expect((await db.query('SELECT COUNT(*) FROM notes')).result.Count).toBe(59 + rest.length);
    await db.query("INSERT INTO notes VALUES (0, 'again')");
    await server.stop();
    expect(await syndrdb(['check', server.dataDir])).toMatchObject({ code: 0 });
  },
);

test('a query that waits for a build is run again without the index when that fails', async () => {
  const server = await spawnServer();
  onTestFinished(() => server.dispose());
  await (
    await client(server)
  ).query(`${NUMBERS}; CREATE BUNDLE "t" WITH FIELDS ({"id", INT, true, true}, {"x", INT, true, false}, {"text", STRING, false, false});
    INSERT INTO t SELECT a.n * 1000 + b.n, b.n, '' FROM numbers a, numbers b WHERE a.n < 40; INSERT INTO t VALUES (-1, 0, 'pay 0.00')`);
  await server.stop();
  change(server.dataDir, 'pay 0.00', 'pay 9.00');
  const db = await client(await server.restart());
  // Without the index it reads every document, and so meets the damage itself.
  await expect(db.query('CREATE INDEX by_x ON t (x); SELECT id FROM t WHERE x = 5')).rejects.toMatchObject(DAMAGED);
});

test('a server whose catalog is damaged does not start', async () => {
  const server = await serverAfter('"notes"', '"votes"');
  await expect(server.restart()).rejects.toThrow('data.mdb is damaged: a record of the node');
});

async function clusterWithNotes() {
  const cluster = await startCluster({ logLevel: 'fatal' }, 2);
  onTestFinished(() => cluster.dispose());
  const db = await client(cluster);
  await db.query(NOTES);
  const nodes = readdirSync(cluster.dataDir)
    .filter((name) => name.startsWith('storage-node'))
    .map((name) => join(cluster.dataDir, name));
  return { cluster, db, nodes };
}

test.runIf(hasNats)('a cluster reads the other copy, repairs from it, and fails only when there is none', async () => {
  const { cluster, db, nodes } = await clusterWithNotes();
  const expected = IDS.map((id) => ({ text: `pay ${id}.00` }));
  const isRepaired = async (node) => {
    await db.query('CHECKPOINT');
    const bytes = readFileSync(join(node, 'store/data.mdb'), 'latin1');
    return expected.every(({ text }) => bytes.includes(`\0${text}`));
  };

  change(nodes[0], 'pay ', 'owe ');
  expect(await db.rows('SELECT text FROM notes WHERE id >= 0 ORDER BY id')).toEqual(expected);
  await eventually(() => isRepaired(nodes[0])).toBe(true);

  // Here it is a build that meets the damage, and it goes on after the repair.
  change(nodes[1], 'pay ', 'owe ');
  await db.query('CREATE INDEX "by_text" ON "notes" ("text")');
  await eventually(() => isRepaired(nodes[1])).toBe(true);
  await eventually(async () => (await db.rows('SHOW INDEXES')).map(({ IsValid }) => IsValid)).toEqual([true, true]);
  await db.query('CHECKPOINT');
  await cluster.stop();
  expect(await syndrdb(['check', cluster.dataDir])).toMatchObject({ code: 0 });

  for (const node of nodes) change(node, '\0pay 7.00', '\0owe 7.00');
  await cluster.restart();
  await expect((await client(cluster)).query('SELECT text FROM notes WHERE id = 7')).rejects.toMatchObject(DAMAGED);
});

test.runIf(hasNats)('a node that must change, remove or hand over damaged documents goes on', async () => {
  const { cluster, db, nodes } = await clusterWithNotes();
  change(nodes[0], 'pay ', 'owe ');
  await db.query('UPDATE notes SET id = id + 100 WHERE id < 20; DELETE FROM notes WHERE id < 40');
  await cluster.add('storage-node');
  await eventually(async () =>
    Math.max(...(await cluster.show('storage-node')).map(({ partitions }) => partitions)),
  ).toBeLessThan(180);
  expect(await db.rows('SELECT COUNT(text) AS n, MIN(id) AS least FROM notes')).toEqual([{ n: 40, least: 40 }]);
  await db.query('CHECKPOINT');
  await cluster.stop();
  expect(await syndrdb(['check', cluster.dataDir])).toMatchObject({ code: 0 });
});
