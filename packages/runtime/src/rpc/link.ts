/** The calling end of one gRPC stream. Once it breaks it stays broken, and so does whatever the other end kept for it. */
import { type ClientDuplexStream, type ServiceError, status } from '@grpc/grpc-js';
import { type Cancellation, DatabaseError } from '@syndrdb/protocol';
import { type Frame, Frame_Kind, type Packet } from '@syndrdb/protocol/generated/link';
import type { Clock } from '../host.ts';
import type { Line } from './dial.ts';
import {
  encode,
  errorOf,
  FramedStream,
  failureOf,
  ITEM_OVERHEAD_BYTES,
  type Method,
  PING,
  WINDOW_BYTES,
} from './framing.ts';

/** Counted in ticks, so that a stall of this process is not held against the other. As long as heartbeats allow. */
const SILENT_TICKS_MAX = 5;
const TICK_MS = 1000;
const NO_CALL = 0;

/** No answer came, so the call may or may not have had its effect. */
export class NoAnswer extends DatabaseError {
  constructor(message: string) {
    super('ERR_UNAVAILABLE', message);
  }
}

export interface CallOptions {
  /** It is passed on, and the call ends when the other end has stopped. */
  readonly cancellation?: Cancellation;
  readonly deadlineMs?: number;
  /** A small request may overtake a large one, unless both have this. */
  readonly isOrdered?: boolean;
}

interface Listener {
  onItem(payload: Buffer): void;
  onEnd(error?: DatabaseError): void;
}

export class Link {
  readonly #label: string;
  readonly #clock: Clock;
  readonly #grpcStream: ClientDuplexStream<Packet, Packet>;
  readonly #frames: FramedStream;
  readonly #listeners = new Map<number, Listener>();
  #lastCallId = 0;
  #failure?: NoAnswer;
  #isWatching = false;
  #silentTicks = 0;

  constructor(line: Line, label: string, clock: Clock) {
    this.#label = label;
    this.#clock = clock;
    this.#grpcStream = line.open();
    this.#frames = new FramedStream(this.#grpcStream, clock, (frame) => this.#receive(frame));
    // The status comes with every ending, and a stream without a listener for errors would throw them.
    this.#grpcStream
      .on('error', () => {})
      .on('status', ({ code }: ServiceError) =>
        this.close(code === status.UNAUTHENTICATED ? 'has another cluster secret' : undefined),
      );
  }

  get isOpen(): boolean {
    return !this.#failure;
  }

  /** Whether it was given up because the other end said nothing, as happens across a network partition. */
  get wasSilent(): boolean {
    return this.#silentTicks >= SILENT_TICKS_MAX;
  }

  /** Whether the other end has answered on it. Until it has, asking also pings. */
  get isProven(): boolean {
    if (this.#frames.signCount === 0 && !this.#isWatching) {
      this.#ping();
      this.#watch();
    }
    return this.#frames.signCount > 0;
  }

