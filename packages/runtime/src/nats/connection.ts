/** The one connection of a process to NATS. It is made, and made again, for as long as it takes. */
import type { Cancellation } from '@syndrdb/protocol';
import { type ConnectionOptions, ErrorCode, Events, type NatsConnection, type NatsError } from 'nats';
import { NatsConnectionImpl, setTransportFactory } from 'nats/lib/src/nats-base-client.js';
import { NodeTransport } from 'nats/lib/src/node_transport.js';
import type { ClusterTrust } from '../cluster-trust.ts';
import type { Host } from '../host.ts';
import type { Settings } from '../settings/settings.ts';
import { StartupError } from '../startup-error.ts';
import { sleep } from '../timing.ts';
import { type NatsServerStatus, natsAddresses, statusOf } from './reachability.ts';
import { resolveHost } from './resolve-host.ts';
import { Stream } from './stream.ts';

const RECONNECT_DELAY_MS = 250;
const CONNECT_TIMEOUT_MS = 2000;
/** A server that is frozen, not dead, is left after three of these go unanswered. */
const PING_PERIOD_MS = 1000;

/** The library's own `connect`, except for its resolver, which has no time limit and which no option replaces. */
function connect(options: ConnectionOptions): Promise<NatsConnection> {
  setTransportFactory({ factory: () => new NodeTransport(), dnsResolveFn: resolveHost });
  return NatsConnectionImpl.connect(options);
}

export class Nats {
  readonly #servers: readonly string[];
  readonly #connection: NatsConnection;
  readonly #host: Host;
  #isConnected = true;

  static async connect(settings: Settings, trust: ClusterTrust, host: Host, cancellation: Cancellation): Promise<Nats> {
    const servers = natsAddresses(settings);
    for (let attempt = 0; ; attempt++) {
      try {
        const connection = await connect({
          servers,
          token: trust.secret,
          tls: trust.tls && { ca: trust.tls.ca.toString() },
          ignoreAuthErrorAbort: true,
          maxReconnectAttempts: -1,
          reconnectTimeWait: RECONNECT_DELAY_MS,
          timeout: CONNECT_TIMEOUT_MS,
          pingInterval: PING_PERIOD_MS,
          maxPingOut: 3,
          // Servers advertise addresses that may be out of date or out of reach; the configured names are not.
          ignoreClusterUpdates: true,
        });
        return new Nats(connection, servers, host);
      } catch (error) {
        if ((error as NatsError).code === ErrorCode.AuthorizationViolation)
          throw new StartupError(
            "NATS refused the cluster secret: it must be the token in the NATS servers' configuration",
          );
        if (attempt === 0) host.logger.info({ servers, reason: (error as Error).message }, 'waiting for NATS');
        await sleep(host.clock, RECONNECT_DELAY_MS, cancellation);
      }
    }
  }

  private constructor(connection: NatsConnection, servers: readonly string[], host: Host) {
    this.#servers = servers;
    this.#connection = connection;
    this.#host = host;
    void this.#watch();
  }

  get isConnected(): boolean {
    return this.#isConnected;
  }

  /** At most once: nothing is kept for later while the connection is down. */
  publish(subject: string, text: string): void {
    if (this.#isConnected && !this.#connection.isClosed()) this.#connection.publish(subject, text);
  }

  subscribe(subject: string, onText: (text: string) => void): void {
    this.#connection.subscribe(subject, { callback: (error, message) => void (error || onText(message.string())) });
  }

  serverStatuses(): Promise<NatsServerStatus[]> {
    return Promise.all(this.#servers.map(statusOf));
  }

  stream(name: string): Stream {
    return new Stream(this.#connection, name, this.#host);
  }

  /** Sends what was published, if that can be done promptly. */
  async close(): Promise<void> {
    const flushed = this.#connection.flush().catch(() => undefined);
    if (this.#isConnected) await Promise.race([flushed, sleep(this.#host.clock, RECONNECT_DELAY_MS)]);
    await this.#connection.close();
  }

  async #watch(): Promise<void> {
    for await (const { type, data } of this.#connection.status()) {
      if (type !== Events.Disconnect && type !== Events.Reconnect) continue;
      this.#isConnected = type === Events.Reconnect;
      this.#host.logger.info(
        { server: data },
        this.#isConnected ? 'connected to NATS again' : 'lost the connection to NATS',
      );
    }
  }
}
