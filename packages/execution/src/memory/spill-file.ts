/** A scratch file of blocks. It is opened by the first write and loses its name at once, so a crash leaves nothing. */
import { randomUUID } from 'node:crypto';
import { type FileHandle, mkdir, open, unlink } from 'node:fs/promises';
import { join } from 'node:path';
import { DatabaseError } from '@syndrdb/protocol';

export interface Block {
  readonly offset: number;
  readonly length: number;
}

/** For one user, who awaits each write. */
export class SpillFile {
  readonly #directory: string;
  #handle: FileHandle | undefined;
  #size = 0;

  constructor(directory: string) {
    this.#directory = directory;
  }

  async write(bytes: Buffer): Promise<Block> {
    const offset = this.#size;
    try {
      const handle = this.#handle ?? (await this.#open());
      for (let done = 0; done < bytes.length; ) {
        done += (await handle.write(bytes, done, bytes.length - done, offset + done)).bytesWritten;
      }
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code !== 'ENOSPC' && code !== 'EDQUOT') throw error;
      throw new DatabaseError('ERR_DISK_FULL', 'disk full: no room for the rows that do not fit in queryMaxMemoryMB');
    }
    this.#size += bytes.length;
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
    this.#handle = undefined;
    await handle?.close();
  }

  async #open(): Promise<FileHandle> {
    await mkdir(this.#directory, { recursive: true });
    const path = join(this.#directory, `spill-${randomUUID()}`);
    this.#handle = await open(path, 'wx+', 0o600);
    await unlink(path);
    return this.#handle;
  }
}
