/** The LMDB file: everything up to the last checkpoint. It is read through pinned readers, which never see a later one. */
import { existsSync, mkdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Key, Mutation } from '@syndrdb/model';
import { type Pacer, StartupError } from '@syndrdb/runtime';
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

export class Store {
  readonly path: string;
  readonly #db: RootDatabase<Buffer, Key>;
  readonly #writer: StoreWriter;
  /** Holds the least size that the store can have. LMDB would meet a shorter file with SIGBUS. */
  readonly #sizePath: string;
  #latest?: StoreReader;

  constructor(directory: string, onFatal: (error: Error) => void) {
    mkdirSync(directory, { recursive: true });
    this.path = join(directory, 'data.mdb');
    this.#sizePath = join(directory, 'size');
    const leastBytes =
      existsSync(this.path) && existsSync(this.#sizePath) ? Number(readFileSync(this.#sizePath, 'utf8')) : 0;
    if (this.sizeBytes < leastBytes)
      throw this.#damaged(`it has been cut from ${leastBytes} bytes to ${this.sizeBytes}`);
    if (!existsSync(this.path)) rmSync(this.#sizePath, { force: true });
    // Overlapping sync would make a checkpoint visible, and let the log be trimmed, before it is on disk.
    const options = {
      path: this.path,
      noSubdir: true,
      maxReaders: READERS_MAX,
      overlappingSync: false,
      mapSize: 2 ** 36,
    };
    try {
      this.#db = open({
        ...options,
        keyEncoder: BYTE_STRING_KEYS,
        encoder: VALUES_IN_PLACE,
      } as RootDatabaseOptionsWithPath);
    } catch (error) {
      throw this.#damaged((error as Error).message);
    }
    this.#writer = new StoreWriter(options, onFatal);
  }

  get sizeBytes(): number {
    return statSync(this.path, { throwIfNoEntry: false })?.size ?? 0;
  }

  /** Of the latest checkpoint. */
  openReader(): StoreReader {
    this.#outdateReader();
    this.#latest = new StoreReader(this.#db, this.path);
    return this.#latest;
  }

  /** The values are copied: their memory is the memtable's, and will be used again. */
  async commit(mutations: Iterable<Mutation>, pacer: Pacer): Promise<void> {
    this.#outdateReader();
    await this.#writer.commit(mutations, pacer);
    // A stale or empty note only makes the check weaker, so it needs no sync, and a full disk may refuse it.
    await stat(this.path)
      .then(({ size }) => writeFile(this.#sizePath, String(size)))
      .catch(() => undefined);
  }

  #outdateReader(): void {
    if (this.#latest) this.#latest.isLatest = false;
  }

  #damaged(fault: string): StartupError {
    return new StartupError(
      `cannot open ${this.path}: ${fault}. Put back a good copy of the data directory, or restore from a backup`,
    );
  }

  async close(): Promise<void> {
    await this.#writer.close();
    await this.#db.close();
  }
}
