/** The HTTP ports that every service has: health checks and metrics, and whatever routes the service adds. */
import { createServer, type Server } from 'node:http';
import { createServer as createSecureServer, Server as SecureServer } from 'node:https';
import type { FastifyInstance } from 'fastify';
import type { Certificate } from './certificates.ts';
import type { Host } from './host.ts';
import { type ListenAddress, listen } from './listen.ts';
import type { Settings } from './settings/settings.ts';

/** For a client that opens a connection, and then sends nothing, or a request that never ends. */
const TIMEOUTS = { headersTimeout: 10_000, requestTimeout: 120_000, connectionsCheckingInterval: 1000 };
const SOCKETS_MAX = 4096;

export interface HttpServerOptions {
  readonly settings: Pick<Settings, 'host' | 'httpPort' | 'metricsPort'>;
  readonly host: Host;
  /** Whether the service should be sent work now. */
  readonly isReady: () => boolean;
  /** Added to the answer of `/readyz`, so that a script can tell which process it has reached. */
  readonly identity?: object;
  /** These two are for `httpPort` only. */
  readonly certificate?: Certificate;
  readonly addRoutes?: (app: FastifyInstance) => void;
}

export interface HttpServer {
  readonly port: number;
  /** For connections made from now on. */
  useCertificate(certificate: Certificate): void;
  stop(): Promise<void>;
}

async function serve(address: ListenAddress, options: HttpServerOptions): Promise<HttpServer> {
  const { host, isReady, identity, certificate, addRoutes } = options;
  // Loaded here, so that code which only wants settings or a clock does not pay for it.
  const { fastify } = await import('fastify');
  const app = fastify();
  app.get('/healthz', () => ({ status: 'ok' }));
  app.get('/readyz', (_request, reply) =>
    isReady() ? { status: 'ready', ...identity } : reply.code(503).send({ status: 'not ready', ...identity }),
  );
  app.get('/metrics', async (_request, reply) =>
    reply.type(host.metrics.contentType).send(await host.metrics.metrics()),
  );
  addRoutes?.(app);
  await app.ready();

  const create = (): Server => {
    const server = certificate
      ? createSecureServer({ ...TIMEOUTS, ...certificate, handshakeTimeout: TIMEOUTS.headersTimeout }, app.routing)
      : createServer(TIMEOUTS, app.routing);
    server.maxConnections = SOCKETS_MAX;
    return server;
  };
  const { port, servers } = await listen(address, create, host.logger);
  return {
    port,
    useCertificate(renewed: Certificate): void {
      for (const server of servers) if (server instanceof SecureServer) server.setSecureContext(renewed);
    },
    async stop(): Promise<void> {
      for (const server of servers) server.close().closeAllConnections();
      await app.close();
    },
  };
}

export async function startHttpServer(options: HttpServerOptions): Promise<HttpServer> {
  const { host, httpPort, metricsPort } = options.settings;
  const main = await serve({ host, port: httpPort, portFlag: '--http-port' }, options);
  if (metricsPort === 0) return main;
  try {
    const plain = { ...options, certificate: undefined, addRoutes: undefined };
    const metrics = await serve({ host, port: metricsPort, portFlag: '--metrics-port' }, plain);
    return { ...main, stop: () => main.stop().then(metrics.stop) };
  } catch (error) {
    await main.stop();
    throw error;
  }
}
