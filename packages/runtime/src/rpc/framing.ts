/**
 * What both ends of a link share: frames go out batched, once for each turn of the event loop, and large payloads go in
 * pieces, between which the frames of other calls pass.
 */
import type { Readable, Writable } from 'node:stream';
import { BinaryWriter } from '@bufbuild/protobuf/wire';
import type { ChannelOptions, MethodDefinition } from '@grpc/grpc-js';
import { DatabaseError, type ErrorCode, type ErrorDetails } from '@syndrdb/protocol';
import type { Failure } from '@syndrdb/protocol/generated/common';
import { type Frame, Frame_Kind, LinkDefinition, Packet } from '@syndrdb/protocol/generated/link';

import type { Clock } from '../host.ts';

/** Of unread responses, for each call. */
export const WINDOW_BYTES = 1024 * 1024;
/** So that a stream of empty responses still uses up its window. */
export const ITEM_OVERHEAD_BYTES = 64;
export const NO_BYTES = Buffer.alloc(0);
/** A method of every link, which is answered at once and with nothing. */
export const PING = 'Ping';
/** The metadata in which a caller shows the cluster secret. */
export const SECRET_KEY = 'cluster-secret-bin';

/** A piece, and the packet before it is full, together stay under gRPC's 4 MiB. */
const PIECE_BYTES = 1024 * 1024;

const HEAP_ARRAY_BYTES_MAX = 64;

export const CHANNEL_OPTIONS: ChannelOptions = {
  'grpc.keepalive_time_ms': 5000,
  'grpc.keepalive_timeout_ms': 10_000,
  'grpc.initial_reconnect_backoff_ms': 100,
  'grpc.max_reconnect_backoff_ms': 1000,
  'grpc.enable_retries': 0,
  'grpc.enable_channelz': 0,
  'grpc.enable_http_proxy': 0,
  'grpc-node.flow_control_window': 8 * WINDOW_BYTES,
};

export interface Codec<Message> {
  encode(message: Message, writer: BinaryWriter): BinaryWriter;
  decode(bytes: Uint8Array): Message;
}

/** One method of a generated service definition. */
export interface Method<Request, Response> {
  readonly name: string;
  readonly requestType: Codec<Request>;
  readonly responseType: Codec<Response>;
  readonly responseStream: boolean;
}

/** A new writer costs more than a small message. One is not kept if it has failed, or has grown large. */
let spareWriter: BinaryWriter | undefined;

export function encode<Message>(codec: Codec<Message>, message: Message): Buffer {
  const writer = spareWriter ?? new BinaryWriter();
  spareWriter = undefined;
  const bytes = codec.encode(message, writer).finish();
  if (bytes.length <= PIECE_BYTES) spareWriter = writer;
  // V8 keeps a tiny array in its heap, and would have to move it out to share it.
  return bytes.length <= HEAP_ARRAY_BYTES_MAX ? Buffer.from(bytes) : Buffer.from(bytes.buffer, 0, bytes.length);
}

const serialize = (packet: Packet): Buffer => encode(Packet, packet);
const deserialize = (bytes: Buffer): Packet => Packet.decode(bytes);

export const EXCHANGE: MethodDefinition<Packet, Packet> = {
  path: `/${LinkDefinition.fullName}/${LinkDefinition.methods.exchange.name}`,
  requestStream: true,
  responseStream: true,
  requestSerialize: serialize,
  requestDeserialize: deserialize,
  responseSerialize: serialize,
  responseDeserialize: deserialize,
};

export function failureOf({ code, message, hint, position }: ErrorDetails): Failure {
  return { code, message, hint, line: position?.line ?? 0, column: position?.column ?? 0 };
}

export function errorOf({ code, message, hint, line, column }: Failure): DatabaseError {
  return new DatabaseError(code as ErrorCode, message, { hint, position: line > 0 ? { line, column } : undefined });
}

