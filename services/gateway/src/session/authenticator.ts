/** Checks passwords. An unknown user, a wrong password and a lockout get the same answer, after the same work. */
import { ROOT_USER } from '@syndrdb/model';
import {
  type Cancellation,
  type Credentials,
  DatabaseError,
  type GatewayControl,
  hasCode,
  type QueryPlanner,
} from '@syndrdb/protocol';
import { type Host, hashPassword, isRightPassword, randomHex, type Settings, sleep } from '@syndrdb/runtime';
import type { GatewayCounts } from '../metrics.ts';
import { Lockouts } from './lockouts.ts';

const GENERATED_PASSWORD_BYTES = 12;
const RETRY_DELAY_MS = 200;
const LOGGED_NAME_LENGTH_MAX = 128;

export function authenticationFailed(hint?: string): DatabaseError {
  return new DatabaseError('ERR_AUTHENTICATION', 'Authentication failed', { hint });
}

export interface AuthenticatorOptions {
  readonly planner: QueryPlanner;
  readonly settings: Settings;
  readonly host: Host;
  readonly counts: GatewayCounts;
  readonly otherGateways?: () => Iterable<GatewayControl>;
  /** Shows the operator the password that was made up for `root`. It is never logged. */
  readonly onRootPassword?: (password: string) => void;
}

export class Authenticator {
  readonly lockouts: Lockouts;
  readonly #options: AuthenticatorOptions;

  constructor(options: AuthenticatorOptions) {
    this.#options = options;
    this.lockouts = new Lockouts(options.settings, options.host.clock);
  }

  /** Resolves once a planner answers, and `root` exists if it is needed. */
  async prepare(cancellation: Cancellation): Promise<void> {
    const { planner, settings, host, onRootPassword } = this.#options;
    const password = settings.rootPassword || randomHex(host, GENERATED_PASSWORD_BYTES);
    let ownHash: string | undefined;
    for (;;) {
      try {
        const root = await planner.findCredentials(ROOT_USER, cancellation);
        // Of gateways that start together one wins, and only that one knows the password.
        if (root && root.passwordHash === ownHash) {
          // No client asked for it, and naming root would claim that root had logged in.
          host.audit.info({ event: 'createUser', user: null, address: null }, `created user '${ROOT_USER}'`);
          if (!settings.rootPassword) onRootPassword?.(password);
        }
        if (root || !settings.authEnabled) return;
        ownHash ??= await hashPassword(password, cancellation);
        await planner.createRoot(ownHash, cancellation);
      } catch (error) {
        if (!hasCode(error, 'ERR_UNAVAILABLE', 'ERR_COMMIT_UNKNOWN', 'ERR_SNAPSHOT_TOO_OLD')) throw error;
        await sleep(host.clock, RETRY_DELAY_MS, cancellation);
      }
    }
  }

  async logIn(user: string, password: string, address: string, cancellation: Cancellation): Promise<Credentials> {
    const { planner, host, counts } = this.#options;
    // No account has an empty password, so that is no guess: it is how a client finds out that it needs one.
    const credentials = password === '' ? undefined : await planner.findCredentials(user, cancellation);
    const isRight = password !== '' && (await isRightPassword(password, credentials?.passwordHash, cancellation));
    // Looked at only now, or any number of guesses could be made side by side.
    const isLocked = credentials !== undefined && this.lockouts.isLocked(credentials.userId, address);
    if (credentials) this.#noteLogin(credentials.userId, address, !isRight);
    const entry = { user: user.slice(0, LOGGED_NAME_LENGTH_MAX), address };
    if (credentials && isRight && !isLocked) {
      host.audit.info({ event: 'login', ...entry }, 'logged in');
      return credentials;
    }
    counts.failedLogins++;
    const reason =
      password === '' ? 'no password' : !credentials ? 'unknown user' : isLocked ? 'locked out' : 'wrong password';
    host.audit.warn({ event: 'failedLogin', ...entry }, reason);
    throw authenticationFailed();
  }

  #noteLogin(userId: string, address: string, isFailure: boolean): void {
    const { otherGateways, host } = this.#options;
    if (!this.lockouts.noteLogin(userId, address, isFailure)) return;
    // Not awaited: the delay would tell that the user exists.
    for (const gateway of otherGateways?.() ?? []) {
      gateway
        .obey({ kind: 'noteLogin', userId, address, isFailure })
        .catch((err) => host.logger.debug({ err }, 'a gateway was not told of a login'));
    }
  }
}
