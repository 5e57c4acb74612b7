/** Small values, copied end to end into a few large buffers, so that the heap holds no object for each. */

import { grownBytes, MAPPED_BYTES } from './growth.ts';

const CHUNK_BYTES_MIN = 4096;
const CHUNK_BYTES_MAX = MAPPED_BYTES;
/** A larger value is kept as it is, which also bounds what is wasted at a chunk's end. */
const COPIED_BYTES_MAX = CHUNK_BYTES_MIN;

export class ValueArena {
  readonly #chunks: Buffer[];
  #open: Buffer;
  #openPosition = 0;
  #usedBytes = 0;

  /** It takes over the largest buffer of `retired`, which must not be used again. */
  constructor(retired?: ValueArena) {
    this.#open = retired ? retired.#open : Buffer.alloc(0);
    this.#chunks = [this.#open];
  }

  /** Returns the value's address. */
  add(value: Buffer): number {
    if (value.length > COPIED_BYTES_MAX) return (this.#chunks.push(value) - 1) * CHUNK_BYTES_MAX;
    if (this.#usedBytes + value.length >= this.#open.length) {
      this.#open = Buffer.allocUnsafeSlow(
        Math.min(Math.max(grownBytes(this.#open.length), CHUNK_BYTES_MIN), CHUNK_BYTES_MAX),
      );
      this.#openPosition = this.#chunks.push(this.#open) - 1;
      this.#usedBytes = 0;
    }
    const offset = this.#usedBytes;
    this.#open.set(value, offset);
    this.#usedBytes += value.length;
    return this.#openPosition * CHUNK_BYTES_MAX + offset;
  }

  get(address: number, length: number): Buffer {
    const position = Math.floor(address / CHUNK_BYTES_MAX);
    const offset = address - position * CHUNK_BYTES_MAX;
    return this.#chunks[position].subarray(offset, offset + length);
  }
}
