import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['tests/faults/*.test.ts'],
    testTimeout: 4 * 3_600_000,
    hookTimeout: 120_000,
    disableConsoleIntercept: true,
  },
});
