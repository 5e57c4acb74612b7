/**
 * zstd as a stream. The library takes only whole buffers, but frames put end to end are a valid file; so a stream is
 * written as small frames, and read by finding where each ends (RFC 8878, section 3.1).
 */
import { compress, decompress } from '@mongodb-js/zstd';
import { MEBIBYTE } from './settings/setting.ts';

export const ZSTD_MAGIC = Buffer.from([0x28, 0xb5, 0x2f, 0xfd]);

const FRAME_BYTES = 4 * MEBIBYTE;
const LEVEL = 1;
/** A block holds at most 128 KiB, so this bounds what one frame can expand to at 128 MiB. */
const FRAME_BLOCKS_MAX = 1024;
const BLOCK_HEADER_BYTES = 3;
const REPEATED_BYTE_BLOCK = 1;

export async function* compressFrames(chunks: AsyncIterable<Buffer> | Iterable<Buffer>): AsyncIterable<Buffer> {
  let [held, heldBytes]: [Buffer[], number] = [[], 0];
  for await (const chunk of chunks) {
    held.push(chunk);
    heldBytes += chunk.length;
    if (heldBytes < FRAME_BYTES) continue;
    let rest = held.length === 1 ? chunk : Buffer.concat(held);
    for (; rest.length >= FRAME_BYTES; rest = rest.subarray(FRAME_BYTES))
      yield await compress(rest.subarray(0, FRAME_BYTES), LEVEL);
    [held, heldBytes] = [[rest], rest.length];
  }
  if (heldBytes > 0) yield await compress(Buffer.concat(held), LEVEL);
}

/** Undefined if `bytes` ends before its first frame does. */
function frameLength(bytes: Buffer): number | undefined {
  if (bytes.length <= ZSTD_MAGIC.length) return undefined;
  if (ZSTD_MAGIC.compare(bytes, 0, ZSTD_MAGIC.length) !== 0) throw new Error('a zstd frame does not start as one must');
  const descriptor = bytes[4];
  const isSingleSegment = (descriptor >> 5) & 1;
  const contentSizeBytes = [isSingleSegment, 2, 4, 8][descriptor >> 6];
  let at = 5 + (1 - isSingleSegment) + [0, 1, 2, 4][descriptor & 3] + contentSizeBytes;
  for (let blockCount = 1; at + BLOCK_HEADER_BYTES <= bytes.length; blockCount++) {
    if (blockCount > FRAME_BLOCKS_MAX) throw new Error('a zstd frame is too large: decompress the file first');
    const header = bytes.readUIntLE(at, BLOCK_HEADER_BYTES);
    at += BLOCK_HEADER_BYTES + (((header >> 1) & 3) === REPEATED_BYTE_BLOCK ? 1 : header >> 3);
    if ((header & 1) === 0) continue;
    const end = at + (descriptor & 4);
    return end <= bytes.length ? end : undefined;
  }
  return undefined;
}

export async function* decompressFrames(chunks: AsyncIterable<Buffer> | Iterable<Buffer>): AsyncIterable<Buffer> {
  let held: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    held = held.length === 0 ? chunk : Buffer.concat([held, chunk]);
    for (let length = frameLength(held); length !== undefined; length = frameLength(held)) {
      yield await decompress(held.subarray(0, length));
      held = held.subarray(length);
    }
  }
  if (held.length > 0) throw new Error('it ends in the middle of a zstd frame');
}
