/** What NATS can do wrong must stop a reader with a message that blames NATS. Its trimming must not. */
import { encodeRecord } from '@syndrdb/protocol/log';
import { expect, test } from 'vitest';
import { ChainReader, messagesOf } from './messages.ts';

const BLAME = 'the log in NATS cannot be used';

function logOf(id) {
  let previousChecksum = 0;
  return [1, 2, 3].map((version) => {
    const header = { clusterId: 'ab'.repeat(16), epoch: 1, version, durableVersion: version - 1, previousChecksum };
    const commits = [{ id, version, timestampMs: 0, mutations: [] }];
    const record = encodeRecord({ ...header, type: version === 1 ? 'genesis' : 'commits' }, commits);
    previousChecksum = record.checksum;
    return { sequence: version, data: [...messagesOf(record)][0] };
  });
}

const [FIRST, SECOND, THIRD] = logOf('ours');

/** The versions that a reader takes from them, or why it stops. */
async function read(messages, lastSequence = 3) {
  const reader = new ChainReader({ state: async () => ({ lastSequence }) });
  const versions = [];
  try {
    for (const message of messages) versions.push((await reader.accept(message))?.record.version);
    return versions.filter(Boolean).join();
  } catch (error) {
    return error.message;
  }
}

test('a reader that starts over, or is overtaken by trimming, goes on', async () => {
  expect(await read([FIRST, undefined, SECOND, THIRD])).toBe('1,2,3');
  expect(await read([FIRST, THIRD])).toBe('1');
});

test.each([
  ['a lost end', [FIRST, SECOND, undefined], 1],
  ['a hole', [FIRST, { ...THIRD, isAfterHole: true }], 3],
  ['another history', [FIRST, logOf('theirs')[1], THIRD], 3],
  ['a message stored twice', [FIRST, SECOND, { ...SECOND, sequence: 3 }], 3],
  ['an emptied message', [FIRST, { ...SECOND, data: Buffer.alloc(0) }], 3],
])('%s is blamed on NATS', async (_name, messages, lastSequence) => {
  expect(await read(messages, lastSequence)).toContain(BLAME);
});

test('a flipped bit is blamed on NATS, or changes no record', async () => {
  for (let bit = 0; bit < 8 * SECOND.data.length; bit++) {
    const data = Buffer.from(SECOND.data);
    data[bit >> 3] ^= 1 << (bit % 8);
    expect(await read([FIRST, { ...SECOND, data }, THIRD]), `bit ${bit}`).toMatch(new RegExp(`^1,2,3$|${BLAME}`));
  }
});
