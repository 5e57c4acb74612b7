import type { Caller, Cancellation, DatabaseJobs, LogHistory } from '@syndrdb/protocol';
import type { Host, Settings } from '@syndrdb/runtime';

/** What one order is carried out with. */
export interface Job {
  readonly planner: DatabaseJobs;
  readonly log: LogHistory;
  readonly settings: Settings;
  readonly host: Host;
  readonly caller: Caller;
  readonly cancellation: Cancellation;
}

export function formatSeconds(durationMs: number): string {
  return `${(durationMs / 1000).toFixed(durationMs < 100 ? 3 : 1)}s`;
}
