import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { DEPLOY, hasPrometheus, promtool } from './prometheus.fixture.ts';

const CASES = join(import.meta.dirname, 'alert-cases.yml');

const namesIn = (path, pattern) => [...new Set(readFileSync(path, 'utf8').match(pattern))].sort();

describe.runIf(hasPrometheus)('promtool', () => {
  test('accepts the configuration and its rules', () => {
    const { status, output } = promtool(['check', 'config', join(DEPLOY, 'prometheus/prometheus.yml')]);
    expect(status, output).toBe(0);
  });

  test('sees each alert fire when it should, and not before', () => {
    const { status, output } = promtool(['test', 'rules', CASES]);
    expect(status, output).toBe(0);
  });
});

test('every alert has a case in which it fires, and advice in the docs', () => {
  const alerts = namesIn(join(DEPLOY, 'prometheus/alerts.yml'), /(?<=- alert: )\w+/g);
  expect(alerts).toContain('NoCommitter');
  expect(namesIn(CASES, /(?<=alertname: )\w+(?=\n\s+exp_alerts:)/g)).toEqual(alerts);
  expect(namesIn(join(DEPLOY, '../docs/monitoring.md'), /(?<=^\| `)[A-Z]\w+/gm)).toEqual(alerts);
});
