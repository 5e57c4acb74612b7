/** Failed logins, for each user and address. A guesser locks only itself out, and never the user's own clients. */
import type { FailedLogins } from '@syndrdb/protocol';
import type { Clock, Settings } from '@syndrdb/runtime';
import { LRUCache } from 'lru-cache';

const WINDOW_MS = 3_600_000;
const TRACKED_MAX = 50_000;

interface Failures {
  readonly userId: string;
  readonly address: string;
  readonly timesMs: readonly number[];
  readonly lockedUntilMs?: number;
}

export class Lockouts {
  readonly #settings: Settings;
  readonly #clock: Clock;
  readonly #failures = new LRUCache<string, Failures>({ max: TRACKED_MAX });

  constructor(settings: Settings, clock: Clock) {
    this.#settings = settings;
    this.#clock = clock;
  }

  isLocked(userId: string, address: string): boolean {
    return this.#current(this.#failures.get(`${userId} ${address}`))?.lockedUntilMs !== undefined;
  }

  /** Returns whether that changed anything. Attempts during a lockout do not lengthen it. */
  noteLogin(userId: string, address: string, isFailure: boolean): boolean {
    const key = `${userId} ${address}`;
    if (this.isLocked(userId, address)) return false;
    if (!isFailure) return this.#failures.delete(key);
    const { maxFailedLogins, lockoutSeconds } = this.#settings;
    const nowMs = this.#clock.nowMs();
    const timesMs = [...(this.#current(this.#failures.get(key))?.timesMs ?? []), nowMs];
    const lockedUntilMs = timesMs.length >= maxFailedLogins ? nowMs + lockoutSeconds * 1000 : undefined;
    this.#failures.set(key, { userId, address, timesMs, lockedUntilMs });
    return true;
  }

  unlock(userId: string): void {
    for (const [key, failures] of [...this.#failures]) if (failures.userId === userId) this.#failures.delete(key);
  }

  report(): FailedLogins[] {
    const current = [...this.#failures.values()].flatMap((failures) => this.#current(failures) ?? []);
    return current.map(({ timesMs, ...rest }) => ({ ...rest, count: timesMs.length }));
  }

  /** Without what has expired. */
  #current(failures: Failures | undefined): Failures | undefined {
    const nowMs = this.#clock.nowMs();
    if (failures?.lockedUntilMs !== undefined) return nowMs < failures.lockedUntilMs ? failures : undefined;
    const timesMs = failures?.timesMs.filter((timeMs) => nowMs - timeMs < WINDOW_MS) ?? [];
    return failures && timesMs.length > 0 ? { ...failures, timesMs } : undefined;
  }
}
