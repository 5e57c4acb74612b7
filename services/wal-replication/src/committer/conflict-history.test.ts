import { keySpace } from '@syndrdb/model';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ConflictHistory } from './conflict-history.ts';

const letter = fc.constantFrom(...'abcdefghijklmnop');
const space = fc.nat(2).map((id) => keySpace(1, id));
const key = fc.tuple(space, letter).map((parts) => parts.join(''));
const range = fc
  .tuple(space, letter, letter)
  .map(([prefix, ...ends]) => ({ start: prefix + ends.sort()[0], end: `${prefix}${ends[1]}!` }));
const footprint = fc.record({ keys: fc.array(key, { maxLength: 3 }), ranges: fc.array(range, { maxLength: 3 }) });
const commits = fc.array(fc.array(key, { maxLength: 6 }), { maxLength: 20, size: 'max' });

test.each([
  ['finds exactly the conflicts while it has room', undefined],
  ['misses none once it has had to forget keys', 400],
])('the history %s', (_, generationBytes) => {
  fc.assert(
    fc.property(commits, footprint, fc.nat(20), (written, reads, readVersion) => {
      const history = new ConflictHistory(0, generationBytes);
      for (const [position, keys] of written.entries()) history.record(keys, position + 1);
      const isRead = (one) =>
        reads.keys.includes(one) || reads.ranges.some(({ start, end }) => start <= one && one < end);
      const conflicts = written.slice(readVersion).flat().some(isRead);
      const found = history.conflictWith(reads, readVersion) !== undefined;
      expect(found).toBe(generationBytes ? found || conflicts : conflicts);
    }),
    { seed: 1776, numRuns: 2000 },
  );
});

test('keys that merely share a bucket with a later write do not conflict', () => {
  const keysNamed = (name) => Array.from({ length: 20_000 }, (_, number) => `${keySpace(1, 1)}${name}${number}`);
  const history = new ConflictHistory(0);
  history.record(keysNamed('written'), 1);
  expect(history.conflictWith({ keys: keysNamed('read'), ranges: [] }, 0)).toBeUndefined();
  expect(history.conflictWith({ keys: [...keysNamed('read'), keysNamed('written')[7]], ranges: [] }, 0)).toBe(1);
});
