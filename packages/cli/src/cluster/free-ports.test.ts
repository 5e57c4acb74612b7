import { expect, test } from 'vitest';
import { freePorts } from './free-ports.ts';

test('the ports differ, and are not of those that outgoing connections take', async () => {
  const ports = await freePorts(300);
  expect(new Set(ports).size).toBe(300);
  expect(Math.max(...ports)).toBeLessThan(32_768);
});
