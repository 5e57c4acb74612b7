/** A scratch file of blocks. It is made by the first write, and counts against the spill space until it is closed. */
import type { FileHandle } from 'node:fs/promises';
import { type SpillSpace, spillDiskFull } from './spill-space.ts';

const OUT_OF_SPACE_CODES: readonly unknown[] = ['ENOSPC', 'EDQUOT', 'EFBIG'];

export interface Block {
  readonly offset: number;
  readonly length: number;
}

/** For one user, who awaits each write. */
export class SpillFile {
  readonly #space: SpillSpace;
  #handle: FileHandle | undefined;
  #size = 0;

  constructor(space: SpillSpace) {
    this.#space = space;
  }

  async write(bytes: Buffer): Promise<Block> {
    const offset = this.#size;
    try {
      this.#handle ??= await this.#space.createFile();
      await this.#space.take(bytes.length);
      this.#size += bytes.length;
      for (let done = 0; done < bytes.length; ) {
        done += (await this.#handle.write(bytes, done, bytes.length - done, offset + done)).bytesWritten;
      }
    } catch (error) {
      throw OUT_OF_SPACE_CODES.includes((error as NodeJS.ErrnoException).code) ? spillDiskFull() : error;
    }
    return { offset, length: bytes.length };
  }

  async read({ offset, length }: Block): Promise<Buffer> {
    const bytes = Buffer.allocUnsafe(length);
    const result = await this.#handle?.read(bytes, 0, length, offset);
    if (result?.bytesRead !== length) throw new Error('a spill file lacks a block that was written to it');
    return bytes;
  }

  async close(): Promise<void> {
    const handle = this.#handle;
    this.#space.giveBack(this.#size);
    this.#handle = undefined;
    this.#size = 0;
    await handle?.close();
  }
}
