import { expect, test } from 'vitest';
import { anomaliesIn } from './list-append.fixture.ts';

const done = (start, end, ...steps) => ({ start, end, outcome: 'committed', steps });
const add = (key, append) => ({ key, append });
const saw = (key, ...read) => ({ key, read });
const check = (history, ...lists) => anomaliesIn(history, new Map(lists.entries())).join('\n');

test('a serial history passes, with writes of unknown outcome that land late or never', () => {
  const unknown = (...steps) => ({ ...done(0, 1, ...steps), outcome: 'unknown' });
  expect(
    check([unknown(add(0, 2)), unknown(add(0, 3)), done(2, 3, add(0, 1), saw(0, 1)), done(4, 5, saw(0, 1))], [1, 2]),
  ).toBe('');
});

test.each([
  ['a lost write', [done(0, 1, add(0, 1))], [[]], 'is lost'],
  ['half a transaction', [{ ...done(0, 1, add(0, 1), add(1, 2)), outcome: 'unknown' }], [[1], []], 'is lost'],
  ['a write run twice', [done(0, 1, add(0, 1))], [[1, 1]], 'twice'],
  ['a failed write that landed', [{ ...done(0, 1, add(0, 1)), outcome: 'failed' }], [[1]], 'whose write failed'],
  ['a read of what never committed', [done(0, 1, saw(0, 7))], [[]], 'was read as'],
  ['a read that misses its own write', [done(0, 1, add(0, 1), saw(0))], [[1]], 'was read as'],
  ['a stale read', [done(0, 1, add(0, 1)), done(2, 3, saw(0))], [[1]], 'no serial order'],
  ['write skew', [done(0, 2, saw(0), add(1, 1)), done(1, 3, saw(1), add(0, 2))], [[2], [1]], 'no serial order'],
  ['a torn read', [done(0, 2, add(0, 1), add(1, 2)), done(1, 3, saw(0, 1), saw(1))], [[1], [2]], 'no serial order'],
])('finds %s', (_name, history, lists, message) => {
  expect(check(history, ...lists)).toContain(message);
});
