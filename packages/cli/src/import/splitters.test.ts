import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CsvSplitter } from './csv-splitter.ts';
import { BracketSplitter } from './json-splitters.ts';

const SEEDED = { seed: 1776, numRuns: 2000 };
const inPieces = (splitter, pieces) => [
  ...pieces.flatMap((piece) => splitter.push(piece, false)),
  ...splitter.push('', true),
];

test('CSV records do not depend on where reads end', () => {
  const pieces = fc.array(fc.string({ unit: fc.constantFrom(...'a ,"\r\n'), maxLength: 5 }));
  fc.assert(
    fc.property(pieces, (texts) => {
      expect(inPieces(new CsvSplitter(','), texts)).toEqual(new CsvSplitter(',').push(texts.join(''), true));
    }),
    SEEDED,
  );
});

test('an array gives its members, a character at a time', () => {
  fc.assert(
    fc.property(fc.array(fc.json({ maxDepth: 2 }), { maxLength: 4 }), (members) => {
      expect(inPieces(new BracketSplitter(), [...`[${members.join(' ,\n')}]`]).map(({ text }) => text)).toEqual(
        members,
      );
    }),
    { ...SEEDED, numRuns: 200 },
  );
});
