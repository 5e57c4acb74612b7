import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeCommits, decodeCommitsInSteps, encodeRecord, encodeRecordInSteps, readRecord } from './record.ts';

const bytes = fc.uint8Array({ maxLength: 20 }).map((array) => Buffer.from(array));
const mutation = fc.record({ key: bytes.map((key) => key.toString('latin1')), value: fc.option(bytes) });
const commit = fc.record({ id: fc.string(), timestampMs: fc.nat(), mutations: fc.array(mutation, { maxLength: 4 }) });
const HEADER = {
  type: 'commits',
  clusterId: 'ab'.repeat(16),
  epoch: 3,
  version: 2 ** 40,
  durableVersion: 7,
  previousChecksum: 2 ** 32 - 1,
};

test('a record round-trips, and no changed bit or missing byte goes unnoticed', () => {
  fc.assert(
    fc.property(fc.array(commit, { maxLength: 4 }), fc.nat(), (unnumbered, place) => {
      const commits = unnumbered.map((one, position) => ({
        ...one,
        version: HEADER.version - unnumbered.length + 1 + position,
      }));
      const encoded = encodeRecord(HEADER, commits);
      expect(readRecord(encoded.bytes, 0)).toEqual(encoded);
      expect(decodeCommits(encoded).commits).toEqual(commits);

      const at = place % encoded.bytes.length;
      expect(readRecord(encoded.bytes.subarray(0, at), 0)).toBeUndefined();
      encoded.bytes[at] ^= 1 << (place % 8);
      expect(readRecord(encoded.bytes, 0)).toBeUndefined();
    }),
    { seed: 1776, numRuns: 500 },
  );
});

test.each([4096, 5000])('a record of %i mutations is made and read in steps', (count) => {
  const mutations = Array.from({ length: count }, (_, at) => ({
    key: `\xff${at}`,
    value: at % 3 ? Buffer.of(at) : null,
  }));
  const commits = [{ id: 'id', timestampMs: 0, version: HEADER.version, mutations }];
  const record = readRecord(encodeRecord(HEADER, commits).bytes, 0);
  expect(decodeCommits(record).commits).toEqual(commits);
  expect([[...encodeRecordInSteps(HEADER, commits)].length, [...decodeCommitsInSteps(record)].length]).toEqual([4, 4]);
});
