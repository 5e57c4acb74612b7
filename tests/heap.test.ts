/** The heap guard against real heaps: whatever the flags, it knows the limit, and refuses before V8 aborts. */
import { execFile } from 'node:child_process';
import { totalmem } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { beforeAll, expect, test } from 'vitest';

const MEBIBYTE = 2 ** 20;
const PROGRAM = `
  import { guardHeap } from './heap-guard.ts';
  import { heapLimitBytes } from './heap-limit.ts';
  const kept = [];
  try {
    while (process.env.FILL) {
      kept.push(Array.from({ length: 20_000 }, (_, n) => ({ n })));
      guardHeap();
    }
    console.log(heapLimitBytes() / ${MEBIBYTE});
  } catch (error) {
    console.log(error.message);
  }`;

let program;
beforeAll(async () => {
  const stdin = { contents: PROGRAM, resolveDir: join(import.meta.dirname, '../packages/runtime/src') };
  program = (await build({ stdin, bundle: true, platform: 'node', write: false })).outputFiles[0].text;
});

async function run(flags, env = {}, text = program) {
  const running = promisify(execFile)(process.execPath, flags, { env });
  running.child.stdin.end(text);
  return (await running).stdout.trim();
}

test.each([
  [64, ['--max-old-space-size=64'], ''],
  [64, [], '--max_old_space_size=64'],
  [48, ['--max-old-space-size=48'], '--max-old-space-size=900'],
  [64, ['--max-old-space-size=64', '--max-semi-space-size=128'], ''],
  [64, ['--max-old-space-size=64', '--max-heap-size=600'], ''],
  [76, ['--max-heap-size=100', '--max-semi-space-size=5'], ''],
])('a heap of %i MiB refuses to overflow, with %j and NODE_OPTIONS=%s', async (limitMB, flags, NODE_OPTIONS) => {
  expect(await run(flags, { NODE_OPTIONS, FILL: 'true' })).toMatch(new RegExp(`--max-old-space-size = ${limitMB}$`));
});

test('a heap that is given only a total refuses to overflow', async () => {
  expect(await run(['--max-heap-size=100'], { FILL: 'true' })).toContain('short of memory');
});

test.each([
  [[]],
  [['--max-semi-space-size=100']],
  ...(process.allowedNodeEnvironmentFlags.has('--max-old-space-size-percentage')
    ? [[[`--max-old-space-size-percentage=${Math.ceil((100 * 256 * MEBIBYTE) / totalmem())}`]]]
    : []),
])('the limit with %j is the one that V8 has', async (flags) => {
  // With the smallest semi-space, the young generation is known to be 3 MiB.
  const report = `console.log(require('v8').getHeapStatistics().heap_size_limit / ${MEBIBYTE} - 3)`;
  expect(await run(flags)).toBe(await run([...flags, '--max-semi-space-size=1'], {}, report));
});
