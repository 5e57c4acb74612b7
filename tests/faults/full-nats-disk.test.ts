/** The disk under the NATS servers really fills, while the other processes have room. */
import { mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { openBank } from '../support/bank.fixture.ts';
import { client } from '../support/clients.fixture.ts';
import { eventually, hasNats, startCluster } from '../support/cluster.fixture.ts';
import { temporaryDirectory } from '../support/server.fixture.ts';
import { canMount, smallDisk } from '../support/small-disk.fixture.ts';

const DISK_MIB = 128;

async function clusterWithSmallLogDisk() {
  const [disk, dataDir] = [smallDisk(DISK_MIB), temporaryDirectory()];
  for (const name of ['nats-1', 'nats-2', 'nats-3']) {
    mkdirSync(join(disk.path, name));
    symlinkSync(join(disk.path, name), join(dataDir, name));
  }
  const cluster = await startCluster({ dataDir, backupDir: join(dataDir, 'backups'), logLevel: 'silent' }, 2);
  onTestFinished(() => cluster.dispose());
  const bank = await openBank(cluster.url, 100);
  const progress = () => eventually(() => bank.acknowledged.size).toBeGreaterThan(bank.acknowledged.size + 20);
  return { disk, cluster, bank, progress };
}

const failureOf = (db) => () =>
  db.query('SELECT COUNT(*) FROM ledger').then(
    () => 'none',
    (error) => error.message,
  );

describe.runIf(hasNats && canMount)('a cluster whose NATS servers run out of disk', () => {
  test('names the cause, also with no committer, and comes back with every transfer once there is room', async () => {
    const { disk, cluster, bank, progress } = await clusterWithSmallLogDisk();
    const db = await client(cluster);
    const stop = bank.run(cluster.url, 2, 2000);
    await progress();
    disk.fill();
    await eventually(failureOf(db)).toMatch(/log cannot be written: JetStream is off on nats:.*the disk is full/);
    await stop();
    expect((await db.rows('SHOW CLUSTER')).map(({ state }) => state)).toContain('no JetStream');

    const committers = cluster.of('wal-replication');
    await Promise.all(committers.map(({ child }) => child.stop('SIGKILL')));
    await Promise.all(committers.map(cluster.revive));
    await eventually(failureOf(db)).toMatch(/no wal-replication instance is active: .*the disk is full/);

    disk.empty();
    await eventually(failureOf(db)).toBe('none');
    const stopAgain = bank.run(cluster.url, 2);
    await progress().finally(stopAgain);
    expect(await bank.faults(cluster.url)).toEqual([]);
  });

  test('gives up a commit that is too large for the disk, so that a little room is enough', async () => {
    const { disk, cluster, bank, progress } = await clusterWithSmallLogDisk();
    const db = await client(cluster);
    await db.query('CREATE BUNDLE "large" WITH FIELDS ({"text", STRING, true, false})');
    const filler = join(disk.path, 'half');
    writeFileSync(filler, Buffer.alloc((DISK_MIB / 2) * 2 ** 20));
    const tooLarge = db.query("INSERT INTO large SELECT REPEAT('x', 500000) FROM accounts");
    // While NATS restarts, the gateway may also lose sight of the planner.
    await expect(tooLarge).rejects.toThrow(/the disk is full|the query planner was lost/);
    expect(cluster.members.filter(({ service, lastWords }) => service !== 'nats' && lastWords !== undefined)).toEqual(
      [],
    );
    rmSync(filler);
    await eventually(failureOf(db)).toBe('none');
    const stop = bank.run(cluster.url, 2);
    await progress().finally(stop);
    expect(await db.rows('SELECT COUNT(*) AS n FROM large')).toEqual([{ n: 0 }]);
    expect(await bank.faults(cluster.url)).toEqual([]);
  });
});
