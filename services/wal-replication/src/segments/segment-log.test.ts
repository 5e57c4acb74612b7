import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { decompress } from '@mongodb-js/zstd';
import { expect, test } from 'vitest';
import { openCommitter, scratchDirectory } from '../log.fixture.ts';
import { systemDisk } from './disk.ts';
import { recordsIn } from './segment-files.ts';

const segmentsIn = (directory) =>
  readdirSync(directory)
    .filter((name) => name.endsWith('.log'))
    .map((name) => join(directory, name));

/** A closed log of genesis and one record for each name. */
async function logOf(names, options = {}) {
  const directory = scratchDirectory();
  const opened = await openCommitter(directory, options);
  for (const name of names) await opened.write(name, { size: options.size });
  await opened.close();
  const [path] = segmentsIn(directory);
  const bytes = readFileSync(path);
  const records = [...recordsIn(bytes)];
  return {
    directory,
    path,
    bytes,
    records,
    starts: records.map((record) => record.bytes.byteOffset - bytes.byteOffset),
  };
}

async function namesIn(directory, options?) {
  const opened = await openCommitter(directory, options);
  return opened.names().finally(opened.close);
}

/** The real disk, with a check before each write and each sync of a file. */
function diskThat(check) {
  const open = async (...args) => {
    const file = await systemDisk.open(...args);
    const write = async (bytes, position) => {
      // A write that fails may have done some of its work.
      await file.write(bytes.subarray(0, bytes.length >> 1), position);
      check('write');
      await file.write(bytes, position);
    };
    return { ...file, write, sync: async (inline) => file.sync(check('sync') ?? inline) };
  };
  return { ...systemDisk, open };
}

test('a record torn at any byte, at either end, is dropped, and the log goes on', async () => {
  const { directory, path, bytes, records, starts } = await logOf(['a', 'b', 'c']);
  const [start, end] = [starts[3], starts[3] + records[3].bytes.length];
  for (let cut = start + 1; cut < end; cut += 7) {
    for (const torn of [bytes.subarray(0, cut), Buffer.from(bytes.subarray(0, end + 99)).fill(0, start, cut)]) {
      writeFileSync(path, torn);
      const opened = await openCommitter(directory);
      await opened.write('d');
      await opened.close();
      expect(await namesIn(directory)).toEqual(['a', 'b', 'd']);
    }
  }
});

test('damage at any byte before the tail is refused, and nothing is truncated', async () => {
  const { directory, path, bytes, starts } = await logOf(['a', 'b', 'c']);
  for (let at = 0; at < starts[3]; at += 5) {
    const damaged = Buffer.from(bytes.subarray(0, 4096));
    damaged[at] ^= 0x10;
    writeFileSync(path, damaged);
    await expect(openCommitter(directory)).rejects.toThrow(`cannot use the log file ${path}: it is damaged at byte`);
    expect(readFileSync(path)).toEqual(damaged);
  }
});

test('with walMode async, a hole among records that were never synced is a torn tail', async () => {
  const { directory, path, bytes, records, starts } = await logOf([...'abcdefgh'], { walMode: 'async' });
  const hole = records.findIndex(({ version }) => version > Math.max(1, records.at(-1).durableVersion));
  writeFileSync(path, bytes.fill(0, starts[hole], starts[hole] + 20));
  expect(await namesIn(directory)).toEqual([...'abcdefgh'].slice(0, hole - 1));
});

test('a newer format is refused', async () => {
  const { directory, path, bytes, records } = await logOf([]);
  bytes.writeUInt16LE(99, 8);
  bytes.writeUInt32LE(crc32(records[0].bytes.subarray(8)), 4);
  writeFileSync(path, bytes);
  await expect(openCommitter(directory)).rejects.toThrow(/format version 99.*run a newer SyndrDB/);
});

test('data of another cluster, or ahead of the log, is refused', async () => {
  const { directory, records } = await logOf(['a']);
  const { names, close } = await openCommitter(directory);
  await expect(names({ ...records[1], checksum: 1 })).rejects.toThrow('has commits that the log');
  await expect(names({ clusterId: 'another', version: 1 })).rejects.toThrow('the data is of cluster another');
  await expect(names({ clusterId: records[0].clusterId, version: 3 })).rejects.toThrow('is ahead of the log');
  await close();
});

test('a missing segment is refused', async () => {
  const { directory } = await logOf([...'abc'], { logSegmentSizeMB: 1, size: 1_100_000 });
  rmSync(segmentsIn(directory)[1]);
  await expect(openCommitter(directory)).rejects.toThrow('there is a gap in the log after version 2');
});

test('segments are archived and trimmed only as far as they are released', async () => {
  const { directory, records } = await logOf([...'abcd'], { logSegmentSizeMB: 1, size: 1_100_000 });
  const { log, names, close } = await openCommitter(directory);
  await expect.poll(() => log.release(4) ?? segmentsIn(directory).length, { timeout: 60_000 }).toBe(2);
  expect(log.firstVersion).toBe(4);
  expect(await names({ clusterId: records[0].clusterId, version: 3 })).toEqual(['c', 'd']);
  await expect(names()).rejects.toThrow('begins at 4');
  await close();
  const archived = readdirSync(join(directory, 'archive')).map((name) =>
    decompress(readFileSync(join(directory, 'archive', name))),
  );
  expect([...recordsIn(Buffer.concat(await Promise.all(archived)))].map(({ version }) => version)).toEqual([1, 2, 3]);
});

test('a full disk fails the commit, leaves nothing of it, and is recovered from', async () => {
  const directory = scratchDirectory();
  let isFull = false;
  const disk = diskThat((operation) => {
    if (isFull && operation === 'write') throw Object.assign(new Error('no space'), { code: 'ENOSPC' });
  });
  const { write, close, fatalErrors } = await openCommitter(directory, { disk });
  isFull = true;
  await expect(write('a', { size: 5000 })).rejects.toMatchObject({ code: 'ERR_DISK_FULL' });
  isFull = false;
  expect(await write('a')).toEqual({ kind: 'committed', version: 2 });
  await close();
  expect(fatalErrors).toEqual([]);
  expect(await namesIn(directory)).toEqual(['a']);
});

test('a failed sync is fatal, and its commit is not acknowledged', async () => {
  let isBroken = false;
  const disk = diskThat((operation) => {
    if (isBroken && operation === 'sync') throw Object.assign(new Error('I/O error'), { code: 'EIO' });
  });
  const { write, close, fatalErrors } = await openCommitter(scratchDirectory(), { disk });
  isBroken = true;
  await expect(write('a')).rejects.toMatchObject({ code: 'ERR_COMMIT_UNKNOWN' });
  isBroken = false;
  await expect(write('b')).rejects.toMatchObject({ code: 'ERR_UNAVAILABLE' });
  expect(fatalErrors.map(({ message }) => message)).toEqual(['I/O error']);
  await close();
});
