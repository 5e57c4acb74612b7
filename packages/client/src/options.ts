/** Where to connect and how. An option given by name wins over the same part of the URL. */
import { CONNECTION_STRING_FORM, parseConnectionString } from '@syndrdb/protocol';
import { SyndrError } from './error.ts';

export interface TlsOptions {
  /** Certificate authorities to trust in place of the system's, in PEM. */
  readonly ca?: string | Buffer;
  /** The name that the certificate must have, where that is not `host`. */
  readonly servername?: string;
  /** False accepts any certificate, and so any impostor. */
  readonly rejectUnauthorized?: boolean;
}

export interface ConnectOptions {
  /** `syndrdb://host:port:database:user:password`, which may stop after any part. `syndrdbs://` means TLS. */
  readonly url?: string;
  readonly host?: string;
  readonly port?: number;
  readonly database?: string;
  readonly user?: string;
  readonly password?: string;
  readonly tls?: boolean | TlsOptions;
  /** Asks for replies compressed with zstd, which pays on slow networks. */
  readonly compress?: boolean;
  readonly connectTimeoutMs?: number;
  /** How long a call waits for a connection that a transaction holds, or for a pool's free connection. */
  readonly waitTimeoutMs?: number;
}

export interface PoolOptions extends ConnectOptions {
  readonly maxConnections?: number;
}

export type ResolvedOptions = Required<Omit<PoolOptions, 'url'>>;

const PORT_MAX = 65_535;
const TIMER_DELAY_MAX_MS = 2 ** 31 - 1;

export function resolveOptions(target: string | PoolOptions): ResolvedOptions {
  const given = typeof target === 'string' ? { url: target } : target;
  const url = parseConnectionString(given.url ?? 'syndrdb://');
  // The URL is not repeated, since it may hold a password.
  if (!url || /[/@]/.test(`${url.host}${url.port}`)) throw invalid(`the URL must be ${CONNECTION_STRING_FORM}`);
  const options = {
    host: given.host ?? (url.host || 'localhost'),
    port: given.port ?? Number(url.port || 1776),
    database: given.database ?? (url.database || 'primary'),
    user: given.user ?? (url.user || 'root'),
    password: given.password ?? url.password ?? '',
    tls: given.tls ?? url.isSecure,
    compress: given.compress ?? url.options.compress === 'zstd',
    // Longer than a cluster waits for a missing service, so that its own explanation arrives.
    connectTimeoutMs: given.connectTimeoutMs ?? 30_000,
    waitTimeoutMs: given.waitTimeoutMs ?? 30_000,
    maxConnections: given.maxConnections ?? 10,
  };
  checkWholeNumber('port', options.port, PORT_MAX);
  checkWholeNumber('connectTimeoutMs', options.connectTimeoutMs, TIMER_DELAY_MAX_MS);
  checkWholeNumber('waitTimeoutMs', options.waitTimeoutMs, TIMER_DELAY_MAX_MS);
  checkWholeNumber('maxConnections', options.maxConnections, PORT_MAX);
  for (const name of ['host', 'database', 'user', 'password'] as const) {
    if (/\p{Cc}/u.test(options[name])) throw invalid(`${name} cannot hold a control character`);
  }
  if (`${options.database}${options.user}`.includes(':')) throw invalid('database and user cannot hold a colon');
  return options;
}

export function checkWholeNumber(name: string, value: number, max: number): void {
  if (!Number.isInteger(value) || value < 1 || value > max)
    throw invalid(`${name} must be a whole number from 1 to ${max}`);
}

function invalid(message: string): SyndrError {
  return new SyndrError('ERR_INVALID_PARAMETER', message);
}
