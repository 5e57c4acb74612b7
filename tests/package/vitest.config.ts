import { defineConfig } from 'vitest/config';

// An install from Git fetches the tools that build the package too.
export default defineConfig({
  test: { include: ['tests/package/*.test.ts'], testTimeout: 900_000, hookTimeout: 120_000 },
});
