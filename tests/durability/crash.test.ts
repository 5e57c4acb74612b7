/** A real server, killed and damaged. */
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from '@syndrdb/client';
import { expect, onTestFinished, test } from 'vitest';
import { openBank } from '../support/bank.fixture.ts';
import { eventually } from '../support/cluster.fixture.ts';
import { spawnServer } from '../support/server.fixture.ts';

async function serverWithBank(settings = {}) {
  const server = await spawnServer(settings);
  onTestFinished(() => server.dispose());
  return { server, bank: await openBank(server.url, 100) };
}

async function run(server, command) {
  const db = await connect(server.url);
  return db.query(command).finally(() => db.close());
}

async function transfer(server, bank, count) {
  const target = bank.acknowledged.size + count;
  const stop = bank.run(server.url, 2);
  await eventually(() => bank.acknowledged.size).toBeGreaterThan(target);
  await stop();
}

function lastSegment({ dataDir }) {
  const path = join(
    dataDir,
    'log',
    readdirSync(join(dataDir, 'log')).findLast((name) => name.endsWith('.log')),
  );
  return { path, bytes: readFileSync(path) };
}

test('killed again and again, under writers and across checkpoints, it keeps every acknowledged transaction whole', async () => {
  // With these and long notes, a checkpoint, a new segment and a trim each come every hundred or so transfers.
  const { server, bank } = await serverWithBank({ memtableSizeMB: 1, logSegmentSizeMB: 1 });
  for (let round = 0; round < 10; round++) {
    const target = bank.acknowledged.size + 30 + 37 * (round % 5);
    const stop = bank.run(server.url, 8, 10_000);
    await expect.poll(() => bank.acknowledged.size, { timeout: 60_000, interval: 3 }).toBeGreaterThan(target);
    const meanwhile = ['CHECKPOINT', `CREATE INDEX "i${round}" ON "ledger" ("payer")`, 'PING'][round % 3];
    const interrupted = run(server, meanwhile).catch(() => undefined);
    await run(server, 'PING');
    await server.kill();
    await Promise.all([stop(), interrupted]);
    await server.restart();
    expect(await bank.faults(server.url), `after kill ${round}`).toEqual([]);
    const payers = 'SELECT id FROM ledger WHERE payer';
    expect((await run(server, `${payers} = 19`)).rows).toEqual((await run(server, `${payers} + 0 = 19`)).rows);
  }
  expect(readdirSync(join(server.dataDir, 'log/archive'))).not.toEqual([]);
}, 300_000);

test('the check finds a transaction that is lost, and one that is half there', async () => {
  const { server, bank } = await serverWithBank();
  await transfer(server, bank, 5);
  await run(server, 'DELETE FROM ledger WHERE id = 1');
  expect(await bank.faults(server.url)).toEqual([
    'transfer 1 was acknowledged, and is lost',
    'the balances are not what the ledger says',
  ]);
});

test('a torn tail is cut off, and damage in the middle stops the server', async () => {
  const { server, bank } = await serverWithBank();
  await transfer(server, bank, 20);
  await run(server, 'CREATE DATABASE "torn"');
  await server.kill();
  const { path, bytes } = lastSegment(server);
  writeFileSync(path, bytes.subarray(0, bytes.lastIndexOf('torn')));
  await server.restart();
  expect(await bank.faults(server.url)).toEqual([]);
  expect((await run(server, 'SHOW DATABASES')).rows).toEqual(['primary']);

  await server.kill();
  const damaged = lastSegment(server).bytes;
  damaged[damaged.indexOf('accounts')] ^= 1;
  writeFileSync(path, damaged);
  await expect(server.restart()).rejects.toThrow(`cannot use the log file ${path}: it is damaged`);
});

test("a store is refused beside another server's log", async () => {
  const [{ server }, { server: other }] = await Promise.all([serverWithBank(), serverWithBank()]);
  await Promise.all([server.stop(), other.stop()]);
  rmSync(join(server.dataDir, 'log'), { recursive: true });
  cpSync(join(other.dataDir, 'log'), join(server.dataDir, 'log'), { recursive: true });
  await expect(server.restart()).rejects.toThrow(/the data is of cluster \w+, but the log/);
});

// A limit on the size of files stands in for a full disk, since it needs no root: first the log meets it, then the store.
test.runIf(spawnSync('prlimit', ['--version']).status === 0).for([
  ['the log', {}],
  ['the store', { logSegmentSizeMB: 1, memtableSizeMB: 1 }],
])('with no room for %s, writes fail clearly, reads go on, and it recovers', async ([, settings]) => {
  const { server, bank } = await serverWithBank(settings);
  const limitFiles = (bytes) => execFileSync('prlimit', [`--pid=${server.pid}`, `--fsize=${bytes}:`]);
  await run(server, 'CREATE BUNDLE "ballast" WITH FIELDS ({"text", STRING, true, false})');
  limitFiles(3_000_000);
  let addedCount = 0;
  const add = () =>
    run(server, "INSERT INTO ballast VALUES (REPEAT('x', 200000))").then(
      () => void addedCount++,
      (error) => error,
    );
  await expect
    .poll(add, { timeout: 60_000, interval: 1 })
    .toMatchObject({ code: 'ERR_DISK_FULL', message: expect.stringContaining('the disk is full') });
  const ballast = async () => (await run(server, 'SELECT COUNT(*) FROM ballast')).result.Count;
  expect(await ballast()).toBe(addedCount);

  limitFiles('unlimited');
  await eventually(add).toBeUndefined();
  await transfer(server, bank, 10);
  await server.kill();
  await server.restart();
  expect(await ballast()).toBe(addedCount);
  expect(await bank.faults(server.url)).toEqual([]);
});
