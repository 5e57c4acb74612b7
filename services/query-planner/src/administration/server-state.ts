/** SHOW SETTINGS, SHOW SERVER STATS and SHOW CACHE STATS. */
import { SETTING_NAMES, SETTINGS, shownSetting } from '@syndrdb/runtime';
import { listResult, type Result } from '../results/result.ts';
import type { StatementRun } from '../session/statement-run.ts';
import type { StatementContext } from '../statement-context.ts';
import { gatewayReports } from './gateways.ts';

function namedValues(values: Readonly<Record<string, number | null>>): Result {
  return listResult(Object.entries(values).map(([Name, Value]) => ({ Name, Value })));
}

function sum<Item>(items: readonly Item[], read: (item: Item) => number): number {
  return items.reduce((total, item) => total + read(item), 0);
}

function hitRate(hits: number, misses: number): number | null {
  return hits + misses === 0 ? null : Math.round((1000 * hits) / (hits + misses)) / 1000;
}

/** A gateway's settings are those of the session's own; the rest are this planner's. */
export async function showSettings({ session }: StatementRun): Promise<Result> {
  const reports = await gatewayReports(session.services);
  const own = reports.find(({ sessions }) => sessions.some(({ session_id }) => session_id === session.id));
  return listResult(
    SETTING_NAMES.map((name) => ({
      Name: name,
      Value: own?.settings[name] ?? shownSetting(session.services.settings, name),
      Default: SETTINGS[name].default,
      Description: (SETTINGS[name].isInert ? 'No effect. ' : '') + SETTINGS[name].description,
    })),
  );
}

export async function showServerStats({ services, transaction }: StatementContext): Promise<Result> {
  const reports = await gatewayReports(services);
  const sessions = reports.flatMap((report) => report.sessions);
  const schemas = transaction.catalog.publishedSchemas;
  const totals: Record<string, number> = {};
  for (const [name, count] of reports.flatMap(({ counts }) => Object.entries(counts)))
    totals[name] = (totals[name] ?? 0) + count;
  return namedValues({
    uptime_seconds: Math.floor((services.host.clock.monotonicMs() - services.startedAtMs) / 1000),
    log_version: transaction.snapshot.version,
    gateways: reports.length,
    storage_nodes: services.cluster.storageNodes().size,
    databases: schemas.length,
    bundles: sum(schemas, ({ bundlesByName }) => bundlesByName.size),
    sessions: sessions.length,
    active_sessions: sessions.filter(({ state }) => state === 'active').length,
    open_transactions: sessions.filter(({ transaction_id }) => transaction_id).length,
    ...totals,
  });
}

export async function showCacheStats({ session: { services } }: StatementRun): Promise<Result> {
  const pages = await services.router.onEveryNode((node) => node.pageCacheStats());
  const { hit: planHits, miss: planMisses } = services.metrics.planCacheLookups;
  const [pageHits, pageMisses] = [sum(pages, ({ hits }) => hits), sum(pages, ({ misses }) => misses)];
  return namedValues({
    plan_cache_entries: services.commands.size,
    plan_cache_hits: planHits,
    plan_cache_misses: planMisses,
    plan_cache_hit_rate: hitRate(planHits, planMisses),
    page_cache_bytes: sum(pages, ({ sizeBytes }) => sizeBytes),
    page_cache_hits: pageHits,
    page_cache_misses: pageMisses,
    page_cache_hit_rate: hitRate(pageHits, pageMisses),
  });
}
