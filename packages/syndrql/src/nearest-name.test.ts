import { expect, test } from 'vitest';
import { nearestName } from './index.ts';

test.each([
  ['ordrs', 'orders'],
  ['ORDERS', 'orders'],
  ['aeg', 'age'],
  ['agee', 'age'],
  ['ID', 'id'],
  ['ix', undefined],
  ['customers', undefined],
])('the name nearest to %s is %s', (name, nearest) => {
  expect(nearestName(name, ['id', 'age', 'borders', 'orders'])).toBe(nearest);
});
