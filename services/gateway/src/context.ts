import type { QueryPlanner } from '@syndrdb/protocol';
import type { Host, Settings } from '@syndrdb/runtime';
import type { BufferBudget } from './buffer-budget.ts';
import type { GatewayCounts } from './metrics.ts';
import type { Authenticator } from './session/authenticator.ts';
import type { Session } from './session/session.ts';
import type { Outbox } from './tcp/output.ts';

/** What every connection of one gateway shares. */
export interface GatewayContext {
  readonly planner: QueryPlanner;
  readonly settings: Settings;
  readonly host: Host;
  readonly counts: GatewayCounts;
  readonly authenticator: Authenticator;
  readonly buffers: BufferBudget;
  readonly outbox: Outbox;
  /** By id. */
  readonly sessions: Map<string, Session>;
}
