/** The answering end of links: it runs each call with its handler, and sends responses as fast as the caller takes them. */
import { Server, ServerCredentials, type ServerDuplexStream, status } from '@grpc/grpc-js';
import { Cancellation, DatabaseError, errorDetails } from '@syndrdb/protocol';
import { type Frame, Frame_Kind, type Packet } from '@syndrdb/protocol/generated/link';
import { type ClusterTrust, isSameSecret } from '../cluster-trust.ts';
import type { Host } from '../host.ts';
import { StartupError } from '../startup-error.ts';
import {
  CHANNEL_OPTIONS,
  EXCHANGE,
  encode,
  errorOf,
  FramedStream,
  failureOf,
  ITEM_OVERHEAD_BYTES,
  type Method,
  PING,
  SECRET_KEY,
  WINDOW_BYTES,
} from './framing.ts';

type Methods = Readonly<Record<string, Method<never, unknown> | Method<unknown, never> | object>>;

/** One for each method of a generated definition. */
export type Handlers<Definition extends { readonly methods: Methods }> = {
  readonly [Name in keyof Definition['methods']]: Definition['methods'][Name] extends Method<
    infer Request,
    infer Response
  >
    ? (
        request: Request,
        cancellation: Cancellation,
      ) => Definition['methods'][Name]['responseStream'] extends true ? AsyncIterable<Response> : Promise<Response>
    : never;
};

interface Route {
  readonly method: Method<unknown, unknown>;
  readonly handle: (request: unknown, cancellation: Cancellation) => AsyncIterable<unknown> | Promise<unknown>;
}

/** Makes the routes of one link. `link` is cancelled when that ends. */
export type Service = (link: Cancellation) => ReadonlyMap<string, Route>;

export function service<Definition extends { readonly methods: Methods }>(
  { methods }: Definition,
  handlersFor: (link: Cancellation) => Handlers<Definition>,
): Service {
  return (link) => {
    const handlers = handlersFor(link) as Readonly<Record<string, Route['handle']>>;
    const routes = Object.entries(methods).map(([key, method]) => ({
      method: method as Route['method'],
      handle: handlers[key],
    }));
    return new Map(routes.map((route) => [route.method.name, route]));
  };
}

/** Several services on one port. Their methods must have different names. */
export function combinedServices(...services: readonly Service[]): Service {
  return (link) => new Map(services.flatMap((routesFor) => [...routesFor(link)]));
}

interface Call {
  readonly cancellation: Cancellation;
  creditBytes: number;
  hasLeft: boolean;
  wake?: () => void;
}

const CALLER_GONE = new DatabaseError('ERR_CANCELLED', 'the caller went away');

function leave(call: Call): void {
  call.hasLeft = true;
  call.cancellation.cancel(CALLER_GONE);
  call.wake?.();
}

export class ServedLink {
  readonly ended = new Cancellation();
  readonly #stream: ServerDuplexStream<Packet, Packet>;
  readonly #frames: FramedStream;
  readonly #routes: ReadonlyMap<string, Route>;
  readonly #host: Host;
  readonly #calls = new Map<number, Call>();

  constructor(stream: ServerDuplexStream<Packet, Packet>, routesFor: Service, host: Host) {
    this.#stream = stream;
    this.#frames = new FramedStream(stream, host.clock, (frame) => this.#receive(frame));
    this.#routes = routesFor(this.ended);
    this.#host = host;
    for (const event of ['cancelled', 'error', 'end']) stream.on(event, () => this.end());
  }

  end(): void {
    if (this.ended.reason) return;
    for (const call of this.#calls.values()) leave(call);
    this.ended.cancel(CALLER_GONE);
    this.#stream.end();
  }

  #receive(frame: Frame): void {
    if (this.ended.reason) return;
    const call = this.#calls.get(frame.callId);
    if (frame.method === PING) this.#frames.send(Frame_Kind.END, frame.callId);
    else if (frame.kind === Frame_Kind.OPEN) void this.#run(frame);
    else if (call && frame.kind === Frame_Kind.LEAVE) leave(call);
    else if (call && frame.failure) call.cancellation.cancel(errorOf(frame.failure));
    else if (call) {
      call.creditBytes += frame.count;
      call.wake?.();
    }
  }

