/** The gateway owns the ports that clients see. It turns bytes into commands for a planner, and replies into bytes. */
import { createServer, type Server, type Socket } from 'node:net';
import { EOT, errorReply, GREETING, type QueryPlanner } from '@syndrdb/protocol';
import { type Host, type HttpServer, type Listeners, listen, type Settings, startHttpServer } from '@syndrdb/runtime';
import type { GatewayContext } from './context.ts';
import { registerMetrics } from './metrics.ts';
import { Connection } from './tcp/connection.ts';
import { Output } from './tcp/output.ts';

/** Lets the kernel find clients that vanished without a word. */
const KEEP_ALIVE_DELAY_MS = 30_000;
/** Sockets that are being refused or closed, beyond which new ones are dropped with no reply. */
const CLOSING_SOCKETS_MAX = 1024;

export interface GatewayOptions {
  readonly planner: QueryPlanner;
  readonly settings: Settings;
  readonly host: Host;
  /** Whether the services behind it are all there. */
  readonly isReady?: () => boolean;
}

export class Gateway {
  readonly #context: GatewayContext;
  readonly #connections = new Set<Connection>();
  readonly #isReady: () => boolean;
  #listeners?: Listeners<Server>;
  #http?: HttpServer;
  #stopped?: Promise<void>;

  private constructor(options: GatewayOptions) {
    this.#isReady = options.isReady ?? (() => true);
    this.#context = { ...options, counts: registerMetrics(options.host, () => this.#connections.size) };
  }

  static async start(options: GatewayOptions): Promise<Gateway> {
    const gateway = new Gateway(options);
    try {
      await gateway.#listen();
    } catch (error) {
      await gateway.stop();
      throw error;
    }
    return gateway;
  }

  get port(): number {
    return this.#listeners?.port ?? 0;
  }

  get httpPort(): number {
    return this.#http?.port ?? 0;
  }

  /** Refuses new connections, gives running statements `shutdownGraceSeconds` to finish, and cancels the rest. */
  stop(): Promise<void> {
    this.#stopped ??= this.#shutDown();
    return this.#stopped;
  }

  async #listen(): Promise<void> {
    const { settings, host } = this.#context;
    const address = { host: settings.host, port: settings.port, portFlag: '--port' };
    this.#listeners = await listen(address, () => this.#createServer(), host.logger);
    this.#http = await startHttpServer({ settings, host, isReady: () => !this.#stopped && this.#isReady() });
  }

  #createServer(): Server {
    const options = { allowHalfOpen: true, noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_DELAY_MS };
    const server = createServer(options, (socket) => this.#accept(socket));
    server.maxConnections = this.#context.settings.maxConnections + CLOSING_SOCKETS_MAX;
    return server;
  }

  #accept(socket: Socket): void {
    const { settings, host, counts } = this.#context;
    socket.on('error', (err) => host.logger.debug({ err }, 'connection failed'));
    if (this.#connections.size >= settings.maxConnections) {
      counts.refused++;
      this.#refuse(socket);
      return;
    }
    counts.accepted++;
    const connection = new Connection(socket, this.#context);
    this.#connections.add(connection);
    void connection.finished.then(() => this.#connections.delete(connection));
  }

  /** Clients expect the greeting first, and then read the refusal as the answer to their login. */
  #refuse(socket: Socket): void {
    const { settings, host } = this.#context;
    const message = `too many connections: the limit is maxConnections = ${settings.maxConnections}`;
    const terminator = settings.replyTerminator === 'newline' ? '\n' : `\n${EOT}`;
    const output = new Output(socket, host.clock);
    output.write(GREETING + errorReply({ code: 'ERR_TOO_MANY_CONNECTIONS', message }) + terminator);
    void output.end();
  }

  async #shutDown(): Promise<void> {
    const { settings, host } = this.#context;
    for (const server of this.#listeners?.servers ?? []) server.close();
    const connections = [...this.#connections];
    const stopTimer = host.clock.after(settings.shutdownGraceSeconds * 1000, () => {
      for (const connection of connections) connection.abort();
    });
    await Promise.all(connections.map((connection) => connection.stop()));
    stopTimer();
    await this.#http?.stop();
  }
}
