/** A real Prometheus with the configuration that Compose gives it, except that it is told its targets and scrapes often. */
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePorts } from '@syndrdb/cli';
import { debianProgram } from '../support/debian.fixture.ts';
import { temporaryDirectory } from '../support/server.fixture.ts';

export const DEPLOY = join(import.meta.dirname, '../../deploy');

const DNS_DISCOVERY = /dns_sd_configs:\n\s+- names: \[(.*)]\n(?: {8}.*\n)+/;

export const hasPrometheus = ['prometheus', 'promtool'].every((name) =>
  debianProgram('prometheus', `/usr/bin/${name}`),
);

export function promtool(args: string[], input?: string) {
  const { status, stdout, stderr } = spawnSync('promtool', args, { input, encoding: 'utf8' });
  return { status, output: stdout + stderr };
}

/** `portsOf` stands in for DNS: it gives the HTTP ports of a service's processes. */
export async function startPrometheus(portsOf: (service: string) => number[]) {
  const directory = temporaryDirectory();
  cpSync(join(DEPLOY, 'prometheus'), directory, { recursive: true });
  const path = join(directory, 'prometheus.yml');
  const groupOf = (name) => ({
    targets: portsOf(name).map((port) => `127.0.0.1:${port}`),
    labels: { __meta_dns_name: name },
  });
  const original = readFileSync(path, 'utf8');
  if (!DNS_DISCOVERY.test(original)) throw new Error('prometheus.yml has no DNS discovery to replace');
  const configuration = original
    .replace(DNS_DISCOVERY, (_, names) => `static_configs: ${JSON.stringify(names.split(', ').map(groupOf))}\n`)
    .replaceAll(/_interval: .*/g, '_interval: 1s');
  writeFileSync(path, configuration);

  const [port] = await freePorts(1);
  const flags = [
    `--config.file=${path}`,
    `--storage.tsdb.path=${directory}/data`,
    `--web.listen-address=127.0.0.1:${port}`,
    '--log.level=error',
  ];
  const child = spawn('prometheus', flags, { stdio: ['ignore', 'ignore', 'inherit'] });
  const closed = once(child, 'close');

  async function get(resource: string) {
    const { data, error } = await (await fetch(`http://127.0.0.1:${port}/api/v1/${resource}`)).json();
    if (error) throw new Error(error);
    return data;
  }

  return {
    get,
    /** Each series' labels, and its `value`. */
    async query(query: string) {
      const { result } = await get(`query?${new URLSearchParams({ query })}`);
      return result.map(({ metric, value }) => ({ ...metric, value: Number(value[1]) }));
    },
    async dispose() {
      child.kill('SIGKILL');
      await closed;
      rmSync(directory, { recursive: true });
    },
  };
}
