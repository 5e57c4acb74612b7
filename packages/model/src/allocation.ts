/**
 * Code that builds values of a size that the user chooses says so here, and after each megabyte a guard may refuse to go
 * on. The count is the process's, as the heap is.
 */

/** Throws unless the heap has room for `comingBytes` more. */
type Guard = (comingBytes: number) => void;

const BYTES_PER_GUARD = 2 ** 20;

const state: { guard?: Guard; unguardedBytes: number } = { unguardedBytes: 0 };

export function guardAllocations(guard: Guard): void {
  state.guard = guard;
}

/** Best called before the bytes are allocated. An estimate will do. */
export function noteAllocation(bytes: number): void {
  state.unguardedBytes += bytes;
  if (state.unguardedBytes < BYTES_PER_GUARD) return;
  state.unguardedBytes = 0;
  state.guard?.(bytes);
}

/** For work whose outcome must not depend on how full the heap is. */
export function withoutGuard<Outcome>(work: () => Outcome): Outcome {
  const { guard } = state;
  state.guard = undefined;
  try {
    return work();
  } finally {
    state.guard = guard;
  }
}
