/**
 * The most that long-lived objects may take: V8's old generation. V8 reports only its sum with the young generation,
 * whose size depends on the flags, on V8's version and on the machine's memory, so this repeats V8's arithmetic.
 */
import { totalmem } from 'node:os';
import { getHeapStatistics } from 'node:v8';
import { MEBIBYTE } from './settings/setting.ts';

const SEMI_SPACES_IN_YOUNG = 3;
/** Left to itself, V8 makes a semi-space a share of the old generation, up to a cap. Node 24 has V8 13. */
const SEMI_SPACE =
  Number.parseInt(process.versions.v8, 10) >= 13
    ? { share: 1 / 32, bytesMax: 64 * MEBIBYTE }
    : { share: 1 / 128, bytesMax: 16 * MEBIBYTE };
/** The default heap of a machine with 512 MiB or less, for which V8 takes the smallest semi-space. */
const LOW_MEMORY = { oldBytes: 256 * MEBIBYTE, youngBytes: 3 * MEBIBYTE };

const FLAGS = [process.env.NODE_OPTIONS, ...process.execArgv].join(' ').replace(/["']/g, '').replaceAll('_', '-');

/** The last mention counts. 0 if there is none, which is also how V8 is told to choose. */
function flagValue(name: string): number {
  return Number([...FLAGS.matchAll(new RegExp(`(?:^|\\s)--?${name}[= ]([\\d.]+)`, 'g'))].at(-1)?.[1] ?? 0);
}

function roundedUpToPowerOfTwo(bytes: number): number {
  return 2 ** Math.ceil(Math.log2(bytes));
}

function youngBytesWithin(heapBytes: number): number {
  const givenMB = flagValue('max-semi-space-size');
  if (givenMB > 0) return SEMI_SPACES_IN_YOUNG * roundedUpToPowerOfTwo(givenMB * MEBIBYTE);
  if (heapBytes === LOW_MEMORY.oldBytes + LOW_MEMORY.youngBytes) return LOW_MEMORY.youngBytes;
  const { share, bytesMax } = SEMI_SPACE;
  const semiSpaceBytes = (heapBytes * share) / (1 + SEMI_SPACES_IN_YOUNG * share);
  return SEMI_SPACES_IN_YOUNG * Math.min(roundedUpToPowerOfTwo(semiSpaceBytes), bytesMax);
}

export function heapLimitBytes(): number {
  const percentage = flagValue('max-old-space-size-percentage');
  const memoryBytes = Math.min(process.constrainedMemory() || Number.POSITIVE_INFINITY, totalmem());
  const givenMB =
    percentage > 0 ? Math.floor(((memoryBytes / MEBIBYTE) * percentage) / 100) : flagValue('max-old-space-size');
  const heapBytes = getHeapStatistics().heap_size_limit;
  // A flag that asks for more than there is was set in the environment after Node had read it.
  return givenMB > 0 && givenMB * MEBIBYTE < heapBytes ? givenMB * MEBIBYTE : heapBytes - youngBytesWithin(heapBytes);
}
