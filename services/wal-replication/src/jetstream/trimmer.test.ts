import { Cancellation } from '@syndrdb/protocol';
import { encodeRecord } from '@syndrdb/protocol/log';
import { expect, test } from 'vitest';
import { messagesOf } from './messages.ts';
import { trimUpTo } from './trimmer.ts';

/** Trims a section of three commits, from which another process deletes one message while it is read. */
async function trimLacking(lostSequence) {
  let previousChecksum = 0;
  const messages = ['genesis', 'commits', 'commits', 'catalog'].map((type, at) => {
    const version = Math.min(at + 1, 3);
    const header = { type, clusterId: 'ab'.repeat(16), epoch: 1, version, durableVersion: 0, previousChecksum };
    const record = encodeRecord(header, [{ id: 'id', version, timestampMs: 0, mutations: [] }]);
    previousChecksum = record.checksum;
    return { sequence: at + 1, data: [...messagesOf(record)][0] };
  });
  const steps = [];
  const stream = {
    state: async () => ({ firstSequence: 1, lastSequence: 4 }),
    read: () => messages.filter(({ sequence }) => sequence !== lostSequence),
    deleteBefore: (sequence) => steps.push(`deleted before ${sequence}`),
  };
  const boundaries = [
    { sequence: 1, version: 1 },
    { sequence: 4, version: 3 },
  ];
  const archive = { add: (_records, first, last) => steps.push(`archived ${first} to ${last}`) };
  await trimUpTo(3, stream, { boundaries }, archive, new Cancellation()).catch((error) => steps.push(error.message));
  return steps;
}

test('a whole section is archived, and then deleted', async () => {
  expect(await trimLacking(undefined)).toEqual(['archived 1 to 3', 'deleted before 4']);
});

test.each([1, 2, 3])('a section that lacks message %i is neither', async (sequence) => {
  expect(await trimLacking(sequence)).toEqual([`the stream lacks versions ${sequence} to 3`]);
});
