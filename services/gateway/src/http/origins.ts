/**
 * Keeps other web pages out. A browser sends a page's requests to any address that it can reach, localhost too, and says
 * whose page it is in `Origin`; a page that points its own name at this server is given away by `Host`.
 */
import type { IncomingHttpHeaders } from 'node:http';
import { isIP } from 'node:net';
import type { Settings } from '@syndrdb/runtime';
import { HttpFailure } from './failure.ts';

function lists(setting: string, value: string): boolean {
  return setting
    .split(',')
    .some((item) => ['*', value.toLowerCase()].includes(item.trim().replace(/\/$/, '').toLowerCase()));
}

function forbidden(message: string): HttpFailure {
  return new HttpFailure(403, message, 'ERR_PERMISSION_DENIED');
}

/** Returns the origin, if it is another one and is allowed. */
export function checkOrigin(
  { origin, host, 'sec-fetch-site': site }: IncomingHttpHeaders,
  settings: Settings,
): string | undefined {
  if (origin === undefined) {
    if (site === 'cross-site' || site === 'same-site') throw forbidden('a page of another site cannot call this API');
    return undefined;
  }
  if (origin.replace(/^https?:\/\//, '') === host) return undefined;
  if (lists(settings.httpAllowedOrigins, origin)) return origin;
  throw forbidden(`pages of ${origin} cannot call this API: add it to httpAllowedOrigins`);
}

/** For a request without a login. A page cannot have the password, so one with a login may use any name. */
export function checkHost({ host = '' }: IncomingHttpHeaders, settings: Settings): void {
  const name = host
    .replace(/:\d*$/, '')
    .replace(/^\[(.*)]$/, '$1')
    .toLowerCase();
  if (isIP(name) || name === 'localhost' || name === settings.host || lists(settings.httpAllowedHosts, name)) return;
  throw forbidden(`without a login this server does not answer to the name ${name}: add it to httpAllowedHosts`);
}
