/** The file operations on which durability depends, so that a test can fail or interrupt any one of them. */
import { fdatasyncSync, writeSync } from 'node:fs';
import { type FileHandle, mkdir, open, readdir, readFile, rename, rm, stat, statfs } from 'node:fs/promises';
import { syncDirectory } from '@syndrdb/runtime';

/** Below this, handing a write to another thread costs more than copying it to the system's cache. */
const INLINE_WRITE_BYTES_MAX = 256 * 1024;

export interface DiskFile {
  write(bytes: Buffer, position: number): Promise<void>;
  truncate(length: number): Promise<void>;
  /** With `inline` it blocks the event loop, which saves two switches of thread. */
  sync(inline?: boolean): Promise<void>;
  close(): Promise<void>;
}

export interface FileEntry {
  readonly name: string;
  readonly sizeBytes: number;
  readonly modifiedAtMs: number;
}

export interface Disk {
  /** Makes the directory if need be. In order of name. */
  list(directory: string): Promise<FileEntry[]>;
  read(path: string): Promise<Buffer>;
  /** With `create` the file starts empty. */
  open(path: string, create: boolean): Promise<DiskFile>;
  rename(from: string, to: string): Promise<void>;
  remove(path: string): Promise<void>;
  syncDirectory(directory: string): Promise<void>;
  /** Of the file system that holds the directory. */
  space(directory: string): Promise<{ totalBytes: number; freeBytes: number }>;
}

/** For a file that trimming may have removed a moment ago. */
export function unlessGone<Result>(operation: Promise<Result>): Promise<Result | undefined> {
  return operation.catch((error: NodeJS.ErrnoException) =>
    error.code === 'ENOENT' ? undefined : Promise.reject(error),
  );
}

function diskFile(handle: FileHandle): DiskFile {
  return {
    async write(bytes: Buffer, position: number): Promise<void> {
      for (let done = 0; done < bytes.length; ) {
        const count = bytes.length - done;
        done +=
          count <= INLINE_WRITE_BYTES_MAX
            ? writeSync(handle.fd, bytes, done, count, position + done)
            : (await handle.write(bytes, done, count, position + done)).bytesWritten;
      }
    },
    truncate: (length) => handle.truncate(length),
    sync: async (inline) => (inline ? fdatasyncSync(handle.fd) : handle.datasync()),
    close: () => handle.close(),
  };
}

export const systemDisk: Disk = {
  async list(directory: string): Promise<FileEntry[]> {
    await mkdir(directory, { recursive: true });
    const names = (await readdir(directory)).sort();
    const entries = names.map(async (name) => {
      const stats = await unlessGone(stat(`${directory}/${name}`));
      return stats ? [{ name, sizeBytes: stats.size, modifiedAtMs: stats.mtimeMs }] : [];
    });
    return (await Promise.all(entries)).flat();
  },
  read: (path) => readFile(path),
  open: async (path, create) => diskFile(await open(path, create ? 'w' : 'r+')),
  rename,
  remove: (path) => rm(path, { force: true }),
  syncDirectory,
  space: (directory) =>
    statfs(directory).then(({ blocks, bavail, bsize }) => ({ totalBytes: blocks * bsize, freeBytes: bavail * bsize })),
};
