import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { configDefaults, defineConfig } from 'vitest/config';

/** Long by nature: they wait out failures and time limits, move much data, restart servers, or try many seeds. */
const LONG = [
  'tests/{large-input,limits,planning,slow-rows,spilling}.test.ts',
  'tests/cluster/{failures,large-commits,scaling}.test.ts',
  'tests/{differential,durability,fuzz,lifecycle,tools}/*.test.ts',
  'tests/graphql/large-requests.test.ts',
  'tests/monitoring/dashboard.test.ts',
  'tests/security/{login,tls}.test.ts',
  'tests/simulation/{cluster,disk}.test.ts',
];
/** Each has a configuration of its own, since it runs for as long as it is told, or needs Docker, a browser or npm. */
const APART = 'tests/{compose,console,endurance,faults,package}/**';

export default defineConfig({
  test: {
    projects: [
      {
        extends: true,
        test: {
          name: 'quick',
          include: ['{packages,services}/*/src/**/*.test.ts', 'tests/**/*.test.ts', 'scripts/**/*.test.ts'],
          exclude: [...configDefaults.exclude, APART, ...LONG],
        },
      },
      { extends: true, test: { name: 'long', include: LONG, testTimeout: 400_000 } },
    ],
    // Tests often wait for other processes, so even two cores have room for three files.
    maxWorkers: Math.max(3, availableParallelism() >> 1),
    // Loading the services takes longer than most files' tests, so a worker does it once.
    isolate: false,
    // Tests start hundreds of processes. From Node 22 on, this spares each compiling the same libraries.
    env: { NODE_COMPILE_CACHE: join(import.meta.dirname, 'node_modules/.cache/compiled') },
    // Generous, because these only end a test that hangs; no test measures speed.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
