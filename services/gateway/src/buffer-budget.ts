/** Bounds what all connections together hold of commands that are arriving and of replies that are leaving. */
import { type DatabaseError, limitExceeded } from '@syndrdb/protocol';
import { MEBIBYTE } from '@syndrdb/runtime';

/** Never refused, so that clients which hog the budget cannot keep ordinary commands out. */
export const FREE_SHARE_BYTES = MEBIBYTE;

/** Declares how much one holder now holds. Returns the refusal if it has grown beyond what is left. */
export type BufferShare = (byteCount: number) => DatabaseError | undefined;

export class BufferBudget {
  readonly #limitMB: number;
  #usedBytes = 0;

  constructor(limitMB: number) {
    this.#limitMB = limitMB;
  }

  newShare(): BufferShare {
    let ownBytes = 0;
    return (byteCount) => {
      const growth = Math.max(0, byteCount - FREE_SHARE_BYTES) - ownBytes;
      ownBytes += growth;
      this.#usedBytes += growth;
      if (growth <= 0 || this.#usedBytes <= this.#limitMB * MEBIBYTE) return undefined;
      return limitExceeded('connections hold too many large commands and replies', 'maxBufferedSizeMB', this.#limitMB);
    };
  }
}
