/** The bounds on what one query computes and holds, other than its memory budget. */

/** In UTF-16 units. Twice the default size of a document, so that any two stored strings can be joined. */
export const STRING_LENGTH_MAX = 32 * 2 ** 20;

/** Whatever the budget. It keeps hash tables below the 2^24 entries that a `Map` can hold. */
export const OPERATOR_BYTES_MAX = 512 * 2 ** 20;

/** Spilled rows are written and read in blocks of about this size. */
export const SPILL_BLOCK_BYTES = 128 * 2 ** 10;

/** How many partitions rows are split into, and how many sorted runs are merged, at once. Each holds one block. */
export const SPILL_FAN_OUT = 16;

/** Runs of longer blocks are merged fewer at a time, to keep their blocks within this. */
export const MERGED_BYTES_MAX = 64 * 2 ** 20;

/** A row is copied whole, in one go. Settings can raise its limit from the first of these, as far as the second. */
export const ROW_LENGTH_LIMITS = [2 * STRING_LENGTH_MAX, 500 * 2 ** 20] as const;

/** Below this, preparing typed arrays costs more than it saves. */
export const KERNEL_ROWS_MIN = 16;

/** What a correlated subquery may remember of its outcomes. */
export const SUBQUERY_CACHE_BYTES_MAX = 4 * 2 ** 20;

/** A function takes about this many characters of a long string between two pauses. */
export const STEP_LENGTH = 2 ** 16;

/** The work that may be done without a pause, in characters read or written: a few milliseconds, as a rule. */
export const ALLOWANCE = 2 ** 21;

/** The values that an expression has computed, and holds while it computes others. */
export const HELD_LENGTH_MAX = 8 * STRING_LENGTH_MAX;

/** Each takes an object while the pattern is in use. */
export const LIKE_WILDCARDS_MAX = 2 ** 20;
