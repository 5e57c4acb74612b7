/** The LMDB file: everything up to the last checkpoint. It is read through pinned readers, which never see a later one. */
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Mutation } from '@syndrdb/model';
import { isOutOfSpace, type Pacer, StartupError, syncDirectory } from '@syndrdb/runtime';
import { StoreCopy } from './store-copy.ts';
import { StoreFile } from './store-file.ts';
import type { StoreReader } from './store-reader.ts';

const FILE_NAME = 'data.mdb';
/** LMDB keeps the table of readers beside the file, under its name with this after it. */
const LOCK_SUFFIX = '-lock';

export class Store {
  readonly path: string;
  readonly #directory: string;
  /** Holds the least size that the store can have. LMDB would meet a shorter file with SIGBUS. */
  readonly #sizePath: string;
  readonly #onFatal: (error: Error) => void;
  /** Files that copies have replaced, until their last readers are gone. */
  readonly #replaced = new Set<Promise<void>>();
  #file: StoreFile;
  #copy?: StoreCopy;
  #copyCount = 0;
  #lastChange: Promise<unknown> = Promise.resolve();

  constructor(directory: string, onFatal: (error: Error) => void) {
    mkdirSync(directory, { recursive: true });
    this.path = join(directory, FILE_NAME);
    this.#directory = directory;
    this.#sizePath = join(directory, 'size');
    this.#onFatal = onFatal;
    const leastBytes =
      existsSync(this.path) && existsSync(this.#sizePath) ? Number(readFileSync(this.#sizePath, 'utf8')) : 0;
    if (this.sizeBytes < leastBytes)
      throw this.#damaged(`it has been cut from ${leastBytes} bytes to ${this.sizeBytes}`);
    if (!existsSync(this.path)) rmSync(this.#sizePath, { force: true });
    try {
      this.#file = new StoreFile(this.path, onFatal);
    } catch (error) {
      throw this.#damaged((error as Error).message);
    }
  }

  get sizeBytes(): number {
    return statSync(this.path, { throwIfNoEntry: false })?.size ?? 0;
  }

  get reusableBytes(): number {
    return this.#file.reusableBytes;
  }

  /** Of the latest checkpoint. */
  openReader(): StoreReader {
    return this.#file.openReader();
  }

  /** The values are copied: their memory is the memtable's, and will be used again. */
  commit(mutations: Iterable<Mutation>, pacer: Pacer): Promise<void> {
    return this.#inTurn(async () => {
      const copy = this.#copy;
      try {
        await this.#file.commit(copy ? copy.watch(mutations) : mutations, pacer);
      } catch (error) {
        if (copy && isOutOfSpace(error)) copy.failure = error;
        throw error;
      }
      await copy?.catchUp(pacer);
      await this.#noteSize();
    });
  }

  /**
   * Replaces the file with a copy that has no free pages. Commits come between its steps, and `stepBytes` gives the size
   * of each. Readers that are open stay on the old file. One call at a time.
   */
  async compact(stepBytes: () => number, pacer: Pacer): Promise<void> {
    // The library knows an open file by its path, which a copy keeps after it is renamed.
    const file = new StoreFile(`${this.path}.copy-${++this.#copyCount}`, this.#onFatal);
    const copy = new StoreCopy(this.#file, file);
    this.#copy = copy;
    try {
      while (this.#file !== file) {
        await this.#inTurn(async () => {
          await copy.extend(stepBytes(), pacer);
          if (copy.isWhole) await this.#replaceWith(file);
        });
      }
    } catch (error) {
      this.#copy = undefined;
      if (this.#file !== file) await this.#inTurn(() => file.close().then(() => this.removeLeftovers()));
      throw error;
    }
  }

  /** What a copy leaves when it is cut short. */
  removeLeftovers(): void {
    for (const name of readdirSync(this.#directory))
      if (/^data\.mdb\.(copy-|trial)/.test(name)) rmSync(join(this.#directory, name), { force: true });
  }

  async whenReplacedFilesAreClosed(): Promise<void> {
    await Promise.all(this.#replaced);
  }

  /** Its readers must have been closed. */
  async close(): Promise<void> {
    await Promise.all([...this.#replaced, this.#file.close()]);
  }

  #inTurn(change: () => Promise<void>): Promise<void> {
    const done = this.#lastChange.then(change);
    this.#lastChange = done.catch(() => undefined);
    return done;
  }

  async #replaceWith(file: StoreFile): Promise<void> {
    const [old, copyPath] = [this.#file, file.path];
    await rm(this.#sizePath, { force: true });
    await syncDirectory(this.#directory);
    await rename(copyPath, this.path);
    file.path = this.path;
    [this.#file, this.#copy] = [file, undefined];
    const closed = old
      .closeAfterReaders()
      .catch(this.#onFatal)
      .finally(() => this.#replaced.delete(closed));
    this.#replaced.add(closed);
    // If a crash could bring the old file back, later checkpoints would be lost.
    await syncDirectory(this.#directory).catch(this.#onFatal);
    await rename(copyPath + LOCK_SUFFIX, this.path + LOCK_SUFFIX);
    await this.#noteSize();
  }

  /** A stale or empty note only makes the check weaker, so it needs no sync, and a full disk may refuse it. */
  async #noteSize(): Promise<void> {
    await writeFile(this.#sizePath, String(this.sizeBytes)).catch(() => undefined);
  }

  #damaged(fault: string): StartupError {
    return new StartupError(
      `cannot open ${this.path}: ${fault}. Put back a good copy of the data directory, or restore from a backup`,
    );
  }
}
