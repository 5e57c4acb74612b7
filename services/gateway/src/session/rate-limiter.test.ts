import { expect, test } from 'vitest';
import { RateLimiter } from './rate-limiter.ts';

test.each([
  ['token-bucket', [null, null, 2, null, 2, null, null]],
  ['time-bucket', [null, null, 60, 57, 57, null, null]],
])('%s', (algorithm, waits) => {
  let nowMs = 0;
  const limiter = new RateLimiter(algorithm, { monotonicMs: () => nowMs });
  const steps = [
    [0, 'a', 58],
    [0, 'a', 1],
    [0, 'a', 3],
    [3000, 'a', 3],
    [3000, 'a', 3],
    [3000, 'b', 60],
    [63_000, 'a', 60],
  ];
  const outcomes = steps.map(([timeMs, payer, cost]) => {
    nowMs = timeMs;
    return limiter.spend(payer, { cost, tokensPerMinute: 60 })?.retryAfter ?? null;
  });
  expect(outcomes).toEqual(waits);
});
