import fc from 'fast-check';
import { expect, test } from 'vitest';
import { midnightOf } from '../functions/calendar.ts';
import { mapByDay } from './by-day.ts';

const midnight = fc.oneof(
  fc.integer({ min: -719_161, max: 2_932_896 }),
  fc.constantFrom(0, 2048, 4096, -720_896 + 2048),
);
const nearMidnight = fc.tuple(midnight, fc.constantFrom(-1, 0, 1)).map(([day, ms]) => day * 86_400_000 + ms);

test('gives what computing each row does, with NULLs and days that share a place', () => {
  fc.assert(
    fc.property(fc.array(fc.option(nearMidnight)), (datetimes) => {
      const vector = mapByDay(
        Float64Array.from(datetimes, (ms) => ms ?? Number.NaN),
        datetimes.length,
        midnightOf,
      );
      expect(datetimes.map((_, row) => vector.get(row))).toEqual(
        datetimes.map((ms) => (ms === null ? null : midnightOf(ms))),
      );
    }),
    { seed: 1776 },
  );
});
