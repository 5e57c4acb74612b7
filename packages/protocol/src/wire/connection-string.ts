/** `syndrdb://host:port:database:user:password[:options]`. Nothing is escaped, and only a password may hold colons. */

export const CONNECTION_STRING_FORM = 'syndrdb://host:port:database:user:password[:options]';

const SCHEME = 'syndrdb://';
/** The second tells a client to use TLS. */
const EITHER_SCHEME = /^syndrdb(s?):\/\//i;

export interface WireOptions {
  readonly pipeline?: 'true' | 'false';
  readonly compress?: 'zstd' | 'none';
  readonly streaming?: 'chunked' | 'none';
  readonly params?: 'json' | 'text';
}

const OPTION_VALUES: ReadonlyMap<string, readonly string[]> = new Map([
  ['pipeline', ['true', 'false']],
  ['compress', ['zstd', 'none']],
  ['streaming', ['chunked', 'none']],
  ['params', ['json', 'text']],
]);

/** Parts that the text stops short of are undefined. An IPv6 host is without its brackets. */
export interface ConnectionString {
  readonly isSecure: boolean;
  readonly host: string;
  readonly port?: string;
  readonly database?: string;
  readonly user?: string;
  readonly password?: string;
  readonly options: WireOptions;
}

/** Undefined when the text is not a connection string at all. */
export function parseConnectionString(text: string): ConnectionString | undefined {
  const trimmed = text.trim();
  const scheme = EITHER_SCHEME.exec(trimmed);
  if (!scheme) return undefined;
  const body = trimmed.slice(scheme[0].length, trimmed.endsWith(';') ? -1 : undefined).trimEnd();
  const match = /^(?:\[([^\]]*)\]|([^:]*))(?::([^:]*)(?::([^:]*)(?::([^:]*)(?::(.*))?)?)?)?$/s.exec(body);
  const [, bracketedHost, host, port, database, user, secret]: readonly (string | undefined)[] = match ?? [];
  const lastColon = secret?.lastIndexOf(':') ?? -1;
  const options = secret !== undefined && lastColon >= 0 ? parseOptions(secret.slice(lastColon + 1)) : undefined;
  const password = options ? secret?.slice(0, lastColon) : secret;
  return {
    isSecure: scheme[1] !== '',
    host: bracketedHost ?? host ?? '',
    port,
    database,
    user,
    password,
    options: options ?? {},
  };
}

function parseOptions(text: string): WireOptions | undefined {
  const pairs = text.split(/[,&]/, OPTION_VALUES.size * 2).map((pair) => pair.trim().toLowerCase().split('=', 3));
  const areKnown = pairs.every((pair) => pair.length === 2 && OPTION_VALUES.get(pair[0])?.includes(pair[1]));
  return areKnown ? Object.fromEntries(pairs) : undefined;
}

export function formatConnectionString(parts: Required<Omit<ConnectionString, 'isSecure'>>): string {
  const host = parts.host.includes(':') ? `[${parts.host}]` : parts.host;
  const options = Object.entries(parts.options).map(([key, value]) => `${key}=${value}`);
  const fields = [host, parts.port, parts.database, parts.user, parts.password];
  return SCHEME + [...fields, ...(options.length > 0 ? [options.join(',')] : [])].join(':');
}
