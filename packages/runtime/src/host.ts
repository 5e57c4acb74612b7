/** Everything that a service takes from the process around it, so that a test can supply its own time and chance. */
import { randomFillSync } from 'node:crypto';
import { guardAllocations } from '@syndrdb/model';
import type { Logger } from 'pino';
import { Registry } from 'prom-client';
import { guardHeap } from './heap-guard.ts';

export type { Logger };

export interface Clock {
  /** Milliseconds since 1970. It can jump; time durations with `monotonicMs`. */
  nowMs(): number;
  monotonicMs(): number;
  /** Calls back once. Returns a function that cancels the call. */
  after(delayMs: number, callback: () => void): () => void;
  /** Resolves after the event loop has served waiting I/O. */
  nextTurn(): Promise<void>;
}

export interface Host {
  readonly clock: Clock;
  /** Fills `bytes` with unpredictable values. */
  readonly fillRandom: (bytes: Uint8Array) => void;
  readonly logger: Logger;
  /** For logins, refusals, and changes to rights and schemas. */
  readonly audit: Logger;
  readonly metrics: Registry;
}

const TIMER_DELAY_MAX_MS = 2 ** 31 - 1;

export const systemClock: Clock = {
  nowMs: () => Date.now(),
  monotonicMs: () => performance.now(),
  after(delayMs: number, callback: () => void): () => void {
    const timer = setTimeout(callback, Math.min(delayMs, TIMER_DELAY_MAX_MS));
    return () => clearTimeout(timer);
  },
  nextTurn: () => new Promise((resolve) => setImmediate(resolve)),
};

export function systemHost(logger: Logger, audit = logger.child({ log: 'audit' })): Host {
  guardAllocations(guardHeap);
  const fillRandom = (bytes: Uint8Array): void => void randomFillSync(bytes);
  return { clock: systemClock, fillRandom, logger, audit, metrics: new Registry() };
}

export function randomHex(host: Host, byteCount: number): string {
  const bytes = Buffer.alloc(byteCount);
  host.fillRandom(bytes);
  return bytes.toString('hex');
}
