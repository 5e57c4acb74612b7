import { MEBIBYTE } from '@syndrdb/runtime';

const DOUBLED_BYTES_MAX = MEBIBYTE;
/** Just over the largest block that glibc takes from its heap, where it would stay resident long after it is freed. */
export const MAPPED_BYTES = 33 * MEBIBYTE;

/**
 * The next size for one of a memtable's buffers. It doubles while it is small, and then leaps, since copying megabytes
 * would stall the server, and pages that are never touched cost nothing.
 */
export function grownBytes(fullBytes: number): number {
  return 2 * fullBytes <= DOUBLED_BYTES_MAX ? 2 * fullBytes : Math.max(2 * fullBytes, MAPPED_BYTES);
}
