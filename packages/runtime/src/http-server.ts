/** The HTTP port that every service has: health checks and metrics, and whatever routes the service adds. */
import { createServer } from 'node:http';
import type { FastifyInstance } from 'fastify';
import type { Host } from './host.ts';
import { listen } from './listen.ts';
import type { Settings } from './settings/settings.ts';

export interface HttpServerOptions {
  readonly settings: Pick<Settings, 'host' | 'httpPort'>;
  readonly host: Host;
  /** Whether the service should be sent work now. */
  readonly isReady: () => boolean;
  /** Added to the answer of `/readyz`, so that a script can tell which process it has reached. */
  readonly identity?: object;
  readonly addRoutes?: (app: FastifyInstance) => void;
}

export interface HttpServer {
  readonly port: number;
  stop(): Promise<void>;
}

export async function startHttpServer({
  settings,
  host,
  isReady,
  identity,
  addRoutes,
}: HttpServerOptions): Promise<HttpServer> {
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

  const address = { host: settings.host, port: settings.httpPort, portFlag: '--http-port' };
  const { port, servers } = await listen(address, () => createServer(app.routing), host.logger);
  return {
    port,
    async stop(): Promise<void> {
      for (const server of servers) server.close().closeAllConnections();
      await app.close();
    },
  };
}
