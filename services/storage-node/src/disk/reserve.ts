/**
 * Space that is kept back, because freeing space takes some: a DROP must be logged, and LMDB copies a page before it
 * changes it. A file holds the reserve, so that no other program can take it, and shrinks as the disk fills. The room is
 * what is free and that file together.
 *
 * | Room, in reserves | What happens below it                                          |
 * |-------------------|----------------------------------------------------------------|
 * | 1 3/4             | The file shrinks, to keep 3/4 free for the log to turn over in |
 * | 1                 | The store may not grow, but may reuse its free pages           |
 * | 1/2               | Only what frees space is accepted                              |
 * | 1/4               | The file's last quarter goes, when freeing space needs it      |
 */
import { randomBytes } from 'node:crypto';
import { statfsSync, statSync, truncateSync } from 'node:fs';
import { appendFile } from 'node:fs/promises';
import { join } from 'node:path';
import { isOutOfSpace, type Logger, MEBIBYTE, reserveBytesOf, type Settings } from '@syndrdb/runtime';

const FREE_SHARE = 3 / 4;
const LAST_SHARE = 1 / 4;
const LOG_FLOOR_SHARE = 1 / 2;
const COPY_FLOOR_SHARE = 1 / 16;

/** How much more each may take of the disk. Either can be negative. */
export interface Allowance {
  readonly storeBytes: number;
  readonly logBytes: number;
}

interface Look {
  readonly roomBytes: number;
  readonly reserveBytes: number;
  /** The size of the file. */
  readonly heldBytes: number;
}

export class Reserve {
  /** While what it was released for is under way. */
  isKeptEmpty = false;
  readonly #directory: string;
  readonly #path: string;
  readonly #settings: Settings;
  readonly #logger: Logger;
  #lastLook: Look = { roomBytes: Number.POSITIVE_INFINITY, reserveBytes: 0, heldBytes: 0 };
  #hasReported = false;
  #wantedBytes = 0;
  #filling?: Promise<void>;
  #isFillingOver = false;

  constructor(directory: string, settings: Settings, logger: Logger) {
    this.#directory = directory;
    this.#path = join(directory, 'reserve');
    this.#settings = settings;
    this.#logger = logger;
  }

  /** Looks at the disk, and fits the file to what it finds. */
  measure(): Allowance {
    const { roomBytes, reserveBytes, heldBytes } = this.#look();
    const leastBytes = Math.min(heldBytes, LAST_SHARE * reserveBytes);
    const fittingBytes = Math.min(Math.max(roomBytes - FREE_SHARE * reserveBytes, leastBytes), reserveBytes);
    this.#wantedBytes = this.isKeptEmpty ? 0 : Math.floor(fittingBytes);
    if (this.#wantedBytes < heldBytes) this.#shrink();
    else if (this.#wantedBytes > heldBytes) this.#filling ??= this.#fill().finally(() => (this.#filling = undefined));
    return { storeBytes: roomBytes - reserveBytes, logBytes: roomBytes - LOG_FLOOR_SHARE * reserveBytes };
  }

  /** Gives up the whole file. Returns whether that freed anything. */
  release(): boolean {
    this.#wantedBytes = 0;
    return this.#look().heldBytes > 0 && this.#shrink();
  }

  /** For a copy of the store that is to replace it, and so may borrow nearly all. Returns whether the bytes fit. */
  lend(bytes: number): boolean {
    const { roomBytes, reserveBytes, heldBytes } = this.#look();
    const neededBytes = bytes + COPY_FLOOR_SHARE * reserveBytes;
    if (roomBytes - heldBytes < neededBytes && roomBytes >= neededBytes) this.release();
    return roomBytes >= neededBytes;
  }

  async close(): Promise<void> {
    this.#isFillingOver = true;
    await this.#filling;
  }

  get #heldBytes(): number {
    return statSync(this.#path, { throwIfNoEntry: false })?.size ?? 0;
  }

  /** If the disk does not answer, the last look stands. */
  #look(): Look {
    try {
      const { bavail, blocks, bsize } = statfsSync(this.#directory);
      const heldBytes = this.#heldBytes;
      // Some network file systems tell no size, and must not pass for full.
      const roomBytes = blocks === 0 ? Number.POSITIVE_INFINITY : bavail * bsize + heldBytes;
      this.#lastLook = { roomBytes, reserveBytes: reserveBytesOf(this.#settings, blocks * bsize), heldBytes };
    } catch (error) {
      this.#report(error);
    }
    return this.#lastLook;
  }

  /** Returns whether it could. */
  #shrink(): boolean {
    try {
      truncateSync(this.#path, this.#wantedBytes);
      return true;
    } catch (error) {
      this.#report(error);
      return false;
    }
  }

  #report(error: unknown): void {
    if (!this.#hasReported)
      this.#logger.error({ err: error, path: this.#path }, 'the reserve of disk space cannot be kept');
    this.#hasReported = true;
  }

  async #fill(): Promise<void> {
    // Zeros would take no space on a file system that compresses.
    const filler = randomBytes(Math.min(MEBIBYTE, this.#wantedBytes));
    try {
      while (!this.#isFillingOver && this.#heldBytes < this.#wantedBytes)
        await appendFile(this.#path, filler.subarray(0, this.#wantedBytes - this.#heldBytes));
    } catch (error) {
      if (isOutOfSpace(error)) return;
      this.#isFillingOver = true;
      this.#report(error);
    }
  }
}
