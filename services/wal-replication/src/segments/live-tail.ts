import type { Cancellation, CommitGroup } from '@syndrdb/protocol';
import { type Clock, MEBIBYTE } from '@syndrdb/runtime';

const QUEUED_BYTES_MAX = 32 * MEBIBYTE;

/** Hands new records to a follower without a trip through the disk. One that falls too far behind goes back to the files. */
export class LiveTail {
  readonly #clock: Clock;
  #groups: CommitGroup[] = [];
  #queuedBytes = 0;
  #hasOverflowed = false;
  #wake?: () => void;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  push(group: CommitGroup, sizeBytes: number): void {
    this.#hasOverflowed ||= this.#queuedBytes > QUEUED_BYTES_MAX;
    if (this.#hasOverflowed) return;
    this.#groups.push(group);
    this.#queuedBytes += sizeBytes;
    this.#wake?.();
  }

  /** Ends on cancellation, or where it overflowed. */
  async *groups(cancellation: Cancellation): AsyncIterable<CommitGroup> {
    const stopListening = cancellation.onCancel(() => this.#wake?.());
    try {
      while (!cancellation.reason) {
        const groups = this.#groups;
        [this.#groups, this.#queuedBytes] = [[], 0];
        if (groups.length > 0) for (const group of groups) yield group;
        else if (this.#hasOverflowed) return;
        else {
          await new Promise<void>((wake) => {
            this.#wake = wake;
          });
          // The writers' replies go first, and are on their way while the follower works.
          await this.#clock.nextTurn();
        }
      }
    } finally {
      stopListening();
    }
  }
}
