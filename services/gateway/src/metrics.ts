/** The gateway's metrics. Busy counts are plain numbers, copied into the registry only when it is scraped. */
import type { Host } from '@syndrdb/runtime';
import { Counter, Gauge } from 'prom-client';

const COUNTERS = {
  accepted: ['syndrdb_connections_accepted_total', 'Client connections accepted.'],
  refused: ['syndrdb_connections_refused_total', 'Client connections refused because of maxConnections.'],
  commands: ['syndrdb_commands_total', 'Commands received from clients.'],
  receivedBytes: ['syndrdb_received_bytes_total', 'Bytes received from clients.'],
  failedLogins: ['syndrdb_logins_failed_total', 'Logins that were refused.'],
  lostSessions: ['syndrdb_sessions_lost_total', 'Times that a session lost its planner.'],
} as const;

export type GatewayCounts = Record<keyof typeof COUNTERS, number>;

/** By the names of their metrics, without the prefix. */
export function namedCounts(counts: GatewayCounts): Record<string, number> {
  const keys = Object.keys(COUNTERS) as (keyof GatewayCounts)[];
  return Object.fromEntries(keys.map((key) => [COUNTERS[key][0].replace('syndrdb_', ''), counts[key]]));
}

export function registerMetrics(host: Host, countConnections: () => number): GatewayCounts {
  const registers = [host.metrics];
  const counts: GatewayCounts = {
    accepted: 0,
    refused: 0,
    commands: 0,
    receivedBytes: 0,
    failedLogins: 0,
    lostSessions: 0,
  };
  for (const key of Object.keys(COUNTERS) as (keyof GatewayCounts)[]) {
    const [name, help] = COUNTERS[key];
    const collect = (): void => {
      counter.reset();
      counter.inc(counts[key]);
    };
    const counter: Counter = new Counter({ name, help, registers, collect });
  }
  const gauge: Gauge = new Gauge({
    name: 'syndrdb_connections',
    help: 'Open client connections.',
    registers,
    collect: () => gauge.set(countConnections()),
  });
  return counts;
}
