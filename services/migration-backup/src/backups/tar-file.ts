/** Tar archives as streams of small entries, plain or compressed. An entry's name is only ever a label, never a path. */
import { createReadStream } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { constants, createGunzip, createGzip } from 'node:zlib';
import type { Compression } from '@syndrdb/protocol';
import { compressFrames, decompressFrames, MEBIBYTE, ZSTD_MAGIC } from '@syndrdb/runtime';
import { extract, pack } from 'tar-stream';

const GZIP_MAGIC = Buffer.from([0x1f, 0x8b]);
const CHUNK_BYTES = 256 * 1024;
/** Room for the largest document that any setting allows. */
const ENTRY_BYTES_MAX = 272 * MEBIBYTE;

export interface Entry {
  readonly name: string;
  readonly bytes: Buffer;
}

async function* packed(entries: AsyncIterable<Entry>, modifiedAt: Date): AsyncIterable<Buffer> {
  const archive = pack();
  const fill = async (): Promise<void> => {
    for await (const { name, bytes } of entries) {
      await new Promise<void>((resolve, reject) => {
        const done = (error?: Error | null): void => (error ? reject(error) : resolve());
        archive.entry({ name, mode: 0o600, mtime: modifiedAt }, bytes, done).on('error', reject);
      });
    }
    archive.finalize();
  };
  const filling = fill().catch((error) => void archive.destroy(error));
  try {
    yield* archive as AsyncIterable<Buffer>;
  } finally {
    archive.destroy();
    await filling;
  }
}

export async function writeTar(
  file: FileHandle,
  entries: AsyncIterable<Entry>,
  compression: Compression,
  modifiedAt: Date,
): Promise<void> {
  const plain = packed(entries, modifiedAt);
  const write = async (chunks: AsyncIterable<Buffer>): Promise<void> => {
    for await (const chunk of chunks) await file.writeFile(chunk);
  };
  if (compression !== 'gzip') return write(compression === 'zstd' ? compressFrames(plain) : plain);
  const source = Readable.from(plain, { highWaterMark: 2 });
  await pipeline(source, createGzip({ level: constants.Z_BEST_SPEED, chunkSize: CHUNK_BYTES }), write);
}

async function compressionOf(path: string): Promise<Compression> {
  const file = await open(path);
  const { buffer } = await file.read(Buffer.alloc(ZSTD_MAGIC.length)).finally(() => file.close());
  return buffer.equals(ZSTD_MAGIC) ? 'zstd' : buffer.subarray(0, 2).equals(GZIP_MAGIC) ? 'gzip' : 'none';
}

/** Its files, in the order in which they are stored. */
export async function* readTar(path: string): AsyncIterable<Entry> {
  const compression = await compressionOf(path);
  const [file, archive] = [createReadStream(path, { highWaterMark: 4 * CHUNK_BYTES }), extract()];
  const feed = async (chunks: AsyncIterable<Buffer>): Promise<void> => {
    await pipeline(Readable.from(chunks, { highWaterMark: 1 }), archive);
  };
  const feeding =
    compression === 'gzip'
      ? pipeline(file, createGunzip({ chunkSize: CHUNK_BYTES }), feed)
      : feed(compression === 'zstd' ? decompressFrames(file) : file);
  feeding.catch((error) => archive.destroy(error));
  try {
    for await (const entry of archive) {
      const { name, type, size = 0 } = entry.header;
      if (size > ENTRY_BYTES_MAX) throw new Error('it has an entry that is too large');
      const chunks: Buffer[] = [];
      for await (const chunk of entry) chunks.push(chunk as Buffer);
      if (type !== 'directory') yield { name: name.replace(/^\.\//, ''), bytes: Buffer.concat(chunks) };
    }
    await feeding;
  } finally {
    archive.destroy();
    file.destroy();
  }
}
