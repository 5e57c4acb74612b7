import { expect, test } from 'vitest';
import { monthNumberOf, startOfMonth } from './calendar.ts';

test('every month of the years 1 to 9999 starts where Date says', () => {
  const wrong = [];
  for (let month = 12; month < 10_000 * 12; month++) {
    const ms = new Date(0).setUTCFullYear(0, month);
    if (startOfMonth(month) !== ms || monthNumberOf(ms) !== month || monthNumberOf(ms - 1) !== month - 1)
      wrong.push(month);
  }
  expect(wrong).toEqual([]);
});
