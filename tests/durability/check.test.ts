import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkArchive } from '@syndrdb/wal-replication';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { client } from '../support/clients.fixture.ts';
import { eventually } from '../support/cluster.fixture.ts';
import { syndrdb } from '../support/command.fixture.ts';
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

test('it finds an index that disagrees with its documents', async () => {
  alter(join(server.dataDir, 'store/data.mdb'), (bytes) => bytes.replaceAll('\x08\0\0\0name 25', '\x08\0\0\0name 2X'));
  expect(await check()).toMatchObject({
    code: 1,
    out: expect.stringMatching(/DAMAGED .*lacks document .*\nDAMAGED .*entries of no document: 1\n/),
  });
});

test('it names a damaged log file', async () => {
  const name = readdirSync(join(server.dataDir, 'log')).find((one) => one.endsWith('.log'));
  alter(join(server.dataDir, 'log', name), (bytes) => bytes.replace('name ', 'nXme '));
  expect(await check()).toMatchObject({ code: 1, out: expect.stringMatching(/DAMAGED .*log: /) });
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
