import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['tests/compose/*.test.ts'],
    // Each step starts from where the last one left the cluster.
    bail: 1,
    fileParallelism: false,
    reporters: ['verbose'],
    testTimeout: 600_000,
    // Pulling and building the images.
    hookTimeout: 1_800_000,
  },
});