  async #run({ callId, method: name, payload, count: deadlineMs }: Frame): Promise<void> {
    const call: Call = { cancellation: new Cancellation(), creditBytes: WINDOW_BYTES, hasLeft: false };
    const stopTimer = deadlineMs > 0 ? this.#host.clock.after(deadlineMs, () => leave(call)) : undefined;
    this.#calls.set(callId, call);
    try {
      const route = this.#routes.get(name);
      if (!route)
        throw new DatabaseError(
          'ERR_PROTOCOL',
          `this service has no method ${name}: are all services of the same release?`,
        );
      const { method, handle } = route;
      const answer = handle(method.requestType.decode(payload), call.cancellation);
      if (method.responseStream) await this.#sendAll(callId, call, method, answer as AsyncIterable<unknown>);
      else this.#frames.send(Frame_Kind.ITEM, callId, { payload: encode(method.responseType, await answer) });
      if (!call.hasLeft) this.#frames.send(Frame_Kind.END, callId);
    } catch (error) {
      if (!(error instanceof DatabaseError))
        this.#host.logger.error({ err: error, method: name }, 'a call failed unexpectedly');
      if (!call.hasLeft) this.#frames.send(Frame_Kind.END, callId, { failure: failureOf(errorDetails(error)) });
    } finally {
      stopTimer?.();
      this.#calls.delete(callId);
    }
  }

  async #sendAll(
    callId: number,
    call: Call,
    { responseType }: Route['method'],
    responses: AsyncIterable<unknown>,
  ): Promise<void> {
    for await (const response of responses) {
      const payload = encode(responseType, response);
      if (!call.hasLeft) this.#frames.send(Frame_Kind.ITEM, callId, { payload });
      call.creditBytes -= payload.length + ITEM_OVERHEAD_BYTES;
      while (call.creditBytes <= 0 && !call.hasLeft) {
        await new Promise<void>((resolve) => {
          call.wake = resolve;
        });
      }
      if (call.hasLeft) return;
    }
  }
}

export interface RpcServer {
  readonly port: number;
  stop(): void;
}

export function joinHostPort(host: string, port: number): string {
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}

export interface RpcServerOptions {
  readonly address: string;
  readonly port: number;
  readonly trust: ClusterTrust;
  readonly host: Host;
}

export function startRpcServer(
  { address, port, trust, host }: RpcServerOptions,
  routesFor: Service,
): Promise<RpcServer> {
  const { secret, tls } = trust;
  const security = tls
    ? ServerCredentials.createSsl(null, [{ cert_chain: tls.cert, private_key: tls.key }])
    : ServerCredentials.createInsecure();
  const server = new Server(CHANNEL_OPTIONS);
  const links = new Set<ServedLink>();
  const exchange = (stream: ServerDuplexStream<Packet, Packet>): void => {
    if (!isSameSecret(stream.metadata.get(SECRET_KEY)[0] ?? '', secret)) {
      host.audit.warn({ event: 'refusal', user: null, address: stream.getPeer() }, 'a caller lacks the cluster secret');
      stream.emit('error', { code: status.UNAUTHENTICATED, details: 'the cluster secret is wrong' });
      return;
    }
    const link = new ServedLink(stream, routesFor, host);
    links.add(link);
    link.ended.onCancel(() => links.delete(link));
  };
  const stop = (): void => {
    // Without channelz, forceShutdown lets open streams run on.
    for (const link of links) link.end();
    server.forceShutdown();
  };
  server.addService({ exchange: EXCHANGE }, { exchange });
  return new Promise((resolve, reject) => {
    server.bindAsync(joinHostPort(address, port), security, (error, boundPort) => {
      if (error)
        reject(
          new StartupError(`cannot listen on port ${port} of ${address}: pick another with --grpc-port or --host`),
        );
      else resolve({ port: boundPort, stop });
    });
  });
}
