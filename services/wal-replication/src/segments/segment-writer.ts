/** The segment being written. It is zero-filled ahead, so that syncing a record seldom has to sync the file's size too. */
import { type Clock, isOutOfSpace, MEBIBYTE } from '@syndrdb/runtime';
import type { DiskFile } from './disk.ts';
import type { Segment } from './segment-files.ts';

const ZEROS = Buffer.alloc(MEBIBYTE);
/** On a disk slower than this, even a lone writer's sync would keep readers waiting too long. */
const INLINE_SYNC_MS_MAX = 1;

export class SegmentWriter {
  readonly segment: Segment;
  readonly #file: DiskFile;
  readonly #clock: Clock;
  #filledBytes: number;
  #typicalSyncMs = 0;

  /** The file must end with the segment's last record. */
  constructor(segment: Segment, file: DiskFile, clock: Clock) {
    this.segment = segment;
    this.#file = file;
    this.#clock = clock;
    this.#filledBytes = segment.sizeBytes;
  }

  /** If the disk is full, it fails and leaves nothing of the record. */
  async write(record: Buffer): Promise<void> {
    const start = this.segment.sizeBytes;
    const end = start + record.length;
    try {
      await this.#file.write(record, start);
      if (end > this.#filledBytes) {
        await this.#file.write(ZEROS, end);
        this.#filledBytes = end + ZEROS.length;
      }
    } catch (error) {
      if (isOutOfSpace(error)) await this.#erase(start);
      throw error;
    }
    this.segment.sizeBytes = end;
  }

  /** `isAlone`: nothing else seems to be waiting for the event loop. */
  async sync(isAlone: boolean): Promise<void> {
    const startMs = this.#clock.monotonicMs();
    await this.#file.sync(isAlone && this.#typicalSyncMs < INLINE_SYNC_MS_MAX);
    this.#typicalSyncMs += (this.#clock.monotonicMs() - startMs - this.#typicalSyncMs) / 16;
  }

  close(): Promise<void> {
    return this.#file.close();
  }

  /** A failure here must not pass for a full disk, since the refused record might then come back after a crash. */
  async #erase(start: number): Promise<void> {
    this.#filledBytes = start;
    try {
      await this.#file.truncate(start);
      await this.#file.sync();
    } catch (cause) {
      throw new Error(`a failed write to ${this.segment.path} could not be undone`, { cause });
    }
  }
}
