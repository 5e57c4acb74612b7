/** The tokens that GraphQL requests spend. A bucket holds one minute's worth, and starts full. */
import type { RateRefusal, TokenRequest } from '@syndrdb/protocol';
import type { Clock, Settings } from '@syndrdb/runtime';
import { LRUCache } from 'lru-cache';

const MINUTE_MS = 60_000;
const BUCKETS_MAX = 50_000;

interface Bucket {
  readonly tokens: number;
  /** When `tokens` was counted; in a time bucket, when its minute began. */
  readonly sinceMs: number;
}

export class RateLimiter {
  readonly #isSteady: boolean;
  readonly #clock: Pick<Clock, 'monotonicMs'>;
  readonly #buckets = new LRUCache<string, Bucket>({ max: BUCKETS_MAX });

  constructor(algorithm: Settings['graphqlRateAlgorithm'], clock: Pick<Clock, 'monotonicMs'>) {
    this.#isSteady = algorithm === 'token-bucket';
    this.#clock = clock;
  }

  /** Null if the tokens were taken. A refusal takes none. */
  spend(payer: string, { cost, tokensPerMinute: capacity }: Omit<TokenRequest, 'sessionId'>): RateRefusal | null {
    const nowMs = this.#clock.monotonicMs();
    const { tokens, sinceMs } = this.#refilled(this.#buckets.get(payer), capacity, nowMs);
    if (tokens >= cost) {
      this.#buckets.set(payer, { tokens: tokens - cost, sinceMs });
      return null;
    }
    const waitMs = this.#isSteady ? ((cost - tokens) * MINUTE_MS) / capacity : sinceMs + MINUTE_MS - nowMs;
    return { retryAfter: Math.ceil(waitMs / 1000), availableTokens: Math.floor(tokens), capacity };
  }

  #refilled(bucket: Bucket | undefined, capacity: number, nowMs: number): Bucket {
    if (!bucket || nowMs - bucket.sinceMs >= MINUTE_MS) return { tokens: capacity, sinceMs: nowMs };
    if (!this.#isSteady) return bucket;
    return {
      tokens: Math.min(capacity, bucket.tokens + ((nowMs - bucket.sinceMs) * capacity) / MINUTE_MS),
      sinceMs: nowMs,
    };
  }
}
