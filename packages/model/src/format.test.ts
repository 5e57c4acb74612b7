import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatAsJson } from './format.ts';

test('a float is written with the shortest digits that give it back', () => {
  const hundredths = fc.integer({ min: -(2 ** 40), max: 2 ** 40 }).map((count) => count / 100);
  const small = fc.integer({ min: -1000, max: 100_000 }).map((count) => count / 1000);
  const floats = fc.oneof(hundredths, small, fc.double({ min: -(2 ** 52), max: 2 ** 52, noNaN: true }));
  fc.assert(
    fc.property(floats, (value) => formatAsJson(value, 'float') === String(value)),
    {
      seed: 1776,
      numRuns: 20_000,
      examples: [[0], [-0], [0.07], [0.1 + 0.2], [21474836.47], [21474836.48], [42949673.96]],
    },
  );
});

test('a string is escaped as JSON.stringify escapes it, whichever character it has', () => {
  const texts = Array.from({ length: 2 ** 16 }, (_, code) => `a${String.fromCharCode(code)}`);
  expect([...texts, '', '😀'].filter((text) => formatAsJson(text, 'string') !== JSON.stringify(text))).toEqual([]);
});