/** Frames of one call keep their order. So do those that are `isOrdered`, among themselves. */
interface Outgoing extends Partial<Frame> {
  readonly isOrdered?: boolean;
}

/** Stands for the calls that are `isOrdered`, where call ids are counted. */
const ORDERED = -1;

/** Removes about a piece's worth from the front. */
function takePacket(frames: Frame[]): Frame[] {
  let bytes = 0;
  const count = frames.findIndex(({ payload, failure }) => {
    bytes += payload.length + (failure?.message.length ?? 0) + ITEM_OVERHEAD_BYTES;
    return bytes >= PIECE_BYTES;
  });
  return frames.splice(0, count < 0 ? frames.length : count + 1);
}

export class FramedStream {
  /** Grows whenever the other end shows life, by sending or by taking. */
  signCount = 0;
  readonly #stream: Writable;
  readonly #clock: Clock;
  /** Both queues are bounded by the windows of the calls, and by their number. */
  #unsent: Frame[] = [];
  /** Payloads in pieces, and the frames that must follow them. One packet of these is written at a time. */
  #slow: Frame[] = [];
  /** For each call with frames in the slow queue, the last of them. */
  readonly #lastSlow = new Map<number, Frame>();
  #isWritingSlow = false;
  #pieces: Frame[] = [];
  #isFlushDue = false;

  constructor(stream: Readable & Writable, clock: Clock, onFrame: (frame: Frame) => void) {
    this.#clock = clock;
    this.#stream = stream;
    stream.on('drain', () => {
      this.signCount++;
      this.#flush();
    });
    stream.on('data', ({ frames }: Packet) => {
      this.signCount++;
      for (const frame of frames) {
        if (frame.kind === Frame_Kind.PIECE) this.#pieces.push(frame);
        else if (this.#pieces[0]?.callId !== frame.callId) onFrame(frame);
        else
          onFrame({
            ...frame,
            payload: Buffer.concat([...this.#pieces.splice(0), frame].map(({ payload }) => payload)),
          });
      }
    });
  }

  send(
    kind: Frame_Kind,
    callId: number,
    { method = '', payload = NO_BYTES, count = 0, failure, isOrdered }: Outgoing = {},
  ): void {
    const isSlow =
      payload.length > PIECE_BYTES || this.#lastSlow.has(callId) || (isOrdered && this.#lastSlow.has(ORDERED));
    let rest = payload;
    for (; rest.length > PIECE_BYTES; rest = rest.subarray(PIECE_BYTES))
      this.#slow.push({
        kind: Frame_Kind.PIECE,
        callId,
        method: '',
        payload: rest.subarray(0, PIECE_BYTES),
        count: 0,
        failure: undefined,
      });
    const frame = { kind, callId, method, payload: rest, count, failure };
    (isSlow ? this.#slow : this.#unsent).push(frame);
    if (isSlow) for (const id of isOrdered ? [callId, ORDERED] : [callId]) this.#lastSlow.set(id, frame);
    if (this.#isFlushDue) return;
    this.#isFlushDue = true;
    void this.#clock.nextTurn().then(() => this.#flush());
  }

  #flush(): void {
    const stream = this.#stream;
    if (!stream.writable) {
      [this.#unsent, this.#slow] = [[], []];
      this.#lastSlow.clear();
    }
    while (this.#unsent.length > 0 && !stream.writableNeedDrain) stream.write({ frames: takePacket(this.#unsent) });
    this.#isFlushDue = this.#unsent.length > 0;
    if (this.#isFlushDue || this.#isWritingSlow || this.#slow.length === 0) return;
    const frames = takePacket(this.#slow);
    for (const frame of frames)
      for (const id of [frame.callId, ORDERED]) if (this.#lastSlow.get(id) === frame) this.#lastSlow.delete(id);
    this.#isWritingSlow = true;
    stream.write({ frames }, () => {
      this.#isWritingSlow = false;
      // While more is waiting, the other end must be taking it.
      if (this.#slow.length > 0) this.signCount++;
      this.#flush();
    });
  }
}
