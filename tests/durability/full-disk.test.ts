/** On a disk that is full, whatever frees space still works, and the space can be used again. */
import { randomBytes } from 'node:crypto';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { client } from '../support/clients.fixture.ts';
import { eventually, hasNats, startCluster } from '../support/cluster.fixture.ts';
import { syndrdb } from '../support/command.fixture.ts';
import { spawnServer } from '../support/server.fixture.ts';
import { canMount, smallDisk } from '../support/small-disk.fixture.ts';

const DISK_FULL = { code: 'ERR_DISK_FULL', message: expect.stringContaining('the disk is full') };
const BATCH = 100;
const bundle = (name) => `CREATE BUNDLE "${name}" WITH FIELDS ({"id", INT, true, true}, {"pad", STRING, true, false})`;

async function serverOn(sizeMB, start = spawnServer) {
  const disk = smallDisk(sizeMB);
  const server = await start({ dataDir: join(disk.path, 'data'), diskReserveMB: 128, logLevel: 'fatal' });
  onTestFinished(() => server.dispose());
  const db = await client(server);
  await db.query(['kept', 'dropped', 'later'].map(bundle).join(';'));
  return { disk, server, db };
}

/** Of a kilobyte each, that cannot be compressed much. Resolves with how many the disk took. */
async function insert(db, name, countMax = Infinity, firstId = 0) {
  let count = 0;
  for (; count < countMax; count += BATCH) {
    const rows = Array.from(
      { length: BATCH },
      (_, at) => `(${firstId + count + at}, '${randomBytes(750).toString('base64')}')`,
    );
    const error = await db.query(`INSERT INTO ${name} VALUES ${rows}`).then(
      () => undefined,
      (thrown) => thrown,
    );
    if (!error) continue;
    expect(error).toMatchObject(DISK_FULL);
    break;
  }
  return count;
}

const countOf = async (db, name) => (await db.query(`SELECT COUNT(*) FROM ${name}`)).result.Count;

describe.runIf(canMount)('a full disk', () => {
  test('that the data filled takes as much again after a DROP, though there is no room to copy what is kept', async () => {
    const { server, db } = await serverOn(96);
    await insert(db, 'kept', 12_000);
    const count = await insert(db, 'dropped');
    expect(count).toBeGreaterThan(15_000);
    expect(await countOf(db, 'dropped')).toBe(count);
    expect(readdirSync(join(server.dataDir, 'log/archive'))[0]).toMatch(/^0+1-/);

    await db.query('DELETE FROM kept WHERE id < 100; DROP BUNDLE "dropped" WITH FORCE; VACUUM');
    const laterCount = await insert(db, 'later');
    expect(laterCount).toBeGreaterThan(0.8 * count);
    await expect(db.query('VACUUM FULL')).rejects.toMatchObject(DISK_FULL);
    expect(readdirSync(join(server.dataDir, 'store')).sort()).toEqual(['data.mdb', 'data.mdb-lock', 'reserve', 'size']);

    await server.kill();
    const again = await client(await server.restart());
    expect([await countOf(again, 'kept'), await countOf(again, 'later')]).toEqual([11_900, laterCount]);
    await server.stop();
    expect(await syndrdb(['check', server.dataDir])).toMatchObject({ code: 0 });
  });

  test('that another program keeps full lets DROP and VACUUM FULL give space back', async () => {
    const { disk, server, db } = await serverOn(96);
    await insert(db, 'kept', 500);
    await insert(db, 'dropped', 20_000);
    await db.query('CHECKPOINT');
    disk.fill();
    await eventually(disk.freeMB).toBeGreaterThan(0);
    disk.fill();
    await eventually(() => insert(db, 'later', BATCH, Date.now() * BATCH)).toBe(0);

    const byPad = async () => (await db.rows('SHOW INDEXES')).find(({ IndexName }) => IndexName === 'by_pad');
    await db.query('CREATE INDEX by_pad ON kept (pad)');
    await eventually(byPad).toMatchObject({ IsValid: false, InvalidReason: 'the disk is full' });
    expect(await db.rows("SELECT id FROM kept WHERE pad = 'none'")).toEqual([]);

    await db.query('DROP BUNDLE "dropped" WITH FORCE; VACUUM FULL');
    expect(statSync(join(server.dataDir, 'store/data.mdb')).size).toBeLessThan(3 * 2 ** 20);
    await eventually(byPad).toMatchObject({ IsValid: true });
    expect(await insert(db, 'kept', 2000, 500)).toBe(2000);
  });

  test.each(['DROP BUNDLE "dropped" WITH FORCE', 'DELETE FROM dropped CONFIRMED'])(
    'with a checkpoint larger than the reserve holds up no query, and is relieved by %s',
    async (relief) => {
      // With less room, the node would checkpoint before the disk is filled.
      const disk = smallDisk(320);
      const server = await spawnServer({
        dataDir: join(disk.path, 'data'),
        diskReserveMB: 4,
        checkpointIntervalSeconds: 3600,
      });
      onTestFinished(() => server.dispose());
      const db = await client(server);
      await db.query(`${bundle('dropped')}; ${bundle('kept')}`);
      await insert(db, 'kept', 100);
      await insert(db, 'dropped', 9000);
      disk.fill();
      await expect(db.query('CHECKPOINT')).rejects.toMatchObject(DISK_FULL);
      await db.query('DELETE FROM dropped WHERE id < 2000; CREATE INDEX by_pad ON kept (pad)');
      expect(await db.rows("SELECT id FROM kept WHERE pad = 'none'")).toEqual([]);
      await db.query(`${relief}; VACUUM; CHECKPOINT`);
      expect(await countOf(db, 'kept')).toBe(100);
      expect(server.output.stdout).not.toContain('a checkpoint failed');
    },
  );

  test.runIf(hasNats)(
    'under a whole cluster refuses writes before NATS fails, and takes them after a DROP',
    async () => {
      const { db } = await serverOn(256, (settings) => startCluster(settings, 2));
      await insert(db, 'kept', 500);
      const count = await insert(db, 'dropped');
      expect(await countOf(db, 'dropped')).toBe(count);
      await db.query('DROP BUNDLE "dropped" WITH FORCE; VACUUM');
      let laterCount = 0;
      await eventually(async () => (laterCount += await insert(db, 'later', count >> 2, laterCount))).toBeGreaterThan(
        count / 2,
      );
      expect(await countOf(db, 'kept')).toBe(500);
    },
  );
});
