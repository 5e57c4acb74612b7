import fc from 'fast-check';
import { expect, test } from 'vitest';
import { vectorOf } from './column-vectors.ts';

test("a column that borrows its neighbour's entries keeps its own values, and distinct entries", () => {
  const values = fc.array(fc.constantFrom(null, ...'abcdef'), { minLength: 1 });
  fc.assert(
    fc.property(values, values, (neighbours, own) => {
      const vector = vectorOf(['a', ...own], vectorOf(neighbours));
      expect(own.map((_, row) => vector.get(row + 1))).toEqual(own);
      expect(new Set(vector.entries).size).toBe(vector.entries.length);
    }),
    { seed: 1776 },
  );
});

test('pages with the same values have the very same entries', () => {
  const neighbour = vectorOf(['a', 'b', null]);
  expect(vectorOf([null, 'b', 'a'], neighbour).entries).toBe(neighbour.entries);
});

test('a large value is not handed on to the next page', () => {
  expect(vectorOf(['a', 'b'], vectorOf(['a', 'b', 'x'.repeat(1000)])).entries).toEqual(['a', 'b']);
});
