import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize } from 'bson';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { openBank } from '../support/bank.fixture.ts';
import { client, clientInNewDatabase, NUMBERS, uniqueName } from '../support/clients.fixture.ts';
import { eventually, MODES } from '../support/cluster.fixture.ts';
import { scratchDirectory } from '../support/command.fixture.ts';
import { contentsOf } from '../support/contents.fixture.ts';
import { AUTH, spawnServer, startServer, temporaryDirectory } from '../support/server.fixture.ts';

const SETUP = `
  CREATE BUNDLE "all" WITH FIELDS ({"k", INT, true, true}, {"s", STRING, false, false}, {"f", FLOAT, false, false},
    {"b", BOOL, false, false}, {"t", DATETIME, false, false}, {"j", JSON, false, false}, {"x", BLOB, false, false}, {"gone", STRING, false, false});
  INSERT INTO "all" VALUES (9223372036854775807, 'Åse\\u0000😀', 1.0, true, '0001-01-01', {"a": [1]}, 'AAEC', 'a secret'), (1, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
  UPDATE BUNDLE "all" REMOVE FIELD "gone", ADD FIELD {"late", INT, false, false, 9007199254740993};
  START MIGRATION CREATE BUNDLE "child" WITH FIELDS ({"parent", INT, false, false}); COMMIT; APPLY MIGRATION WITH VERSION 1 FORCE;
  CREATE RELATIONSHIP "r" FROM BUNDLE "all" FIELD "k" TO BUNDLE "child" FIELD "parent" TYPE "1toMany";
  CREATE INDEX lowered ON "all" (LOWER(s)); CREATE VIEW v AS SELECT k FROM "all"; CREATE MATERIALIZED VIEW m AS SELECT s FROM "all";
  CREATE TRIGGER t ON child BEFORE DELETE FOR EACH DOCUMENT EXECUTE (RAISE 'kept'); INSERT INTO child VALUES (1)`;
const WIDE = `${NUMBERS}; CREATE BUNDLE "wide" WITH FIELDS ({"n", INT, true, true}, {"s", STRING, true, false});
  INSERT INTO wide SELECT 1000 * a.n + b.n, UUID() || '${'.'.repeat(200)}' FROM numbers a, numbers b WHERE a.n < 30`;

const backupDir = temporaryDirectory();
const answer = async (db, text) => (await db.query(text)).result;
const servers = {};

beforeAll(async () => {
  const settings = { ...AUTH, backupDir, logSegmentSizeMB: 1, checkpointIntervalSeconds: 1 };
  for (const { mode, start } of MODES) servers[mode] = await start(settings);
});
afterAll(async () => {
  await Promise.all(Object.values(servers).map((server) => server.dispose()));
  rmSync(backupDir, { recursive: true });
});

async function restored(server, file, suffix = '') {
  const database = uniqueName('r');
  await (await client(server)).query(`RESTORE DATABASE FROM "${file}" AS "${database}" ${suffix}`);
  return Object.assign(await client(server, { database }), { database });
}

