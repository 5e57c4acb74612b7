/** The HTTP API: its routes, and what every request to them goes through. */
import { ANONYMOUS_USER } from '@syndrdb/model';
import { DatabaseError, type ErrorDetails, errorDetails, errorReply } from '@syndrdb/protocol';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import type { GatewayContext } from '../context.ts';
import { type Caller, Callers } from './callers.ts';
import { addConsoleRoutes } from './console-route.ts';
import { Exchange } from './exchange.ts';
import { HttpFailure, statusOf } from './failure.ts';
import { answerGraphql, graphqlFailureBody } from './graphql-route.ts';
import { checkHost, checkOrigin } from './origins.ts';
import { answerQuery } from './query-route.ts';

const LOGIN = z.strictObject({ user: z.string(), password: z.string() });
const PREFLIGHT_HEADERS = { 'access-control-allow-methods': 'GET, POST', 'access-control-max-age': '600' };

interface Route {
  readonly methods: readonly string[];
  readonly answer: (exchange: Exchange) => Promise<void>;
  readonly failureBody: (error: ErrorDetails) => string;
}

export class HttpApi {
  readonly #context: GatewayContext;
  readonly #callers: Callers;
  readonly #running = new Map<Exchange, Promise<void>>();
  #isStopping = false;

  constructor(context: GatewayContext, tokenSecret?: string) {
    this.#context = context;
    this.#callers = new Callers(context, tokenSecret);
  }

  addRoutes(app: FastifyInstance): void {
    const asCaller = (answer: (exchange: Exchange, caller: Caller) => Promise<void>) => async (exchange: Exchange) =>
      answer(exchange, await this.#identify(exchange));
    const routes: Readonly<Record<string, Route>> = {
      '/login': { methods: ['POST'], answer: (exchange) => this.#logIn(exchange), failureBody: errorReply },
      '/query': { methods: ['POST'], answer: asCaller(answerQuery), failureBody: errorReply },
      '/graphql': { methods: ['GET', 'POST'], answer: asCaller(answerGraphql), failureBody: graphqlFailureBody },
    };
    // A body is read only once its sender is known, and so is how large it may be.
    app.removeAllContentTypeParsers();
    app.addContentTypeParser('*', (_request, _body, done) => done(null));
    for (const [path, route] of Object.entries(routes))
      app.all(path, (request, reply) => this.#serve(route, request, reply));
    addConsoleRoutes(app);
  }

  /** Refuses new requests, and resolves when the running ones are answered. */
  async stop(): Promise<void> {
    this.#isStopping = true;
    await Promise.all(this.#running.values());
  }

  abort(): void {
    for (const { reply } of this.#running.keys()) reply.raw.destroy();
  }

  #serve(route: Route, request: FastifyRequest, reply: FastifyReply): Promise<void> {
    const exchange = new Exchange(request, reply, this.#context);
    const answering = this.#answer(route, exchange)
      .catch((error) => this.#refuse(route, exchange, error))
      .finally(() => this.#running.delete(exchange));
    this.#running.set(exchange, answering);
    return answering;
  }

  async #answer({ methods, answer }: Route, exchange: Exchange): Promise<void> {
    const { request, reply } = exchange;
    const { settings, counts } = this.#context;
    reply.headers({ 'cache-control': 'no-store', 'x-content-type-options': 'nosniff', vary: 'Origin' });
    const otherOrigin = checkOrigin(request.headers, settings);
    if (otherOrigin)
      reply.headers({ 'access-control-allow-origin': otherOrigin, 'access-control-expose-headers': 'Retry-After' });
    if (request.method === 'OPTIONS') {
      const allowed = request.headers['access-control-request-headers'] ?? '';
      return reply
        .code(204)
        .headers({ ...PREFLIGHT_HEADERS, 'access-control-allow-headers': allowed })
        .send();
    }
    if (!methods.includes(request.method)) {
      reply.header('allow', methods.join(', '));
      throw new HttpFailure(405, `this path takes only ${methods.join(' and ')}`);
    }
    if (this.#isStopping) throw new DatabaseError('ERR_UNAVAILABLE', 'the server is shutting down');
    if (this.#running.size >= settings.maxConnections) {
      counts.refused++;
      throw new DatabaseError(
        'ERR_TOO_MANY_CONNECTIONS',
        `too many requests: the limit is maxConnections = ${settings.maxConnections}`,
      );
    }
    return answer(exchange);
  }

  async #identify({ request, address, cancellation }: Exchange): Promise<Caller> {
    const caller = await this.#callers.identify(request.headers.authorization, address, cancellation);
    if ((caller.userId ?? ANONYMOUS_USER) === ANONYMOUS_USER) checkHost(request.headers, this.#context.settings);
    return caller;
  }

  async #logIn(exchange: Exchange): Promise<void> {
    const login = LOGIN.safeParse(await exchange.readJson()).data;
    if (!login) throw new HttpFailure(400, 'the body must have the strings "user" and "password"');
    await exchange.reply.send(
      await this.#callers.logIn(login.user, login.password, exchange.address, exchange.cancellation),
    );
  }

  async #refuse({ failureBody }: Route, { request, reply }: Exchange, thrown: unknown): Promise<void> {
    if (reply.raw.destroyed || request.socket.destroyed) return;
    const error = thrown instanceof DatabaseError ? thrown : errorDetails(thrown);
    if (error !== thrown) this.#context.host.logger.error({ err: thrown }, 'an HTTP request failed unexpectedly');
    const status = statusOf(error);
    if (status === 401) reply.header('www-authenticate', 'Bearer');
    if (!reply.hasHeader('content-type')) reply.type('application/json; charset=utf-8');
    // What is left of the body is dropped as it comes, so that the client gets to read the answer.
    request.raw.resume();
    await reply.code(status).send(failureBody(error));
  }
}
