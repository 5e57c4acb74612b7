/** What an operator sees of a working cluster: its metrics, through a real Prometheus, on the dashboard and in the alerts. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from '@syndrdb/client';
import { SERVICE_NAMES } from '@syndrdb/protocol';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { openBank } from '../support/bank.fixture.ts';
import { eventually, hasNats, startCluster } from '../support/cluster.fixture.ts';
import { DEPLOY, hasPrometheus, promtool, startPrometheus } from './prometheus.fixture.ts';

const read = (path) => readFileSync(join(DEPLOY, path), 'utf8');
const namesIn = (text) => [...new Set(text.match(/\bsyndrdb_\w+/g))].sort();

const queries = JSON.parse(read('grafana/dashboards/syndrdb.json')).panels.flatMap(({ title, targets = [] }) =>
  targets.map(({ expr, legendFormat = '' }) => ({ title, expr, legendFormat })),
);

describe.runIf(hasNats && hasPrometheus)('a cluster under load', () => {
  let cluster;
  let prometheus;
  const portsOf = (service) => cluster.of(service).map(({ listening }) => listening.httpPort);
  const scrape = async (port) => (await fetch(`http://127.0.0.1:${port}/metrics`)).text();
  const scrapeAll = () => Promise.all(SERVICE_NAMES.flatMap(portsOf).map(scrape));

  beforeAll(async () => {
    cluster = await startCluster({ checkpointIntervalSeconds: 1 });
    prometheus = await startPrometheus(portsOf);
    const bank = await openBank(cluster.url, 5000);
    const db = await connect(cluster.url);
    await db.query('BACKUP DATABASE "primary" TO "first"');
    const stop = bank.run(cluster.url, 2);
    let mistakeCount = 0;
    const makeMistake = () =>
      expect(db.query(`SELECT * FROM missing_${mistakeCount++}`)).rejects.toMatchObject({ code: 'ERR_NOT_FOUND' });
    // A rate needs several samples of each process, taken while there is work and there are mistakes.
    const isSampled = async () => {
      await makeMistake();
      expect(await prometheus.query('count(sum_over_time(up[1m]) >= 3)')).toEqual([{ value: 8 }]);
    };
    await vi.waitFor(isSampled, { timeout: 90_000, interval: 100 }).finally(stop);
    await db.close();
  });

  afterAll(() => Promise.all([prometheus?.dispose(), cluster?.dispose()]));

  test.each(queries)('$title has data: $legendFormat', async ({ expr, legendFormat }) => {
    const series = await prometheus.query(expr.replaceAll('$__rate_interval', '1m'));
    expect(series.length).toBeGreaterThan(0);
    for (const one of series) {
      expect(Number.isFinite(one.value), JSON.stringify(one)).toBe(true);
      for (const [, label] of legendFormat.matchAll(/{{(\w+)}}/g)) expect(one).toHaveProperty(label);
    }
  });

  test('the health row tells the truth', async () => {
    const truth = {
      Committer: 1,
      'Standby committers': 1,
      Gateways: 1,
      Planners: 1,
      'Storage nodes': 3,
      'NATS servers missing': 0,
      'Under-replicated': 0,
      Unavailable: 0,
    };
    for (const [name, value] of Object.entries(truth)) {
      expect(await prometheus.query(queries.find(({ title }) => title === name).expr), name).toEqual([{ value }]);
    }
  });

  test("every service follows Prometheus's conventions, and no label holds a user's text", async () => {
    for (const text of await scrapeAll()) {
      expect(promtool(['check', 'metrics'], text)).toEqual({ status: 0, output: '' });
      expect(text).not.toMatch(/missing_|accounts|ledger/);
    }
  });

  test('the alerts use metrics that exist, and nothing critical is pending', async () => {
    for (const name of namesIn(read('prometheus/alerts.yml')))
      expect(await prometheus.query(name), name).not.toEqual([]);
    const rules = async () => (await prometheus.get('rules')).groups.flatMap((group) => group.rules);
    const critical = async () => (await rules()).filter(({ labels }) => labels.severity === 'critical');
    await eventually(async () => new Set((await critical()).map(({ state }) => state))).toEqual(new Set(['inactive']));
    expect(new Set((await rules()).map(({ health }) => health))).toEqual(new Set(['ok']));
  });

  test('the docs list exactly the metrics that are exported', async () => {
    const exported = (await scrapeAll()).flatMap((text) => text.match(/^# TYPE .*/gm));
    expect(namesIn(read('../docs/monitoring.md'))).toEqual(namesIn(exported.join('\n')));
  });
});
