import { DictionaryVector, firstRows, ValueVector } from '@syndrdb/model';
import { expect, test } from 'vitest';
import { RowBuffer } from './row-buffer.ts';

const ENTRIES = ['a', null];
const coded = (entries) => new DictionaryVector(Uint16Array.of(0, 1, 1, 0), entries);

test.each([
  ['the same dictionary', coded(ENTRIES), ['a', null], true],
  ['another dictionary', coded(['b', 'a']), ['b', 'a'], false],
  ['plain values', new ValueVector(['c', 'd', 'e', 'f']), ['c', 'd'], false],
])('codes followed by %s keep their values', (_name, second, expected, staysCoded) => {
  const buffer = new RowBuffer([0]);
  for (const vector of [coded(ENTRIES), second]) buffer.append({ columns: [vector], rows: firstRows(4) });
  const taken = (...positions) => {
    const vector = buffer.take(0, Int32Array.from(positions));
    return positions.map((_, row) => vector.get(row));
  };
  expect(taken(3, 1, 4, 5)).toEqual(['a', null, ...expected]);
  expect(taken(-1, 0)).toEqual([null, 'a']);
  expect(buffer.columns[0] instanceof DictionaryVector).toBe(staysCoded);
});
