/** The memory that one query's operators share. Each tells what it holds, and spills when told that is too much. */
import type { Value } from '@syndrdb/model';
import { DatabaseError } from '@syndrdb/protocol';
import { OPERATOR_BYTES_MAX, ROW_LENGTH_LIMITS } from '../limits.ts';
import type { SpillSpace } from './spill-space.ts';

/** An operator may keep this part of the budget whatever others hold, or a full join would starve the sort above it. */
const GUARANTEED_SHARE = 1 / 8;
/** That holds until all together have this many times the budget, since a plan can have any number of operators. */
const OVERDRAFT = 4;
const POINTER_BYTES = 8;
const HEADER_BYTES = 16;

export interface Reservation {
  /** Records what the operator now holds, and says whether it may keep that much. */
  resize(bytes: number): boolean;
  release(): void;
}

export class MemoryBudget {
  readonly spill: SpillSpace;
  readonly #rowLengthMax: number;
  readonly #limitBytes: number;
  #usedBytes = 0;

  constructor(limitBytes: number, spill: SpillSpace, rowLengthMax: number = 0) {
    this.#limitBytes = limitBytes;
    this.spill = spill;
    this.#rowLengthMax = Math.min(Math.max(rowLengthMax, ROW_LENGTH_LIMITS[0]), ROW_LENGTH_LIMITS[1]);
  }

  get usedBytes(): number {
    return this.#usedBytes;
  }

  /** One row cannot spill. `length` is that of all its strings together. */
  checkRowLength(length: number): void {
    if (length <= this.#rowLengthMax) return;
    throw new DatabaseError('ERR_LIMIT_EXCEEDED', `a row is too large: the limit is ${this.#rowLengthMax} characters`, {
      hint: `Select less in one row, or set queryMaxMemoryMB above ${this.#rowLengthMax / 2 ** 20}.`,
    });
  }

  reserve(): Reservation {
    let heldBytes = 0;
    const resize = (bytes: number): boolean => {
      this.#usedBytes += bytes - heldBytes;
      heldBytes = bytes;
      const isGuaranteed =
        bytes <= this.#limitBytes * GUARANTEED_SHARE && this.#usedBytes <= this.#limitBytes * OVERDRAFT;
      const fits = this.#usedBytes <= this.#limitBytes || isGuaranteed || bytes === 0;
      return fits && bytes <= OPERATOR_BYTES_MAX;
    };
    return { resize, release: () => resize(0) };
  }
}

/** An estimate for a value in an array, at one byte per character. */
export function bytesOfValue(value: Value): number {
  return POINTER_BYTES + HEADER_BYTES + (typeof value === 'string' ? value.length : 0);
}
