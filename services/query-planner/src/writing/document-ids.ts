import type { Host } from '@syndrdb/runtime';
import { v7 } from 'uuid';

const RANDOM_BYTES = 16;
const POOLED_IDS = 256;

/** UUIDv7s that ascend, even within a millisecond or when the clock steps back, so key order is insertion order. */
export function documentIdSource({ clock, fillRandom }: Host): () => string {
  const pool = Buffer.alloc(RANDOM_BYTES * POOLED_IDS);
  const randoms = Array.from({ length: POOLED_IDS }, (_, slot) =>
    pool.subarray(slot * RANDOM_BYTES, (slot + 1) * RANDOM_BYTES),
  );
  let used = POOLED_IDS;
  let msecs = 0;
  let seq = 0;
  return () => {
    if (used === POOLED_IDS) {
      fillRandom(pool);
      used = 0;
    }
    const random = randoms[used++];
    const nowMs = clock.nowMs();
    // The counter has 32 bits; starting in the lowest quarter leaves it a billion steps.
    if (nowMs > msecs) [msecs, seq] = [nowMs, random.readUInt32BE(0) >>> 2];
    else seq++;
    return v7({ msecs, seq, random });
  };
}
