import { DEFAULT_SETTINGS } from '@syndrdb/runtime';
import { expect, test } from 'vitest';
import { Lockouts } from './lockouts.ts';

function start() {
  let minutes = 0;
  const lockouts = new Lockouts(DEFAULT_SETTINGS, { nowMs: () => minutes * 60_000 });
  const at = (time) => {
    minutes = time;
    return lockouts;
  };
  const failAt = (...times) => times.map((time) => at(time).noteLogin('kim', 'a', true));
  return { at, failAt };
}

test('five failures within an hour lock one user out from one address, for fifteen minutes', () => {
  const { at, failAt } = start();
  failAt(0, 10, 20, 30);
  expect(at(59).isLocked('kim', 'a')).toBe(false);
  failAt(59, 70);
  expect([at(73).isLocked('kim', 'a'), at(73).isLocked('kim', 'b'), at(73).isLocked('lee', 'a')]).toEqual([
    true,
    false,
    false,
  ]);
  expect([at(74).isLocked('kim', 'a'), at(74).report()]).toEqual([false, []]);
});

test('failures are forgotten after an hour, and after a login', () => {
  const { at, failAt } = start();
  failAt(0, 10, 20, 30, 61);
  expect(at(61).report()).toEqual([{ userId: 'kim', address: 'a', count: 4 }]);
  at(62).noteLogin('kim', 'a', false);
  expect(at(62).report()).toEqual([]);
});
