/** One LMDB file, with the thread that writes it and the readers that are pinned on it. */
import { statSync } from 'node:fs';
import { open as openFile, rm, truncate } from 'node:fs/promises';
import { constants } from 'node:os';
import type { Key, Mutation } from '@syndrdb/model';
import { isOutOfSpace, MEBIBYTE, type Pacer } from '@syndrdb/runtime';
import { open, type RootDatabase, type RootDatabaseOptionsWithPath } from 'lmdb';
import { StoreReader } from './store-reader.ts';
import { StoreWriter } from './store-writer.ts';

/** One reader is pinned for each checkpoint that a snapshot still needs. */
export const READERS_MAX = 1024;

const BYTE_STRING_KEYS = {
  writeKey: (key: Key, target: Buffer, start: number): number => start + target.write(key, start, 'latin1'),
  readKey: (source: Buffer, start: number, end: number): Key => source.toString('latin1', start, end),
};

/** Values are handed over in the library's own buffer, which the next read overwrites. */
const VALUES_IN_PLACE = { encode: (bytes: Buffer): Buffer => bytes, decode: (bytes: Buffer): Buffer => bytes };

/** What `getStats` gives, of which the library declares no type. */
interface Statistics {
  readonly pageSize: number;
  readonly treeBranchPageCount: number;
  readonly treeLeafPageCount: number;
  readonly overflowPages: number;
}

type WriteFailure = Error & { readonly code?: unknown; readonly freeBytes?: number };

export class StoreFile {
  /** It changes when the file is renamed. */
  path: string;
  readonly #db: RootDatabase<Buffer, Key>;
  readonly #writer: StoreWriter;
  /** The open ones, each with the size of the pages that it sees. */
  readonly #readers = new Map<StoreReader, number>();
  /** What was free, and yet of no use, when the file last had to grow: pages that are scattered, or just given up. */
  #unusableBytes = 0;
  #onLastReaderClosed?: () => void;

  constructor(path: string, onFatal: (error: Error) => void) {
    // Overlapping sync would make a checkpoint visible, and let the log be trimmed, before it is on disk.
    const options = { path, noSubdir: true, maxReaders: READERS_MAX, overlappingSync: false, mapSize: 2 ** 36 };
    this.path = path;
    this.#db = open({
      ...options,
      keyEncoder: BYTE_STRING_KEYS,
      encoder: VALUES_IN_PLACE,
    } as RootDatabaseOptionsWithPath);
    this.#writer = new StoreWriter(options, onFatal);
  }

  get sizeBytes(): number {
    return statSync(this.path, { throwIfNoEntry: false })?.size ?? 0;
  }

  /** An estimate of the free pages that a commit could take. */
  get reusableBytes(): number {
    return Math.max(0, this.sizeBytes - Math.max(0, ...this.#readers.values()) - this.#unusableBytes);
  }

  openReader(): StoreReader {
    const reader = new StoreReader(this.#db, this.path, () => {
      this.#readers.delete(reader);
      if (this.#readers.size === 0) this.#onLastReaderClosed?.();
    });
    this.#readers.set(reader, this.#usedBytes());
    return reader;
  }

  /** A full disk fails it with an error for which `isOutOfSpace` holds. */
  async commit(mutations: Iterable<Mutation>, pacer: Pacer): Promise<void> {
    const bytesBefore = this.sizeBytes;
    for (const reader of this.#readers.keys()) reader.isLatest = false;
    try {
      await this.#writer.commit(mutations, pacer);
    } catch (error) {
      const explained = await this.#explained(error as WriteFailure);
      // What it added belongs to no commit, and may be the room that the log needs for a DROP. Windows refuses this.
      if (isOutOfSpace(explained)) await truncate(this.path, bytesBefore).catch(() => undefined);
      throw explained;
    }
    if (this.sizeBytes <= bytesBefore) return;
    this.#db.resetReadTxn();
    this.#unusableBytes = this.sizeBytes - Math.max(this.#usedBytes(), ...this.#readers.values());
  }

  /** Its space is given back only then, if it has been replaced. */
  async closeAfterReaders(): Promise<void> {
    if (this.#readers.size > 0) await new Promise<void>((resolve) => (this.#onLastReaderClosed = resolve));
    await this.close();
  }

  async close(): Promise<void> {
    await this.#writer.close();
    await this.#db.close();
  }

  #usedBytes(): number {
    const { pageSize, treeBranchPageCount, treeLeafPageCount, overflowPages } = this.#db.getStats() as Statistics;
    return pageSize * (treeBranchPageCount + treeLeafPageCount + overflowPages);
  }

  /** LMDB's errors have numbers. It also calls a short write EIO, which the free space, or a write of our own, tells from a failing disk. */
  async #explained(error: WriteFailure): Promise<Error> {
    const code = Object.entries(constants.errno).find(([, number]) => number === error.code)?.[0] ?? error.code;
    if (code === 'EIO' && (error.freeBytes ?? MEBIBYTE) < MEBIBYTE) return Object.assign(error, { code: 'ENOSPC' });
    return (code === 'EIO' && (await this.#refusalToGrow())) || Object.assign(error, { code });
  }

  /** The trial is as far into its file as the store is long, since a limit may be on the size of files. */
  async #refusalToGrow(): Promise<Error | undefined> {
    const path = `${this.path}.trial`;
    try {
      const file = await openFile(path, 'w');
      try {
        const filler = Buffer.alloc(MEBIBYTE, 1);
        for (let at = 0; at < filler.length; )
          at += (await file.write(filler, at, filler.length - at, this.sizeBytes + at)).bytesWritten;
      } finally {
        await file.close();
      }
      return undefined;
    } catch (error) {
      return isOutOfSpace(error) ? (error as Error) : undefined;
    } finally {
      await rm(path, { force: true });
    }
  }
}