  call<Request, Response>(
    method: Method<Request, Response>,
    request: Request,
    options: CallOptions = {},
  ): Promise<Response> {
    return new Promise((resolve, reject) => {
      let response: Response;
      this.#open(method, request, options, {
        onItem: (payload) => {
          response = method.responseType.decode(payload);
        },
        onEnd: (error) => (error ? reject(error) : resolve(response)),
      });
    });
  }

  /** The other end sends only a window's worth more than has been taken. */
  async *stream<Request, Response>(
    method: Method<Request, Response>,
    request: Request,
    options: CallOptions = {},
  ): AsyncIterable<Response> {
    const payloads: Buffer[] = [];
    let ending: { error?: DatabaseError } | undefined;
    let wake: (() => void) | undefined;
    const id = this.#open(method, request, options, {
      onItem: (payload) => {
        payloads.push(payload);
        wake?.();
      },
      onEnd: (error) => {
        ending = { error };
        wake?.();
      },
    });
    try {
      for (let takenBytes = 0; ; ) {
        const payload = payloads.shift();
        if (payload) {
          yield method.responseType.decode(payload);
          takenBytes += payload.length + ITEM_OVERHEAD_BYTES;
          if (ending || takenBytes < WINDOW_BYTES / 2) continue;
          this.#frames.send(Frame_Kind.CREDIT, id, { count: takenBytes });
          takenBytes = 0;
        } else if (ending) break;
        else {
          await new Promise<void>((resolve) => {
            wake = resolve;
          });
        }
      }
      if (ending.error) throw ending.error;
    } finally {
      this.#leave(id);
    }
  }

  close(fault = 'does not answer'): void {
    if (this.#failure) return;
    this.#failure = new NoAnswer(`${this.#label} ${fault}`);
    this.#grpcStream.cancel();
    for (const id of this.#listeners.keys()) this.#end(id, this.#failure);
  }

  #ping(): void {
    this.#frames.send(Frame_Kind.OPEN, NO_CALL, { method: PING });
  }

  /** A call may take any time, but while one waits the other end must answer pings. */
  #watch(): void {
    const { signCount } = this.#frames;
    this.#isWatching = true;
    this.#clock.after(TICK_MS, () => {
      this.#isWatching = false;
      if (this.#failure) return;
      this.#silentTicks = this.#frames.signCount > signCount ? 0 : this.#silentTicks + 1;
      if (this.wasSilent) return this.close();
      if (this.#silentTicks === 1) this.#ping();
      if (this.#listeners.size > 0 || this.#silentTicks > 0) this.#watch();
    });
  }

  #open<Request>(
    method: Method<Request, unknown>,
    request: Request,
    { cancellation, deadlineMs, isOrdered }: CallOptions,
    listener: Listener,
  ): number {
    cancellation?.throwIfCancelled();
    if (this.#failure) throw this.#failure;
    // Ids have 32 bits; a call is long over by the time its id comes round again.
    this.#lastCallId = (this.#lastCallId + 1) >>> 0 || NO_CALL + 1;
    const id = this.#lastCallId;
    if (!this.#isWatching) this.#watch();
    this.#frames.send(Frame_Kind.OPEN, id, {
      method: method.name,
      payload: encode(method.requestType, request),
      count: deadlineMs,
      isOrdered,
    });
    const stopListening = cancellation?.onCancel((reason) =>
      this.#frames.send(Frame_Kind.CANCEL, id, { failure: failureOf(reason) }),
    );
    const stopTimer = deadlineMs
      ? this.#clock.after(deadlineMs, () => this.#leave(id, new NoAnswer(`${this.#label} did not answer in time`)))
      : undefined;
    this.#listeners.set(id, {
      onItem: listener.onItem,
      onEnd: (error) => {
        stopListening?.();
        stopTimer?.();
        listener.onEnd(error);
      },
    });
    return id;
  }

  #receive({ kind, callId, payload, failure }: Frame): void {
    if (kind === Frame_Kind.ITEM) this.#listeners.get(callId)?.onItem(payload);
    else this.#end(callId, failure && errorOf(failure));
  }

  #leave(id: number, error?: DatabaseError): void {
    if (this.#listeners.has(id)) this.#frames.send(Frame_Kind.LEAVE, id);
    this.#end(id, error);
  }

  #end(id: number, error?: DatabaseError): void {
    const listener = this.#listeners.get(id);
    this.#listeners.delete(id);
    listener?.onEnd(error);
  }
}

/** Another process, at one address. */
export class Peer {
  readonly #line: Line;
  readonly #label: string;
  readonly #clock: Clock;

  #link?: Link;
  #isClosed = false;
  #isSuspect = false;

  constructor(label: string, line: Line, clock: Clock) {
    this.#line = line;
    this.#label = label;
    this.#clock = clock;
  }

  /** A new one if the last has broken. After a silence, calls fail at once until a ping is answered, and do not each wait. */
  link(): Link {
    if (this.#isClosed) throw new NoAnswer(`${this.#label} is gone`);
    if (!this.#link?.isOpen) {
      this.#isSuspect = this.#link?.wasSilent === true;
      this.#link = new Link(this.#line, this.#label, this.#clock);
    }
    if (this.#isSuspect && !this.#link.isProven) throw new NoAnswer(`${this.#label} does not answer`);
    return this.#link;
  }

  close(): void {
    this.#isClosed = true;
    this.#link?.close();
    this.#line.close();
  }
}
