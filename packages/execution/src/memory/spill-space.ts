/** The disk space that all the queries of one process may spill to: where it is, how large, and how much is taken. */
import { randomUUID } from 'node:crypto';
import { type FileHandle, mkdir, open, readdir, rm, statfs } from 'node:fs/promises';
import { join } from 'node:path';
import { DatabaseError, limitExceeded } from '@syndrdb/protocol';

const FILE_NAME = /^spill-[0-9a-f-]{36}$/;
const UNCHECKED_BYTES_MAX = 8 * 2 ** 20;
/** Of the room that was last seen, since other processes may be taking theirs from the same disk. */
const UNCHECKED_SHARE = 1 / 8;

export function spillDiskFull(): DatabaseError {
  return new DatabaseError('ERR_DISK_FULL', 'disk full: no room for the rows that do not fit in queryMaxMemoryMB', {
    hint: 'Free some space, or point spillDir at another disk.',
  });
}

export class SpillSpace {
  readonly #directory: string;
  readonly #limitBytes: number;
  readonly #sparedBytesOf: (diskBytes: number) => number;
  #usedBytes = 0;
  /** What may still be written before the disk's free space is read again. */
  #uncheckedBytes = 0;
  #isSwept = false;

  /** `sparedBytesOf` says how much of a disk of some size must be left free. */
  constructor(directory: string, limitBytes: number, sparedBytesOf: (diskBytes: number) => number = () => 0) {
    this.#sparedBytesOf = sparedBytesOf;
    this.#directory = directory;
    this.#limitBytes = limitBytes;
  }

  get usedBytes(): number {
    return this.#usedBytes;
  }

  /** The file loses its name at once, so the system frees it however the process ends. */
  async createFile(): Promise<FileHandle> {
    await mkdir(this.#directory, { recursive: true });
    if (!this.#isSwept) await this.#sweep();
    this.#uncheckedBytes = 0;
    const path = join(this.#directory, `spill-${randomUUID()}`);
    const handle = await open(path, 'wx+', 0o600);
    try {
      await rm(path, { force: true });
    } catch (error) {
      await handle.close();
      throw error;
    }
    return handle;
  }

  /** Called before the bytes are written. Takes nothing if it fails. */
  async take(bytes: number): Promise<void> {
    if (bytes > this.#uncheckedBytes) {
      const roomBytes = await this.#roomOnDisk();
      if (bytes > roomBytes) throw spillDiskFull();
      this.#uncheckedBytes = Math.min(roomBytes * UNCHECKED_SHARE, UNCHECKED_BYTES_MAX);
    }
    if (this.#usedBytes + bytes > this.#limitBytes) {
      throw limitExceeded('queries have spilled too much to disk', 'maxSpillSizeMB', this.#limitBytes / 2 ** 20, {
        hint: 'Sort, group or join fewer rows, or try again when other large queries have ended.',
      });
    }
    this.#uncheckedBytes -= bytes;
    this.#usedBytes += bytes;
  }

  giveBack(bytes: number): void {
    this.#usedBytes -= bytes;
  }

  /** The disk may also hold the data and the log, whose writes must not fail because of a read. */
  async #roomOnDisk(): Promise<number> {
    const { bavail, blocks, bsize } = await statfs(this.#directory);
    // Some file systems report no size.
    if (blocks === 0) return Infinity;
    return bavail * bsize - this.#sparedBytesOf(blocks * bsize);
  }

  /** A crash between making a file and removing its name leaves it behind, empty. */
  async #sweep(): Promise<void> {
    this.#isSwept = true;
    const names = (await readdir(this.#directory)).filter((name) => FILE_NAME.test(name));
    await Promise.allSettled(names.map((name) => rm(join(this.#directory, name))));
  }
}
