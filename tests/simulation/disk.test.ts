/** A standalone server is stopped at each moment at which it touches the disk, in turn, and must then recover whole. */
import { genesisMutations } from '@syndrdb/model';
import { Cancellation } from '@syndrdb/protocol';
import { Planner } from '@syndrdb/query-planner';
import { DEFAULT_SETTINGS } from '@syndrdb/runtime';
import { checkStore, Storage } from '@syndrdb/storage-node';
import { localFeed, openSegmentLog, WalReplication } from '@syndrdb/wal-replication';
import { expect, test, vi } from 'vitest';
import { MemoryDisk } from './disk.fixture.ts';
import { openSession } from './session.fixture.ts';
import { MemoryStore } from './store.fixture.ts';
import { Process, World } from './world.fixture.ts';

/** A few commits fill a segment and a memtable. */
const SETTINGS = { ...DEFAULT_SETTINGS, logSegmentSizeMB: 0.001, memtableSizeMB: 0.001 };
const COMMITS = 14;
const SCHEMA = 'CREATE BUNDLE IF NOT EXISTS "t" WITH FIELDS ({"n", INT, true, true})';
const CRASH = { at: /./ };
const FAILED_SYNC = { at: /^before sync|checkpoint/, code: 'EIO' };
const FOREVER = new Promise(() => undefined);

async function boot(life, disk, store, onFatal, settings = SETTINGS) {
  const shared = { settings, host: life.host, onFatal };
  const log = await openSegmentLog({ ...shared, directory: '/data/log', disk });
  const committer = await WalReplication.start({ ...shared, log, genesis: () => genesisMutations(0, () => ['node']) });
  const storage = await Storage.open({
    ...shared,
    directory: '',
    nodeId: 'node',
    store,
    feed: localFeed(log, committer),
  });
  const nodes = new Map([['node', storage]]);
  const query = await openSession(new Planner({ ...shared, committer, cluster: { storageNodes: () => nodes } }));
  await query(SCHEMA);
  return { log, query };
}

/** Compression is real, and on another thread, so time here moves on for as long as there is work. */
const run = (world, work) => world.run(work, Infinity);

/** Strikes at the disk's `moment`-th step. Undefined if there are not that many, and otherwise what is wrong afterwards. */
async function faultsAfter(fault, moment, losesAll, prepare = (_disk) => undefined) {
  const world = new World(moment);
  const [life, disk, store] = [new Process(world, 'first'), new MemoryDisk(), new MemoryStore()];
  const outcomes = new Map();
  let [count, end] = [0, () => undefined];
  const ended = new Promise((resolve) => {
    end = () => resolve(life.crash());
  });
  disk.intercept = async (name) => {
    if (!life.isAlive) return FOREVER;
    if (!fault.at.test(name) || count++ !== moment) return;
    if (fault.code) throw Object.assign(new Error(fault.code), { code: fault.code });
    end();
    return FOREVER;
  };
  store.pause = (moment) => disk.intercept(`${moment} checkpoint`);
  // A checkpoint that fails is rightly logged as an error.
  if (fault.code) vi.spyOn(life.host.logger, 'error').mockReturnValue();
  prepare(disk);
  const write = async () => {
    const { query, log } = await boot(life, disk, store, end);
    for (let n = 1; n <= COMMITS; n++) {
      outcomes.set(n, 'ERR_COMMIT_UNKNOWN');
      outcomes.set(
        n,
        await query(`INSERT INTO t VALUES (${n}), (${-n})`).then(
          () => 'committed',
          (error) => error.code,
        ),
      );
    }
    await log.close();
  };
  await run(world, Promise.race([ended, write().then(end, end)]));
  if (count <= moment) return undefined;

  store.pause = async () => undefined;
  const faults = [];
  const recover = async () => {
    const { query, log } = await boot(
      new Process(world, 'second'),
      disk.crashed(world.dice, losesAll),
      store,
      (error) => faults.push(error.message),
    );
    const found = (await query('SELECT n FROM t')).map(({ n }) => n);
    for (const [n, outcome] of outcomes) {
      const allowed = { committed: [2], ERR_COMMIT_UNKNOWN: [0, 2] }[outcome] ?? [0];
      if (!allowed.includes(found.filter((one) => Math.abs(one) === n).length))
        faults.push(`${n} is wrong after ${outcome}`);
    }
    await query('INSERT INTO t VALUES (0); CHECKPOINT');
    // This fails at a gap in the archive.
    const everything = { databaseId: 1, afterVersion: 0, lastVersion: log.lastVersion, lastTimestampMs: Infinity };
    for await (const _ of log.history.readHistory(everything, new Cancellation()));
    return [...faults, ...checkStore(store).faults];
  };
  return world.run(recover(), world.nowMs + 1e9).catch((error) => [...faults, error.message]);
}

