/** What a release wrote, every later one opens. These files are never made again: a change must read them as they are. */
import { execFileSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { client } from '../support/clients.fixture.ts';
import { scratchDirectory, syndrdb } from '../support/command.fixture.ts';
import { AUTH, startServer } from '../support/server.fixture.ts';

const FILES = join(import.meta.dirname, 'version-1');
const LONG_TEXT = 'longer than an index key is'.repeat(25);
const NULLS = {
  text: null,
  big: null,
  ratio: null,
  flag: null,
  at: null,
  day: null,
  clock: null,
  tree: null,
  bytes: null,
};
const DOCUMENTS = [
  {
    id: 1,
    text: 'Åse 😀\0',
    big: 2n ** 63n - 1n,
    ratio: -0.1,
    flag: true,
    at: '2024-02-29T23:59:59.250Z',
    day: '0001-01-01',
    clock: '14:30:00',
    tree: { b: [1, 2.5, null], 1: 2n ** 53n + 1n },
    bytes: 'AAH/',
    later: 7,
  },
  { id: 2, ...NULLS },
  {
    id: 3,
    text: LONG_TEXT,
    big: -1,
    ratio: 1e300,
    flag: false,
    at: '9999-12-31T00:00:00Z',
    day: '2024-01-15',
    clock: '00:00:00.001',
    tree: 'text',
    bytes: '',
  },
];

/** The archive is kept for as long as the test may be run. */
async function open(unpack) {
  const dataDir = scratchDirectory();
  unpack(dataDir);
  cpSync(join(FILES, 'shop.sdb'), join(dataDir, 'backups/shop.sdb'));
  const server = await startServer({ ...AUTH, dataDir, logArchiveHours: 1_000_000 });
  onTestFinished(() => server.stop());
  return { server, db: await client(server) };
}

async function expectShop(db, parts) {
  const column = async (query) => (await db.rows(query)).map((row) => Object.values(row)[0]);
  expect(await db.rows('SELECT * FROM `all`')).toMatchObject(DOCUMENTS);
  expect(await column('SELECT name FROM owned ORDER BY name')).toEqual(parts);
  expect(await column('SELECT n FROM counted')).toEqual([2]);
  for (const [condition, id] of [
    [`text = '${LONG_TEXT}'`, 3],
    ['big = -1 AND ratio = 1e300', 3],
    ["day = '0001-01-01'", 1],
  ])
    expect(await column(`SELECT id FROM \`all\` WHERE ${condition}`)).toEqual([id]);
  await expect(db.query('INSERT INTO `all` (id) VALUES (1)')).rejects.toThrow('unique');
  await expect(db.query("INSERT INTO `all` (id, text) VALUES (0, 'ÅSE 😀\\u0000')")).rejects.toThrow('unique');
  await expect(db.query('DELETE FROM `all` WHERE id = 3')).rejects.toThrow('foreign key');
  expect(await column('INSERT INTO `all` (id) VALUES (4) RETURNING text')).toEqual(['none']);
  expect(await column("INSERT INTO parts VALUES (4, 'new') RETURNING name")).toEqual(['NEW']);
  expect(await column('SELECT later FROM `all` WHERE id = 2')).toEqual([7 + parts.length]);
  expect(await column('SELECT n FROM seeded')).toEqual([1]);
  await db.query('APPLY ROLLBACK TO VERSION 0');
  await expect(db.query('SELECT n FROM seeded')).rejects.toThrow('not found');
}

test('a data directory of format version 1 opens whole, with its log and archive', async () => {
  const { server, db } = await open((dataDir) =>
    execFileSync('tar', ['-xzf', join(FILES, 'data.tar.gz'), '-C', dataDir]),
  );
  await db.query(
    'RESTORE DATABASE FROM "shop" AS "then" TO RESTORE POINT "between"; UNLOCK DATABASE "then"; USE "then"',
  );
  await expectShop(db, ['BOLT', 'IN THE STORE', 'NUT']);
  await db.query('USE "shop"');
  await expectShop(db, ['BOLT', 'IN THE STORE', 'NUT', 'ONLY IN THE LOG']);

  const ada = await client(server, { user: 'ada', password: 'example', database: 'shop' });
  expect(await ada.rows('SELECT name FROM parts')).toHaveLength(5);
  await expect(ada.query('SELECT id FROM `all`')).rejects.toThrow('permission');
  await expect(db.query('USE "frozen"; CREATE BUNDLE "b" WITH FIELDS ({"n", INT, true, true})')).rejects.toThrow(
    'audit',
  );
  await server.stop();
  expect(await syndrdb(['check', server.dataDir])).toMatchObject({
    code: 0,
    out: expect.stringContaining('archive: versions 1 to'),
  });
});

test('a backup of format version 1 restores whole, on a new server', async () => {
  const { db } = await open(() => undefined);
  await db.query('RESTORE DATABASE FROM "shop" AS "shop"; UNLOCK DATABASE "shop"; USE "shop"');
  await expectShop(db, ['BOLT', 'NUT']);
});
