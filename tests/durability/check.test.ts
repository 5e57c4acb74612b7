import { cpSync, existsSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkArchive } from '@syndrdb/wal-replication';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { client } from '../support/clients.fixture.ts';
import { eventually } from '../support/cluster.fixture.ts';
import { scratchDirectory, syndrdb } from '../support/command.fixture.ts';
import { startServer } from '../support/server.fixture.ts';

let server;
beforeAll(async () => {
  server = await startServer({ logSegmentSizeMB: 0.002 });
});
afterAll(() => server.dispose());

const check = () => syndrdb(['check', server.dataDir]);
const archive = () => join(server.dataDir, 'log/archive');

function alter(path, change) {
  const good = readFileSync(path);
  onTestFinished(() => writeFileSync(path, good));
  writeFileSync(path, change(good.toString('latin1')), 'latin1');
}

function hide(path) {
  const hidden = join(server.dataDir, 'hidden');
  renameSync(path, hidden);
  onTestFinished(() => renameSync(hidden, path));
}

test('it refuses a directory in use, and passes a sound one', async () => {
  const db = await client(server);
  await db.query('CREATE BUNDLE "t" WITH FIELDS ({"name", STRING, true, true})');
  for (let n = 10; n < 50; n++) await db.query(`INSERT INTO t VALUES ('name ${n}')`);
  await db.query('CHECKPOINT');
  await eventually(() => readdirSync(archive()).length).toBeGreaterThan(1);
  expect(await check()).toMatchObject({ code: 1, err: expect.stringContaining('is in use') });
  await server.stop();
  const { code, out } = await check();
  expect({ code, out }).toEqual({
    code: 0,
    out: expect.stringMatching(/^ok .*40 documents, 40 index keys\nok .*log: .* to 42\nok .*archive: versions 1 to/),
  });
});

test('it finds a document that does not match its checksum', async () => {
  alter(join(server.dataDir, 'store/data.mdb'), (bytes) => bytes.replaceAll('\x08\0\0\0name 25', '\x08\0\0\0name 2X'));
  expect(await check()).toMatchObject({
    code: 1,
    out: expect.stringMatching(/DAMAGED .*document \S+ does not match its checksum\nDAMAGED .*of no document: 1\n/),
  });
});

test('it finds an index that disagrees with its documents', async () => {
  alter(join(server.dataDir, 'store/data.mdb'), (bytes) => bytes.replaceAll(/(?<!\0\0\0)name 49/g, 'name 4X'));
  expect(await check()).toMatchObject({
    code: 1,
    out: expect.stringMatching(/DAMAGED .*lacks document .*\nDAMAGED .*an entry of index .* checksum\n/),
  });
});

test('it names a damaged log file', async () => {
  const name = readdirSync(join(server.dataDir, 'log')).find((one) => one.endsWith('.log'));
  alter(join(server.dataDir, 'log', name), (bytes) => bytes.replace('name ', 'nXme '));
  expect(await check()).toMatchObject({ code: 1, out: expect.stringMatching(`DAMAGED .*log: .*${name}`) });
});

test('it names a store that LMDB cannot survive reading, and does not blame the log', async () => {
  alter(join(server.dataDir, 'store/data.mdb'), (bytes) => bytes.slice(0, 8192).padEnd(bytes.length, '\xa5'));
  expect(await check()).toMatchObject({ code: 1, out: expect.stringMatching(/^DAMAGED .*store: .*\nok .*log: /) });
});

test.each([
  ['log', () => 'log', /DAMAGED .*log: it is missing/],
  ['store', () => 'store/data.mdb', /DAMAGED .*log: .*the store is at version 0/],
  ['end of the archive', () => `log/archive/${readdirSync(archive()).at(-1)}`, /DAMAGED .*archive: it lacks versions/],
])('it finds a missing %s, and does not make one', async (_name, part, message) => {
  const path = join(server.dataDir, part());
  hide(path);
  expect(await check()).toMatchObject({ code: 1, out: expect.stringMatching(message) });
  expect(existsSync(path)).toBe(false);
});

test("it compares a cluster's copies, and finds partitions that no node has", async () => {
  const directory = scratchDirectory();
  const files = ['storage-node-1', 'storage-node-2'].map((name) => {
    cpSync(join(server.dataDir, 'store'), join(directory, name, 'store'), { recursive: true });
    writeFileSync(join(directory, name, 'node-id'), name);
    return join(directory, name, 'store/data.mdb');
  });
  const outcome = () => syndrdb(['check', directory]);
  expect(await outcome()).toMatchObject({ code: 0, out: expect.stringContaining('of which 256 have copies') });
  // Its index entry changes with it, so the store agrees with itself.
  writeFileSync(files[1], readFileSync(files[1], 'latin1').replaceAll('name 49', 'name 4X'), 'latin1');
  expect(await outcome()).toMatchObject({ code: 1, out: expect.stringContaining('differ from the copies in') });
  rmSync(files[1]);
  expect(await outcome()).toMatchObject({ code: 1, out: expect.stringMatching(/node-2.store: data.mdb is missing/) });
  rmSync(files[0]);
  cpSync(archive(), join(directory, 'wal-replication/archive'), { recursive: true });
  expect(await outcome()).toMatchObject({ code: 1, out: expect.stringContaining('has 256 of the 256 partitions') });
});

test('a flipped byte anywhere in the archive is found, or changes no record', async () => {
  const [name] = readdirSync(archive());
  const [path, sound] = [join(archive(), name), await checkArchive(archive())];
  const good = readFileSync(path);
  onTestFinished(() => writeFileSync(path, good));
  let foundCount = 0;
  for (const at of good.keys()) {
    writeFileSync(path, good.with(at, good[at] ^ 0x10));
    const outcome = await checkArchive(archive()).catch((error) => error.message);
    if (outcome !== sound) expect(outcome).toContain(`${name} is damaged`);
    foundCount += Number(outcome !== sound);
  }
  expect(foundCount).toBeGreaterThan(0.9 * good.length);
});

test('a restore that needs a damaged archive file names it, or is whole', async () => {
  const own = await startServer({ logSegmentSizeMB: 0.002 });
  onTestFinished(() => own.dispose());
  const db = await client(own);
  await db.query('CREATE BUNDLE "t" WITH FIELDS ({"n", INT, true, true}); BACKUP DATABASE "primary" TO "early"');
  for (let n = 0; n < 40; n++) await db.query(`INSERT INTO t VALUES (${n})`);
  await db.query('CREATE RESTORE POINT "late"; CHECKPOINT');
  const directory = join(own.dataDir, 'log/archive');
  const parts = () => readdirSync(directory).filter((one) => one.endsWith('.zst'));
  await eventually(() => parts().length).toBeGreaterThan(2);
  const name = parts()[2];
  const good = readFileSync(join(directory, name));
  let refusedCount = 0;
  for (let at = 20; at < good.length; at += 29) {
    writeFileSync(join(directory, name), good.with(at, good[at] ^ 0x10));
    const refusal = await db
      .query(`RESTORE DATABASE FROM "early" AS "copy${at}" TO RESTORE POINT "late"; USE "copy${at}"`)
      .then(
        () => undefined,
        (error) => error,
      );
    if (refusal) expect(refusal.message).toContain(name);
    else expect(await db.rows('SELECT SUM(n) AS n FROM t')).toEqual([{ n: 780 }]);
    refusedCount += Number(refusal !== undefined);
  }
  expect(refusedCount).toBeGreaterThan(5);
});
