/** Reads lines and counted runs out of a socket's reads. Only what spans two reads is copied. */
import { EOT_BYTE, GrowingBuffer, NEWLINE_BYTE } from '@syndrdb/protocol';

export class ByteReader {
  readonly #reads: Buffer[] = [];
  readonly #partial = new GrowingBuffer();
  /** Into the first read. */
  #offset = 0;

  push(read: Buffer): void {
    this.#reads.push(read);
  }

  /** Undefined until the line is whole. An EOT left over from the last reply's terminator is skipped. */
  takeLine(): string | undefined {
    for (let read = this.#reads[0]; read; read = this.#reads[0]) {
      if (this.#partial.length === 0 && read[this.#offset] === EOT_BYTE) this.#offset++;
      const start = this.#offset;
      const end = read.indexOf(NEWLINE_BYTE, start);
      this.#advance(read, end < 0 ? read.length : end + 1);
      if (end >= 0 && this.#partial.length === 0) return read.toString('utf8', start, end);
      this.#partial.append(read, start, end < 0 ? read.length : end);
      if (end >= 0) return this.#partial.take().toString();
    }
    return undefined;
  }

  /** Undefined until that many have come. */
  takeBytes(count: number): Buffer | undefined {
    for (let read = this.#reads[0]; read; read = this.#reads[0]) {
      const start = this.#offset;
      const end = Math.min(read.length, start + count - this.#partial.length);
      this.#advance(read, end);
      if (end - start === count) return read.subarray(start, end);
      this.#partial.append(read, start, end);
      if (this.#partial.length === count) return this.#partial.take();
    }
    return undefined;
  }

  #advance(read: Buffer, offset: number): void {
    this.#offset = offset < read.length ? offset : 0;
    if (offset === read.length) this.#reads.shift();
  }
}
