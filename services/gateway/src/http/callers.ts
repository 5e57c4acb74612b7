/**
 * Who an HTTP request is from. A password is hashed only the first time that it is seen. A token is signed, not stored, so
 * any gateway can check it. Both are tied to the user's password hash, and so end when the password changes.
 */
import { createHmac } from 'node:crypto';
import { ANONYMOUS_USER, formatDatetime, ROOT_USER } from '@syndrdb/model';
import type { Cancellation, Credentials } from '@syndrdb/protocol';
import { isSameSecret, randomHex } from '@syndrdb/runtime';
import { LRUCache } from 'lru-cache';
import type { GatewayContext } from '../context.ts';
import { authenticationFailed } from '../session/authenticator.ts';
import type { Login } from '../session/session.ts';

const KNOWN_PASSWORDS_MAX = 10_000;
const SECRET_BYTES = 32;

export type Caller = Pick<Login, 'user' | 'userId'>;

export class Callers {
  readonly #context: GatewayContext;
  readonly #secret: string;
  /** Signatures of a password together with the hash that it was found to match. */
  readonly #knownPasswords = new LRUCache<string, true>({ max: KNOWN_PASSWORDS_MAX });

  constructor(context: GatewayContext, secret = randomHex(context.host, SECRET_BYTES)) {
    this.#context = context;
    this.#secret = secret;
  }

  /** `authorization` is the header. With authentication off, any user that it names is believed. */
  async identify(authorization: string | undefined, address: string, cancellation: Cancellation): Promise<Caller> {
    const { authEnabled } = this.#context.settings;
    const [, scheme = '', value = ''] = /^(\w+) +(\S+)$/.exec(authorization ?? '') ?? [];
    const [, user = '', password = ''] = /^([^:]*):(.*)$/s.exec(Buffer.from(value, 'base64').toString()) ?? [];
    const isBasic = scheme.toLowerCase() === 'basic';
    if (!authEnabled) return { user: (isBasic && user) || ROOT_USER };
    if (authorization === undefined) return { user: ANONYMOUS_USER, userId: ANONYMOUS_USER };
    if (isBasic) return { user, userId: (await this.#checkPassword(user, password, address, cancellation)).userId };
    if (scheme.toLowerCase() === 'bearer') return this.#checkToken(value, cancellation);
    throw authenticationFailed('The Authorization header must be Basic or Bearer.');
  }

  async logIn(user: string, password: string, address: string, cancellation: Cancellation): Promise<object> {
    const { settings, host, authenticator } = this.#context;
    const credentials = settings.authEnabled
      ? await authenticator.logIn(user, password, address, cancellation)
      : undefined;
    const expiresAtMs = host.clock.nowMs() + settings.httpTokenSeconds * 1000;
    const claim = `${Buffer.from(user).toString('base64url')}.${expiresAtMs}`;
    return {
      token: `${claim}.${this.#sign('token', claim, credentials)}`,
      user,
      expires_at: formatDatetime(expiresAtMs),
    };
  }

  #sign(purpose: string, text: string, credentials: Credentials | undefined): string {
    return createHmac('sha256', this.#secret)
      .update(JSON.stringify([purpose, text, credentials?.userId, credentials?.passwordHash]))
      .digest('base64url');
  }

  async #checkPassword(
    user: string,
    password: string,
    address: string,
    cancellation: Cancellation,
  ): Promise<Credentials> {
    const { planner, authenticator } = this.#context;
    const current = await planner.findCredentials(user, cancellation);
    const isKnown = current && this.#knownPasswords.get(this.#sign('password', password, current));
    if (isKnown && !authenticator.lockouts.isLocked(current.userId, address)) return current;
    const credentials = await authenticator.logIn(user, password, address, cancellation);
    this.#knownPasswords.set(this.#sign('password', password, credentials), true);
    return credentials;
  }

  async #checkToken(token: string, cancellation: Cancellation): Promise<Caller> {
    const { planner, host } = this.#context;
    const [encodedUser, expiry, signature = ''] = token.split('.');
    const user = Buffer.from(encodedUser, 'base64url').toString();
    const credentials = await planner.findCredentials(user, cancellation);
    const isGenuine = isSameSecret(signature, this.#sign('token', `${encodedUser}.${expiry}`, credentials));
    if (credentials && isGenuine && Number(expiry) > host.clock.nowMs()) return { user, userId: credentials.userId };
    throw authenticationFailed('The token is wrong or has ended: get another from /login.');
  }
}