describe.each(MODES)('$mode', ({ mode }) => {
  test.each(['gzip', 'zstd', 'none'])('a %s backup restores whole in every mode, locked', async (compression) => {
    const db = await clientInNewDatabase(servers[mode], SETUP);
    await db.query(`BACKUP DATABASE "${db.database}" TO "nightly/${db.database}" WITH COMPRESSION = '${compression}'`);
    expect(await db.rows('SHOW BACKUPS')).toContainEqual(
      expect.objectContaining({ file_name: `nightly/${db.database}.sdb` }),
    );
    for (const server of Object.values(servers)) {
      const copy = await restored(server, `nightly/${db.database}`);
      expect(await contentsOf(copy)).toEqual(await contentsOf(db));
      expect((await answer(copy, 'SHOW MIGRATIONS')).migrations).toEqual(
        (await answer(db, 'SHOW MIGRATIONS')).migrations,
      );
      for (const write of [
        'DELETE FROM child CONFIRMED',
        'DROP VIEW v',
        'APPLY ROLLBACK TO VERSION 0',
        `DROP DATABASE "${copy.database}" WITH FORCE`,
      ])
        await expect(copy.query(write)).rejects.toThrow(`database '${copy.database}' is locked`);
      await copy.query(`UNLOCK DATABASE "${copy.database}"; CREATE INDEX later ON "all" (f)`);
      expect(await copy.rows(`SELECT f FROM "all" WHERE LOWER(s) = 'åse\\u0000😀'`)).toEqual([{ f: 1 }]);
      await expect(copy.query('INSERT INTO "all" (k) VALUES (1)')).rejects.toThrow('unique constraint violation');
      await expect(copy.query('INSERT INTO child VALUES (2)')).rejects.toThrow('foreign key violation');
      await expect(copy.query('DELETE FROM child CONFIRMED')).rejects.toThrow('kept');
    }
  });

  test('a backup taken during transfers has the right total', async () => {
    const db = await clientInNewDatabase(servers[mode]);
    const url = servers[mode].url.replace('primary', db.database);
    const bank = await openBank(url, 3000);
    const stop = bank.run(url, 4);
    await eventually(() => bank.acknowledged.size).toBeGreaterThan(10);
    const before = new Set(bank.acknowledged);
    await db.query(`BACKUP DATABASE "${db.database}" TO "${db.database}"`).finally(stop);
    Object.assign(bank, { acknowledged: before, uncertain: bank.acknowledged });
    expect(await bank.faults(url.replace(db.database, (await restored(servers[mode], db.database)).database))).toEqual(
      [],
    );
  });

  test('a restore goes on through the archive and the live log to a time, a restore point or a version', async () => {
    const server = servers[mode];
    const db = await clientInNewDatabase(server, SETUP);
    const { database } = db;
    const { lsn: first } = await answer(db, `BACKUP DATABASE "${database}" TO "${database}"`);
    await db.query(
      `UPDATE BUNDLE "all" SET ({MODIFY "f" = STRING, false, true}); DROP VIEW v; INSERT INTO child VALUES (NULL)`,
    );
    const [early, { lsn }] = [await contentsOf(db), await answer(db, `CREATE RESTORE POINT "${database}"`)];
    await db.query(WIDE.replace('< 30', '< 8'));
    const archive = join(server.dataDir, mode === 'cluster' ? 'wal-replication' : 'log', 'archive');
    await eventually(async () => {
      await db.query('UPDATE numbers SET n = n WHERE n = 0');
      return (
        existsSync(archive) &&
        readdirSync(archive).some((name) => name.endsWith('.zst') && Number(name.slice(17, 33)) > lsn)
      );
    }).toBe(true);
    await db.query('DELETE FROM wide WHERE n % 2 = 0');
    const [late, time] = [await contentsOf(db), new Date()];
    await vi.waitUntil(() => Date.now() > time.getTime());
    await db.query(`USE "primary"; DROP DATABASE "${database}" WITH FORCE`);

    expect(await contentsOf(await restored(server, database, `TO RESTORE POINT "${database}"`))).toEqual(early);
    expect(await contentsOf(await restored(server, database, `TO LSN ${lsn}`))).toEqual(early);
    expect(await contentsOf(await restored(server, database, `TO POINT IN TIME '${time.toISOString()}'`))).toEqual(
      late,
    );
    await expect(restored(server, database, `TO POINT IN TIME '${new Date().toISOString()}'`)).rejects.toThrow(
      'the database was dropped',
    );
    for (const target of [
      `LSN ${first - 1}`,
      'LSN 999999999',
      "POINT IN TIME '2001-01-01'",
      "POINT IN TIME '2999-01-01'",
    ])
      await expect(restored(server, database, `TO ${target}`)).rejects.toThrow(
        `the range available is from LSN ${first} (`,
      );
    for (const other of Object.values(servers).filter((one) => one !== server))
      await expect(restored(other, database, `TO LSN ${lsn}`)).rejects.toThrow("not made from this server's log");
    rmSync(archive, { recursive: true });
    await expect(restored(server, database, `TO LSN ${lsn}`)).rejects.toThrow('no longer reaches back to the backup');
  });

  test('FORCE replaces a database and keeps the rights on it; a lock stops a transaction that began before it', async () => {
    const db = await clientInNewDatabase(servers[mode], SETUP);
    const { database } = db;
    await db.query(`CREATE USER "${database}" PASSWORD "p"; GRANT "Read-Write" ON BUNDLE child TO USER "${database}";
      BACKUP DATABASE "${database}" TO "${database}"; INSERT INTO child VALUES (1)`);
    const user = await client(servers[mode], { database, user: database, password: 'p' });
    await user.query('BEGIN; INSERT INTO child VALUES (1)');
    await db.query(`LOCK DATABASE "${database}" FOR "repair"`);
    await expect(user.query('COMMIT')).rejects.toThrow('transaction conflict');
    await expect(user.query('INSERT INTO child VALUES (1)')).rejects.toThrow('is locked (repair)');
    await db.query(`RESTORE DATABASE FROM "${database}" AS "${database}" WITH FORCE = true`);
    expect(await user.rows('SELECT parent FROM child')).toEqual([{ parent: 1 }]);
  });
});

