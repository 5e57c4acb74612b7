/**
 * A disk that keeps only what was synced. A crash keeps any of the other writes, whole or torn, and of the changes to a
 * directory since its last sync, those up to any point.
 */
import { basename, dirname } from 'node:path';

const gone = (path) => Object.assign(new Error(`ENOENT: ${path}`), { code: 'ENOENT' });

/** The log's zeros ahead are a mebibyte, so a file here ends with its last byte that is not one. */
function written(content: Buffer, bytes: Buffer, position: number) {
  const isFiller = position >= content.length && bytes.length >= 2 ** 20;
  const result = Buffer.concat([content], Math.max(content.length, position + (isFiller ? 64 : bytes.length)));
  bytes.copy(result, position);
  return result;
}

export class MemoryDisk {
  /** Awaited before and after each change, with the name of the operation. It may throw, or never return. */
  intercept = async (_moment: string) => undefined;
  #files = new Map();
  /** What a crash may leave of the names: first as they were last synced, then after each later change. */
  #namings = [new Map()];

  async list(directory) {
    const paths = [...this.#files.keys()].filter((path) => dirname(path) === directory).sort();
    return paths.map((path) => ({
      name: basename(path),
      sizeBytes: this.#files.get(path).content.length,
      modifiedAtMs: Infinity,
    }));
  }

  async space() {
    return { totalBytes: 2 ** 40, freeBytes: 2 ** 40 };
  }

  async read(path) {
    if (!this.#files.has(path)) throw gone(path);
    return this.#files.get(path).content;
  }

  async open(path, create) {
    if (create)
      await this.#rename('create', () =>
        this.#files.set(path, { content: Buffer.alloc(0), synced: Buffer.alloc(0), writes: [] }),
      );
    const file = this.#files.get(path);
    return {
      write: (bytes, position) =>
        this.#change('write', () => {
          file.content = written(file.content, bytes, position);
          file.writes.push({ bytes, position });
        }).catch((error) => {
          // A disk fills in the middle of a write.
          const start = bytes.subarray(0, Math.min(bytes.length >> 1, 4096));
          file.content = written(file.content, start, position);
          file.writes.push({ bytes: start, position });
          throw error;
        }),
      truncate: (length) =>
        this.#change('truncate', () => {
          file.content = file.content.subarray(0, length);
          file.writes = file.writes.filter(({ position }) => position < length);
        }),
      // As on Linux, what a failed sync did not write can still be read, but no later sync writes it.
      sync: () =>
        this.#change('sync', () => {
          file.synced = file.writes.reduce(
            (content, { bytes, position }) => written(content, bytes, position),
            file.synced,
          );
          Object.assign(file, { synced: file.synced.subarray(0, file.content.length), writes: [] });
        }).catch((error) => {
          file.writes = [];
          throw error;
        }),
      close: async () => undefined,
    };
  }

  rename(from, to) {
    return this.#rename('rename', () => this.#files.set(to, this.#files.get(from)).delete(from));
  }

  remove(path) {
    return this.#rename('remove', () => this.#files.delete(path));
  }

  syncDirectory(directory) {
    const isIn = ([path]) => dirname(path) === directory;
    return this.#change('sync', () => {
      const synced = [...this.#files].filter(isIn);
      this.#namings = this.#namings.map(
        (naming) => new Map([...[...naming].filter((entry) => !isIn(entry)), ...synced]),
      );
    });
  }

  /** Another disk, as this one might be found after losing power. */
  crashed(dice, losesAll: boolean) {
    const after = new MemoryDisk();
    for (const [path, { synced, writes }] of losesAll ? this.#namings[0] : dice.pick(this.#namings)) {
      let content = synced;
      for (const { bytes, position } of losesAll ? [] : writes) {
        const cut = dice.below(Math.min(bytes.length, 4096) + 1);
        const [start, end] = dice.pick([
          [0, 0],
          [0, bytes.length],
          [0, cut],
          [cut, Math.min(bytes.length, 4096)],
        ]);
        content = written(content, bytes.subarray(start, end), position + start);
      }
      after.#files.set(path, { content, synced: content, writes: [] });
    }
    after.#namings = [new Map(after.#files)];
    return after;
  }

  #rename(name, change) {
    return this.#change(name, () => {
      change();
      this.#namings.push(new Map(this.#files));
    });
  }

  async #change(name, change) {
    await this.intercept(`before ${name}`);
    change();
    await this.intercept(`after ${name}`);
  }
}
