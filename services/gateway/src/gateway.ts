/** The gateway owns the ports that clients see. It turns bytes into commands for a planner, and replies into bytes. */
import { createServer, type Server, type Socket } from 'node:net';
import { createServer as createSecureServer, Server as SecureServer } from 'node:tls';
import {
  Cancellation,
  DatabaseError,
  errorReply,
  type GatewayControl,
  type GatewayOrder,
  type GatewayReport,
  GREETING,
  type RateRefusal,
  type TokenRequest,
} from '@syndrdb/protocol';
import {
  type Certificate,
  type HttpServer,
  type Listeners,
  listen,
  readCertificate,
  SETTING_GROUPS,
  type SettingName,
  shownSetting,
  startHttpServer,
} from '@syndrdb/runtime';
import { BufferBudget } from './buffer-budget.ts';
import type { GatewayContext } from './context.ts';
import { HttpApi } from './http/api.ts';
import { namedCounts, registerMetrics } from './metrics.ts';
import { Authenticator, type AuthenticatorOptions } from './session/authenticator.ts';
import { RateLimiter } from './session/rate-limiter.ts';
import { Connection } from './tcp/connection.ts';
import { Outbox, Output } from './tcp/output.ts';
import { terminatorFor } from './tcp/reply-writer.ts';

/** Lets the kernel find clients that vanished without a word. */
const KEEP_ALIVE_DELAY_MS = 30_000;
/** Sockets that are in a TLS handshake or being refused or closed, beyond which new ones are dropped with no reply. */
const CLOSING_SOCKETS_MAX = 1024;
const OWN_SETTINGS = Object.keys({ ...SETTING_GROUPS.Connections, ...SETTING_GROUPS.Security }) as SettingName[];

export interface GatewayOptions extends Omit<AuthenticatorOptions, 'counts'> {
  /** Whether the services behind it are all there. */
  readonly isReady?: () => boolean;
  /** Shared by gateways that accept each other's tokens. Without it, tokens end with this process. */
  readonly tokenSecret?: string;
}

export class Gateway implements GatewayControl {
  readonly #context: GatewayContext;
  readonly #connections = new Set<Connection>();
  readonly #isReady: () => boolean;
  readonly #api: HttpApi;
  readonly #rateLimiter: RateLimiter;
  readonly #stopping = new Cancellation();
  #isPrepared = false;
  #listeners?: Listeners<Server>;
  #http?: HttpServer;
  #stopped?: Promise<void>;

  constructor(options: GatewayOptions) {
    const counts = registerMetrics(options.host, () => this.#connections.size);
    this.#isReady = options.isReady ?? (() => true);
    this.#context = {
      ...options,
      counts,
      authenticator: new Authenticator({ ...options, counts }),
      buffers: new BufferBudget(options.settings.maxBufferedSizeMB),
      outbox: new Outbox(options.host.clock),
      sessions: new Map(),
    };
    this.#api = new HttpApi(this.#context, options.tokenSecret);
    this.#rateLimiter = new RateLimiter(options.settings.graphqlRateAlgorithm, options.host.clock);
  }

  get port(): number {
    return this.#listeners?.port ?? 0;
  }

  get httpPort(): number {
    return this.#http?.port ?? 0;
  }