test('tar opens a backup, and a BSON library reads its documents; damage is refused, and changes nothing', async () => {
  const db = await clientInNewDatabase(servers.standalone, SETUP);
  const { database } = db;
  const [directory, unpacked] = [scratchDirectory(), scratchDirectory()];
  const path = join(directory, 'b.sdb');
  const restore = () => db.query(`RESTORE DATABASE FROM "${path}" AS "${database}" WITH FORCE`);
  await db.query(`BACKUP DATABASE "${database}" TO "${path}"`);
  execFileSync('tar', ['-xf', path, '-C', unpacked]);
  const file = 'bundles/1/000001.bson';
  const bytes = readFileSync(join(unpacked, file));
  const first = deserialize(bytes.subarray(0, bytes.readInt32LE()));
  expect([String(first._id), first[4]]).toEqual(Object.values((await db.rows('SELECT DocumentID, s FROM "all"'))[0]));
  expect(bytes.includes('a secret')).toBe(false);

  const repack = (edit) => {
    const copy = scratchDirectory();
    cpSync(unpacked, copy, { recursive: true });
    const manifest = JSON.parse(readFileSync(join(copy, 'manifest.json')));
    const forge = (name, content) => {
      writeFileSync(join(copy, name), content);
      manifest.checksums[name] = createHash('sha256').update(content).digest('hex');
    };
    edit({ copy, manifest, forge });
    manifest.checksum = createHash('sha256')
      .update(JSON.stringify({ ...manifest, checksum: undefined }))
      .digest('hex');
    writeFileSync(join(copy, 'manifest.json'), JSON.stringify(manifest));
    execFileSync('tar', ['-czf', path, '-C', copy, '.']);
  };
  await db.query('INSERT INTO child VALUES (NULL)');
  const before = await contentsOf(db);
  const edits = [
    ['incompatible backup version', ({ manifest }) => Object.assign(manifest, { formatVersion: 2 })],
    ['does not match its checksum', ({ copy }) => writeFileSync(join(copy, file), Buffer.from(bytes).fill(1, 40, 41))],
    ['it lacks "bundles/1/', ({ copy }) => rmSync(join(copy, file))],
    ['does not list "link"', ({ copy }) => symlinkSync(directory, join(copy, 'link'))],
    ['does not hold documents', ({ forge }) => forge(file, Buffer.from(bytes).fill(0x7f, 30, 31))],
    ['is not a catalog', ({ forge }) => forge('catalog.json', '[{"kind":"user","name":"root"}]')],
  ];
  for (const [message, edit] of edits) {
    repack(edit);
    await expect(restore()).rejects.toThrow(message);
  }
  for (const compression of ['gzip', 'zstd', 'none']) {
    rmSync(path);
    await db.query(`BACKUP DATABASE "${database}" TO "${path}" WITH COMPRESSION = ${compression}`);
    const whole = readFileSync(path);
    for (const length of [0, 3, 600, whole.length >> 1]) {
      writeFileSync(path, whole.subarray(0, length));
      await expect(restore(), `${compression} ${length}`).rejects.toThrow('checksum verification failed');
    }
  }
  expect(await contentsOf(db)).toEqual(before);
  repack(() => {});
  await restore();
  expect(await db.rows('SELECT parent FROM child')).toEqual([{ parent: 1 }]);
});

test('a backup stays in its directory, and overwrites only backups', async () => {
  const db = await client(servers.standalone);
  const outside = scratchDirectory();
  symlinkSync(outside, join(backupDir, 'link'));
  mkdirSync(join(backupDir, 'folder.sdb'));
  writeFileSync(join(backupDir, 'letter.sdb'), 'Dear all');
  for (const path of ['../x', 'link/x', 'a/../../x', '', 'a/', 'folder', 'letter', join(outside, 'none/x')])
    await expect(db.query(`BACKUP DATABASE "primary" TO "${path}"`), path).rejects.toThrow('invalid backup path');
  expect([readdirSync(outside), readFileSync(join(backupDir, 'letter.sdb'), 'utf8')]).toEqual([[], 'Dear all']);
  await db.query('BACKUP DATABASE "primary" TO "twice"; BACKUP DATABASE "primary" TO "twice"');
});

test('a kill during a restore or a backup leaves the database untouched, and no debris', async () => {
  const server = await spawnServer();
  onTestFinished(() => server.dispose());
  const documentCount = async (db) =>
    (await db.rows('SHOW CLUSTER')).find(({ documents }) => documents !== undefined).documents;
  const files = () => readdirSync(join(server.dataDir, 'backups'));
  let db = await client(server);
  await db.query(`${WIDE}; BACKUP DATABASE "primary" TO "b"; DELETE FROM wide WHERE n = 0`);
  const count = await documentCount(db);
  const [restorer, backer] = [await client(server), await client(server)];
  restorer.query('RESTORE DATABASE FROM "b" AS "primary" WITH FORCE').catch(() => {});
  await vi.waitUntil(async () => (await documentCount(db)) > count, { interval: 1, timeout: 60_000 });
  backer.query('BACKUP DATABASE "primary" TO "c"').catch(() => {});
  await vi.waitUntil(() => files().length > 1, { interval: 1, timeout: 60_000 });
  await server.kill();

  db = await client(await server.restart());
  expect(await db.rows('SHOW DATABASES')).toEqual(['primary']);
  expect(await answer(db, 'SELECT COUNT(*) FROM wide')).toEqual({ Count: 29_999 });
  await eventually(() => documentCount(db)).toBe(count);
  await eventually(files).toEqual(['b.sdb']);
});

test('a server that cannot use its backup directory says so, and runs on', async () => {
  const file = join(scratchDirectory(), 'file');
  writeFileSync(file, '');
  const server = await startServer({ backupDir: join(file, 'below') });
  onTestFinished(() => server.dispose());
  const db = await client(server);
  await expect(db.query('BACKUP DATABASE "primary" TO "b"')).rejects.toMatchObject({ code: 'ERR_BACKUP' });
  expect(await db.rows('SHOW BACKUPS')).toEqual([]);
});
