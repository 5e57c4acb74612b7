import type { MemoryBudget } from '@syndrdb/execution';
import type { Cluster } from '@syndrdb/protocol';
import type { Host, Settings } from '@syndrdb/runtime';
import type { PlannerMetrics } from './metrics.ts';
import type { StatisticsCache } from './optimizer/statistics-cache.ts';
import type { StorageRouter } from './reading/storage-router.ts';
import type { CommandCache } from './session/command-cache.ts';
import type { Transactions } from './transaction/transactions.ts';

/** What all the sessions of one planner share. */
export interface PlannerServices {
  readonly settings: Settings;
  readonly host: Host;
  readonly metrics: PlannerMetrics;
  readonly cluster: Cluster;
  readonly router: StorageRouter;
  readonly transactions: Transactions;
  readonly statistics: StatisticsCache;
  readonly commands: CommandCache;
  /** On the monotonic clock. */
  readonly startedAtMs: number;
  readonly newMemoryBudget: () => MemoryBudget;
  readonly newDocumentId: () => string;
}
