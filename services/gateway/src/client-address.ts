import type { Socket } from 'node:net';

/** An IPv4 client has the same address whether or not it reached a socket that also takes IPv6. */
export function clientAddressOf({ remoteAddress = '' }: Socket): string {
  return remoteAddress.replace(/^::ffff:(?=\d+\.)/, '');
}
