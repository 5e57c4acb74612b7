/** What a gateway offers the rest of the cluster: it is where connections and failed logins are known. */

/** A row of SHOW SESSIONS. */
export interface SessionReport {
  readonly session_id: string;
  readonly username: string;
  /** Tells apart users who had the same name. It is not shown. */
  readonly userId?: string;
  readonly database: string;
  readonly state: 'active' | 'idle' | 'idle in transaction';
  readonly client_ip: string;
  readonly created_at: string;
  readonly last_activity: string;
  readonly current_query?: string;
  readonly query_duration_ms?: number;
  readonly transaction_id?: string;
}

/** One user's recent failed logins from one address. */
export interface FailedLogins {
  readonly userId: string;
  readonly address: string;
  readonly count: number;
  readonly lockedUntilMs?: number;
}

export interface GatewayReport {
  readonly sessions: readonly SessionReport[];
  readonly failedLogins: readonly FailedLogins[];
  /** Totals since it started, by the name that SHOW SERVER STATS gives them. */
  readonly counts: Readonly<Record<string, number>>;
  /** Those that are a gateway's own, without secrets. */
  readonly settings: Readonly<Record<string, unknown>>;
}

/** An order about a session that the gateway does not have is ignored, so each can be given to all gateways. */
export type GatewayOrder =
  | { readonly kind: 'cancelStatement'; readonly sessionId: string }
  /** The session that asks is first given its answer. */
  | { readonly kind: 'endSessions'; readonly sessionIds: readonly string[]; readonly askerId: string }
  /** From the gateway that saw it to the others, so that more gateways do not mean more guesses. */
  | { readonly kind: 'noteLogin'; readonly userId: string; readonly address: string; readonly isFailure: boolean }
  | { readonly kind: 'unlockUser'; readonly userId: string };

export interface TokenRequest {
  readonly sessionId: string;
  readonly cost: number;
  readonly tokensPerMinute: number;
}

export interface RateRefusal {
  /** In seconds. */
  readonly retryAfter: number;
  readonly availableTokens: number;
  readonly capacity: number;
}

export interface GatewayControl {
  /** Charges a GraphQL request to its session's user. Null if it was paid for, or the session is another gateway's. */
  spendTokens(request: TokenRequest): Promise<RateRefusal | null>;
  report(): Promise<GatewayReport>;
  obey(order: GatewayOrder): Promise<void>;
}
