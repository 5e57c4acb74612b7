import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['tests/console/*.test.ts'],
    // One browser at a time.
    fileParallelism: false,
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 30_000 } },
  },
});
