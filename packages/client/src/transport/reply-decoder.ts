/** Turns the server's bytes into calls on the oldest request. It stops while a frame is being decompressed. */
import { type ErrorReply, GREETING_CODE, parseExactJson } from '@syndrdb/protocol';
import { SyndrError } from '../error.ts';
import { ByteReader } from './byte-reader.ts';

import type { Request } from './request.ts';

export interface ReplyTarget {
  /** The request that the bytes now arriving answer. */
  oldest(): Request;
  /** The same, when its reply is complete. */
  takeOldest(): Request;
}

interface Envelope {
  readonly ResultCount: number;
  readonly Result: unknown;
  readonly ExecutionTimeMS: number;
}

type BodyKind = 'CHUNK' | 'ZCHUNK' | 'ZSTD';

export class ReplyDecoder {
  readonly #reader = new ByteReader();
  readonly #target: ReplyTarget;
  #bodyKind?: BodyKind;
  #bodyBytes = 0;

  constructor(target: ReplyTarget) {
    this.#target = target;
  }

  push(read: Buffer): void {
    this.#reader.push(read);
  }

  /** Decodes what has arrived. If it returns a promise, it must be called again after that, and not before. */
  decode(): Promise<void> | undefined {
    for (;;) {
      const kind = this.#bodyKind;
      if (kind === undefined) {
        const line = this.#reader.takeLine();
        if (line === undefined) return undefined;
        if (line !== '') this.#readLine(line);
        continue;
      }
      const body = this.#reader.takeBytes(this.#bodyBytes);
      if (!body) return undefined;
      this.#bodyKind = undefined;
      if (kind !== 'CHUNK') return this.#readCompressed(kind, body);
      this.#readChunk(body);
    }
  }

  #readLine(line: string): void {
    if (line.startsWith('{')) {
      this.#readWholeReply(line);
      return;
    }
    const colon = line.indexOf(':');
    const tag = line.slice(0, colon);
    const rest = line.slice(colon + 1);
    if (tag === 'CHUNK' || tag === 'ZCHUNK' || tag === 'ZSTD') {
      this.#bodyKind = tag;
      this.#bodyBytes = Number.parseInt(rest, 10);
      if (!(this.#bodyBytes > 0)) throw new Error('a frame has no length');
    } else if (tag === 'END') {
      this.#target.takeOldest().finish(Number.parseInt(rest, 10), Number(rest.slice(rest.indexOf(',') + 1)));
    } else if (tag === 'ERR') this.#readWholeReply(rest);
    else if (tag !== 'STREAM' && tag !== GREETING_CODE) throw new Error(`it sent ${JSON.stringify(line.slice(0, 40))}`);
  }

  async #readCompressed(kind: BodyKind, body: Buffer): Promise<void> {
    // Loaded on first use, since it is native code that most programs never need.
    const { decompress } = await import('@mongodb-js/zstd');
    const plain = await decompress(body);
    if (kind === 'ZSTD') this.#readWholeReply(plain.toString());
    else this.#readChunk(plain);
  }

  #readChunk(bytes: Buffer): void {
    this.#target.oldest().addChunk(bytes.toString());
  }

  #readWholeReply(json: string): void {
    const reply = parseExactJson(json) as Envelope | ErrorReply;
    const request = this.#target.takeOldest();
    if (isError(reply)) request.fail(new SyndrError(reply.code, reply.error, reply));
    else if (!('Result' in reply)) request.finish(1, 0, reply, json);
    else request.finish(reply.ResultCount, reply.ExecutionTimeMS, reply.Result, json);
  }
}

/** A success may have keys of its own at the top level, but an error never has a result. */
function isError(reply: Envelope | ErrorReply): reply is ErrorReply {
  return !('Result' in reply) && 'error' in reply;
}
