import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['tests/endurance/*.test.ts'],
    testTimeout: 86_400_000,
    fileParallelism: false,
    disableConsoleIntercept: true,
  },
});
