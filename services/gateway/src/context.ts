import type { QueryPlanner } from '@syndrdb/protocol';
import type { Host, Settings } from '@syndrdb/runtime';
import type { GatewayCounts } from './metrics.ts';

/** What every connection of one gateway shares. */
export interface GatewayContext {
  readonly planner: QueryPlanner;
  readonly settings: Settings;
  readonly host: Host;
  readonly counts: GatewayCounts;
}
