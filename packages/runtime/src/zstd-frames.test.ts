import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { compressFrames, decompressFrames } from './zstd-frames.ts';

async function whole(chunks) {
  const all = [];
  for await (const chunk of chunks) all.push(chunk);
  return Buffer.concat(all);
}

const cut = (bytes, size) =>
  Array.from({ length: Math.ceil(bytes.length / size) }, (_, n) => bytes.subarray(n * size, (n + 1) * size));

test('raw, repeated and compressed blocks come back, however the stream is cut', async () => {
  const plain = Buffer.concat([randomBytes(300_000), Buffer.alloc(5_000_000, 7), Buffer.from('ab '.repeat(1_500_000))]);
  const packed = await whole(compressFrames(cut(plain, 700_001)));
  for (const size of [1009, packed.length])
    expect((await whole(decompressFrames(cut(packed, size)))).equals(plain)).toBe(true);
  await expect(whole(decompressFrames([packed.subarray(0, -1)]))).rejects.toThrow('middle of a zstd frame');
});
