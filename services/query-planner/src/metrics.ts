import type { Host } from '@syndrdb/runtime';
import { Counter, Gauge, Histogram } from 'prom-client';
import { type GraphqlMetrics, graphqlMetrics } from './graphql/metrics.ts';

const DURATION_BUCKETS_SECONDS = [0.0001, 0.00025, 0.001, 0.0025, 0.01, 0.025, 0.1, 0.25, 1, 2.5, 10, 60];

export interface PlannerMetrics {
  readonly graphql: GraphqlMetrics;
  readonly statementDuration: Histogram<'kind'>;
  readonly statementErrors: Counter<'kind' | 'code'>;
  /** Plain numbers, copied into the registry when it is scraped. */
  readonly planCacheLookups: { hit: number; miss: number };
  readonly triggerFailures: Counter;
  readonly sessions: Gauge;
}

export function plannerMetrics({ metrics }: Host): PlannerMetrics {
  const registers = [metrics];
  const planCacheLookups = { hit: 0, miss: 0 };
  new Counter({
    name: 'syndrdb_plan_cache_lookups_total',
    help: 'Statements that found their bound form in the cache (hit), or had to be bound (miss).',
    labelNames: ['result'],
    registers,
    collect(): void {
      this.reset();
      for (const [result, count] of Object.entries(planCacheLookups)) this.inc({ result }, count);
    },
  });
  return {
    graphql: graphqlMetrics(registers),
    statementDuration: new Histogram({
      name: 'syndrdb_statement_duration_seconds',
      help: 'Time from the start of a statement to its last row.',
      labelNames: ['kind'],
      buckets: DURATION_BUCKETS_SECONDS,
      registers,
    }),
    statementErrors: new Counter({
      name: 'syndrdb_statement_errors_total',
      help: 'Statements that failed.',
      labelNames: ['kind', 'code'],
      registers,
    }),
    planCacheLookups,
    triggerFailures: new Counter({
      name: 'syndrdb_trigger_failures_total',
      help: 'AFTER triggers that failed and were undone.',
      registers,
    }),
    sessions: new Gauge({ name: 'syndrdb_sessions', help: 'Sessions open on this planner.', registers }),
  };
}