test.each([
  ['a crash', CRASH, 150],
  ['a full disk', { at: /^before (write|create|checkpoint)/, code: 'ENOSPC' }, 25],
  ['a failed sync', FAILED_SYNC, 25],
])('%s at any moment loses nothing that was acknowledged', async (_name, fault, leastMoments) => {
  let moment = 0;
  for (let faults = await faultsAfter(fault, 0, true); faults; faults = await faultsAfter(fault, ++moment, true))
    expect([...faults, ...((await faultsAfter(fault, moment, false)) ?? [])], `moment ${moment}`).toEqual([]);
  expect(moment).toBeGreaterThan(leastMoments);
});

/** Replaces the `sync` of each file. */
const withSync = (replacement) => (disk) => {
  const open = disk.open.bind(disk);
  disk.open = async (...words) => {
    const file = await open(...words);
    return { ...file, sync: () => replacement(file.sync) };
  };
};

test.each([
  ['ignoring syncs of directories', CRASH, (disk) => Object.assign(disk, { syncDirectory: async () => undefined })],
  ['ignoring syncs of files', CRASH, withSync(async () => undefined)],
  ['trying a failed sync again', FAILED_SYNC, withSync((sync) => sync().catch(sync))],
])('%s is found out', async (_name, fault, plant) => {
  let found = [];
  for (let moment = 0; found?.length === 0; moment++) found = await faultsAfter(fault, moment, true, plant);
  expect(found?.join()).toMatch(
    /is wrong after committed|the data is of cluster|ahead of the log|is damaged|lacks version/,
  );
});

test('a flipped byte anywhere in the log is refused by name, or costs at most the last record, with a warning', async () => {
  const world = new World(1);
  const [life, disk] = [new Process(world, 'first'), new MemoryDisk()];
  // Nothing is checkpointed, so nothing is trimmed.
  const settings = { ...SETTINGS, memtableSizeMB: 1, checkpointIntervalSeconds: 1e9 };
  const write = async () => {
    const { query, log } = await boot(life, disk, new MemoryStore(), () => undefined, settings);
    for (let n = 1; n <= 5; n++) await query(`INSERT INTO t VALUES (${n})`);
    return log;
  };
  const { lastVersion } = await run(world, write());
  const names = (await disk.list('/data/log')).map(({ name }) => `/data/log/${name}`);
  expect(names.length).toBeGreaterThan(1);
  for (const path of names) {
    const good = await disk.read(path);
    const lastRecordAt = path === names.at(-1) ? good.lastIndexOf('SYLG') : Infinity;
    // The first record is mostly the placement, which is long and all alike.
    for (let at = 0; at < good.length; at += at > 200 && at < good.length - 1000 ? 97 : 1) {
      const damaged = disk.crashed(world.dice, true);
      await (await damaged.open(path)).write(Buffer.of(good[at] ^ 0x10), at);
      const { host } = new Process(world, 'second');
      const warn = vi.spyOn(host.logger, 'warn');
      const outcome = await openSegmentLog({ settings: SETTINGS, host, directory: '/data/log', disk: damaged }).then(
        (log) => `${lastVersion - log.lastVersion} lost, ${warn.mock.calls.length} warning`,
        (error) => error.message,
      );
      expect(outcome, `byte ${at}`).toMatch(at < lastRecordAt ? `${path}: it is damaged` : /^[01] lost, 1 warning$/);
    }
  }
});
