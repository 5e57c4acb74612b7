import { availableParallelism } from 'node:os';
import { configDefaults, defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{packages,services}/*/src/**/*.test.ts', 'tests/**/*.test.ts', 'scripts/**/*.test.ts'],
    // Each of these has a script of its own, since it takes long, or needs Docker, a browser or the npm registry.
    exclude: [...configDefaults.exclude, 'tests/{compose,console,endurance,faults,package}/**'],
    // The cluster tests mostly wait, so even two cores have room for a second file.
    maxWorkers: Math.max(2, availableParallelism() >> 1),
    // Loading the services takes longer than most files' tests, so a worker does it once.
    isolate: false,
    // Generous, because these only end a test that hangs; no test measures speed.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
