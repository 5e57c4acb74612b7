import { expect, test } from 'vitest';
import { complete } from './completion.ts';

const SCHEMA = new Map([
  ['books', ['title', 'stock']],
  ['stores', ['street']],
]);

test.each([
  ['sel|', ['select']],
  ['SELECT * FROM st|', ['stores']],
  ['SELECT sto| FROM books', ['stock']],
  ['SELECT s.| FROM books b, stores AS s', ['street']],
  ['SELECT "stores".| FROM books, "stores"', ['street']],
  ['SELECT b."ti| FROM "books" b', ['title']],
  ['SELECT * FROM "st|', ['stores']],
  ['SELECT stre|', ['street']],
  ['\\d "|', ['books', 'stores']],
])('%s offers %j', (line, expected) => {
  expect(complete(line.split('|')[0], line.replace('|', ''), SCHEMA)[0]).toEqual(expected);
});
