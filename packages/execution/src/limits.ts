/** The bounds on what one query computes and holds, other than its memory budget. */

/** In UTF-16 units. Twice the default size of a document, so that any two stored strings can be joined. */
export const STRING_LENGTH_MAX = 32 * 2 ** 20;

/** What one ARRAY_AGG or STRING_AGG may hold over all the groups in memory, since a group cannot spill. */
export const COLLECTED_BYTES_MAX = 256 * 2 ** 20;

/** Whatever the budget. It keeps hash tables below the 2^24 entries that a `Map` can hold. */
export const OPERATOR_BYTES_MAX = 512 * 2 ** 20;

/** Spilled rows are written and read in blocks of about this size. */
export const SPILL_BLOCK_BYTES = 128 * 2 ** 10;

/** How many partitions rows are split into, and how many sorted runs are merged, at once. Each holds one block. */
export const SPILL_FAN_OUT = 16;

/** Below this, preparing typed arrays costs more than it saves. */
export const KERNEL_ROWS_MIN = 16;

/** What a correlated subquery may remember of its outcomes. */
export const SUBQUERY_CACHE_BYTES_MAX = 4 * 2 ** 20;
