/** The memory that one query's operators share. Each tells what it holds, and spills when told that is too much. */
import type { Value } from '@syndrdb/model';
import { OPERATOR_BYTES_MAX } from '../limits.ts';

/** An operator may keep this part of the budget whatever others hold, or a full join would starve the sort above it. */
const GUARANTEED_SHARE = 1 / 8;
const POINTER_BYTES = 8;
const HEADER_BYTES = 16;

export interface Reservation {
  /** Records what the operator now holds, and says whether it may keep that much. */
  resize(bytes: number): boolean;
  release(): void;
}

export class MemoryBudget {
  readonly spillDirectory: string;
  readonly #limitBytes: number;
  #usedBytes = 0;

  constructor(limitBytes: number, spillDirectory: string) {
    this.#limitBytes = limitBytes;
    this.spillDirectory = spillDirectory;
  }

  get usedBytes(): number {
    return this.#usedBytes;
  }

  reserve(): Reservation {
    let heldBytes = 0;
    const resize = (bytes: number): boolean => {
      this.#usedBytes += bytes - heldBytes;
      heldBytes = bytes;
      const fits = this.#usedBytes <= this.#limitBytes || bytes <= this.#limitBytes * GUARANTEED_SHARE;
      return fits && bytes <= OPERATOR_BYTES_MAX;
    };
    return { resize, release: () => resize(0) };
  }
}

/** An estimate for a value in an array, at one byte per character. */
export function bytesOfValue(value: Value): number {
  return POINTER_BYTES + HEADER_BYTES + (typeof value === 'string' ? value.length : 0);
}