  /** Whether or not it succeeds, the caller must `stop` it. */
  async listen(): Promise<void> {
    const { settings, host } = this.#context;
    const certificate = settings.tlsEnabled ? readCertificate(settings, 'tlsCertFile', 'tlsKeyFile') : undefined;
    const address = { host: settings.host, port: settings.port, portFlag: '--port' };
    this.#listeners = await listen(address, () => this.#createServer(certificate), host.logger);
    const isReady = (): boolean => this.#isPrepared && !this.#stopped && this.#isReady();
    this.#http = await startHttpServer({
      settings,
      host,
      certificate,
      isReady,
      addRoutes: (app) => this.#api.addRoutes(app),
    });
  }

  /** Resolves once clients can log in. */
  async prepare(): Promise<void> {
    await this.#context.authenticator.prepare(this.#stopping);
    this.#isPrepared = true;
  }

  /** If the files are not a certificate and its key, it fails, and the old ones stay in use. */
  reloadCertificate(): void {
    const { settings, host } = this.#context;
    if (!settings.tlsEnabled) return;
    const certificate = readCertificate(settings, 'tlsCertFile', 'tlsKeyFile');
    for (const server of this.#listeners?.servers ?? [])
      if (server instanceof SecureServer) server.setSecureContext(certificate);
    this.#http?.useCertificate(certificate);
    host.logger.info('the TLS certificate was read again');
  }

  async report(): Promise<GatewayReport> {
    const { sessions, authenticator, counts, settings } = this.#context;
    const inUse = { ...settings, port: this.port, httpPort: this.httpPort };
    return {
      sessions: [...sessions.values()].map((session) => session.report()),
      failedLogins: authenticator.lockouts.report(),
      counts: namedCounts(counts),
      settings: Object.fromEntries(OWN_SETTINGS.map((name) => [name, shownSetting(inUse, name)])),
    };
  }

  async spendTokens(request: TokenRequest): Promise<RateRefusal | null> {
    const session = this.#context.sessions.get(request.sessionId);
    return session ? this.#rateLimiter.spend(session.payer, request) : null;
  }

  async obey(order: GatewayOrder): Promise<void> {
    const { sessions, authenticator } = this.#context;
    switch (order.kind) {
      case 'cancelStatement':
        return sessions.get(order.sessionId)?.cancelStatement();
      case 'endSessions':
        for (const id of order.sessionIds) sessions.get(id)?.terminate(id === order.askerId);
        return;
      case 'noteLogin':
        return void authenticator.lockouts.noteLogin(order.userId, order.address, order.isFailure);
      case 'unlockUser':
        return authenticator.lockouts.unlock(order.userId);
    }
  }

  /** Refuses new connections, gives running statements `shutdownGraceSeconds` to finish, and cancels the rest. */
  stop(): Promise<void> {
    this.#stopped ??= this.#shutDown();
    return this.#stopped;
  }

  #createServer(certificate: Certificate | undefined): Server {
    const { settings, host } = this.#context;
    const options = { allowHalfOpen: true, noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_DELAY_MS };
    const accept = (socket: Socket): void => this.#accept(socket);
    const server = certificate
      ? createSecureServer(
          { ...options, ...certificate, handshakeTimeout: settings.loginTimeoutSeconds * 1000 },
          accept,
        )
      : createServer(options, accept);
    server.on('tlsClientError', (err: Error, socket: Socket) => {
      host.logger.debug({ err }, 'a TLS handshake failed');
      socket.destroy();
    });
    server.maxConnections = settings.maxConnections + CLOSING_SOCKETS_MAX;
    return server;
  }

  #accept(socket: Socket): void {
    const { settings, host, counts } = this.#context;
    socket.on('error', (err) => host.logger.debug({ err }, 'connection failed'));
    if (this.#stopped) socket.destroy();
    else if (this.#connections.size >= settings.maxConnections) {
      counts.refused++;
      this.#refuse(socket);
    } else {
      counts.accepted++;
      const connection = new Connection(socket, this.#context);
      this.#connections.add(connection);
      void connection.finished.then(() => this.#connections.delete(connection));
    }
  }

  /** Clients expect the greeting first, and then read the refusal as the answer to their login. */
  #refuse(socket: Socket): void {
    const { settings } = this.#context;
    const message = `too many connections: the limit is maxConnections = ${settings.maxConnections}`;
    const terminator = terminatorFor(settings, false);
    const output = new Output(socket, this.#context);
    output.write(GREETING + errorReply({ code: 'ERR_TOO_MANY_CONNECTIONS', message }) + terminator);
    void output.end();
  }

  async #shutDown(): Promise<void> {
    const { settings, host } = this.#context;
    this.#stopping.cancel(new DatabaseError('ERR_CANCELLED', 'the server is shutting down'));
    for (const server of this.#listeners?.servers ?? []) server.close();
    const connections = [...this.#connections];
    const stopTimer = host.clock.after(settings.shutdownGraceSeconds * 1000, () => {
      for (const connection of connections) connection.abort();
      this.#api.abort();
    });
    await Promise.all([this.#api.stop(), ...connections.map((connection) => connection.stop())]);
    stopTimer();
    await this.#http?.stop();
  }
}
