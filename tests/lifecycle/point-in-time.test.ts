import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { client, NUMBERS } from '../support/clients.fixture.ts';
import { MODES } from '../support/cluster.fixture.ts';
import { startServer } from '../support/server.fixture.ts';

test.each(MODES)('$mode: restores do not use up the archive, nor need it once they load', async ({ mode, start }) => {
  const server = await start({ logSegmentSizeMB: 1, logArchiveSizeMB: 2, checkpointIntervalSeconds: 1 });
  onTestFinished(() => server.dispose());
  const [db, watcher] = [await client(server), await client(server)];
  await db.query(`${NUMBERS}; CREATE BUNDLE "wide" WITH FIELDS ({"s", STRING, true, false})`);
  for (let part = 0; part < 10; part++)
    await db.query(
      `INSERT INTO wide SELECT ${Array(10).fill('UUID()').join(' || ')} FROM numbers a, numbers b WHERE a.n < 2`,
    );
  await db.query(`BACKUP DATABASE "primary" TO "b"; INSERT INTO wide VALUES ('late');
    CREATE RESTORE POINT "good"; DELETE FROM wide WHERE s = 'late'`);
  const restore = async (database) => {
    await db.query(`RESTORE DATABASE FROM "b" AS "${database}" TO RESTORE POINT "good"; CHECKPOINT`);
    return (await client(server, { database })).rows(`SELECT s FROM wide WHERE s = 'late'`);
  };
  for (const database of ['r1', 'r2', 'r3']) expect(await restore(database)).toEqual([{ s: 'late' }]);

  const documentCount = async () =>
    (await watcher.rows('SHOW CLUSTER')).find(({ documents }) => documents !== undefined).documents;
  const count = await documentCount();
  const restoring = restore('r4');
  await vi.waitUntil(async () => (await documentCount()) > count, { interval: 1, timeout: 60_000 });
  const archive = join(server.dataDir, mode === 'cluster' ? 'wal-replication' : 'log', 'archive');
  for (const name of readdirSync(archive).filter((one) => one.endsWith('.zst'))) rmSync(join(archive, name));
  expect(await restoring).toEqual([{ s: 'late' }]);
  await expect(restore('r5')).rejects.toThrow('no longer reaches back');
  expect(readdirSync(join(server.dataDir, 'backups'))).toEqual(['b.sdb']);
});

test('a backup whose manifest was altered is refused', async () => {
  const server = await startServer();
  onTestFinished(() => server.dispose());
  const db = await client(server);
  await db.query(`BACKUP DATABASE "primary" TO "b" WITH COMPRESSION = 'none'`);
  const path = join(server.dataDir, 'backups', 'b.sdb');
  const whole = readFileSync(path, 'latin1');
  for (const digit of [/(?<="lsn": )\d/, /(?<="databaseId": )\d/, /(?<="takenAt": ")\d/]) {
    writeFileSync(
      path,
      whole.replace(digit, (old) => String((Number(old) % 9) + 1)),
      'latin1',
    );
    await expect(db.query('RESTORE DATABASE FROM "b" AS "r"')).rejects.toThrow(
      'manifest.json does not match its checksum',
    );
  }
});
