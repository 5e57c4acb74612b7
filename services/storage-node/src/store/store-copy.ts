/**
 * A copy of the store without its free pages. It is filled in order of key, a part at a time, and follows what
 * checkpoints change in the parts that it has. So between any two of those steps, it equals the store up to some key.
 */
import type { Key, KeyRange, Mutation } from '@syndrdb/model';
import type { Pacer } from '@syndrdb/runtime';
import { keyAfter } from './snapshot.ts';
import type { StoreFile } from './store-file.ts';
import type { StoreReader } from './store-reader.ts';

/** No database has an id that begins with this byte. */
const ALL_KEYS: KeyRange = { start: '\x00', end: '\xff' };
const STEP_ENTRIES = 256;

export class StoreCopy {
  readonly file: StoreFile;
  readonly #source: StoreFile;
  /** Undefined once it is whole. */
  #rest?: KeyRange = ALL_KEYS;
  #changedKeys: Key[] = [];
  /** Why it can no longer be finished. */
  failure?: unknown;

  constructor(source: StoreFile, file: StoreFile) {
    this.#source = source;
    this.file = file;
  }

  get isWhole(): boolean {
    return this.#rest === undefined;
  }

  /** Adds about this many bytes. A damaged entry fails it, since a copy would get a checksum that matches. */
  async extend(bytes: number, pacer: Pacer): Promise<void> {
    if (this.failure) throw this.failure;
    await this.#write((reader) => this.#nextEntries(reader, bytes), pacer);
  }

  /** A checkpoint's mutations pass through here on their way to the source. */
  *watch(mutations: Iterable<Mutation>): Iterable<Mutation> {
    this.#changedKeys = [];
    for (const mutation of mutations) {
      if (!this.#rest || mutation.key < this.#rest.start) this.#changedKeys.push(mutation.key);
      yield mutation;
    }
  }

  /** After that checkpoint, which a failure here must not undo. */
  async catchUp(pacer: Pacer): Promise<void> {
    if (this.failure) return;
    await this.#write((reader) => this.#changedEntries(reader), pacer).catch((error) => {
      this.failure = error;
    });
  }

  async #write(entriesIn: (reader: StoreReader) => Iterable<Mutation>, pacer: Pacer): Promise<void> {
    const reader = this.#source.openReader();
    try {
      await this.file.commit(entriesIn(reader), pacer);
    } finally {
      reader.close();
    }
  }

  *#changedEntries(reader: StoreReader): Iterable<Mutation> {
    for (const key of this.#changedKeys) {
      const value = reader.get(key);
      yield { key, value: value ? Buffer.from(value) : null };
    }
  }

  *#nextEntries(reader: StoreReader, bytesMax: number): Iterable<Mutation> {
    for (let bytes = 0; this.#rest && bytes < bytesMax; ) {
      const entries: Mutation[] = [];
      const isDone = reader.scan(this.#rest, false, (key, value) => {
        bytes += key.length + value.length;
        return entries.push({ key, value: Buffer.from(value) }) < STEP_ENTRIES && bytes < bytesMax;
      });
      this.#rest = isDone ? undefined : { ...ALL_KEYS, start: keyAfter(entries[entries.length - 1].key) };
      yield* entries;
    }
  }
}
