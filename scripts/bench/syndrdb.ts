/** Our side: the built server, or a whole cluster, with its default durability. */
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { type Connection, connect } from '@syndrdb/client';
import type { Contender, LoadResult, Script } from './contender.ts';
import { createInSyndrDB, type Table } from './data-set.ts';
import { drainQuery, generateLoad } from './load-generator.ts';

export const COMMAND = join(import.meta.dirname, '../../dist/syndrdb.js');

const CLOCK_TICKS_PER_SECOND = 100;

export class SyndrDB implements Contender {
  port = 0;
  /** In a cluster, each child's HTTP port by its name. */
  readonly children = new Map<string, number>();
  readonly #args: readonly string[];
  readonly #directory = mkdtempSync(join(tmpdir(), 'syndrdb-bench-'));
  #process?: ChildProcess;
  #connection?: Connection;

  /** With `storageNodes`, a cluster. */
  static async start(pageCacheMB: number, storageNodes?: number): Promise<SyndrDB> {
    const server = new SyndrDB(storageNodes ? ['cluster', `--storage-nodes=${storageNodes}`] : ['server'], pageCacheMB);
    await server.#launch();
    return server;
  }

  private constructor(args: readonly string[], pageCacheMB: number) {
    this.#args = [
      ...args,
      `--datadir=${this.#directory}`,
      `--backup-dir=${join(this.#directory, 'backups')}`,
      '--host=127.0.0.1',
      '--port=0',
      '--http-port=0',
      '--query-max-memory-mb=64',
      `--page-cache-size-mb=${pageCacheMB}`,
    ];
  }

  /** The most that the process has had resident, the store's mapped pages included. Only Linux tells. */
  get peakMemoryMiB(): number {
    return this.#statusMiB('VmHWM');
  }

  get residentMemoryMiB(): number {
    return this.#statusMiB('VmRSS');
  }

  /** What the process has resident now, apart from mapped files. */
  get ownMemoryMiB(): number {
    return this.#statusMiB('RssAnon');
  }

  create(table: Table): Promise<void> {
    return this.execute(createInSyndrDB(table));
  }

  async execute(text: string): Promise<void> {
    await this.#connection?.query(text);
  }

  async query(text: string): Promise<unknown[][]> {
    return (await this.#connection?.query(text))?.rows.map((row) => Object.values(row)) ?? [];
  }

  streamOrders(): Promise<number> {
    return drainQuery(this.port, 'SELECT id, customer, status, city, amount, quantity, placed, gift, note FROM orders');
  }

  settle(): Promise<void> {
    return this.execute('CHECKPOINT');
  }

  runLoad(script: Script, clientCount: number, seconds: number): Promise<LoadResult> {
    return generateLoad(this.port, script, clientCount, seconds);
  }

  async restart(signal: NodeJS.Signals = 'SIGTERM'): Promise<void> {
    await this.#end(signal);
    await this.#launch();
  }

  /** One series of metrics, from each process of a cluster's service. */
  metrics(service: string, series: string): Promise<number[]> {
    const children = [...this.children].filter(([name]) => name.startsWith(service));
    return Promise.all(
      children.map(async ([name, port]) => {
        const text = await (await fetch(`http://127.0.0.1:${port}/metrics`)).text();
        const line = text.split('\n').find((one) => one.startsWith(`${series} `));
        if (!line) throw new Error(`${name} has no metric ${series}`);
        return Number(line.slice(series.length));
      }),
    );
  }

  /** Of each NATS server of a cluster. They have no metrics of ours, so only Linux tells. */
  natsCpuSeconds(): number[] {
    const pid = this.#process?.pid;
    return readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8')
      .trim()
      .split(' ')
      .map((child) => readFileSync(`/proc/${child}/stat`, 'utf8').split(' '))
      .filter(([, name]) => name === '(nats-server)')
      .map((fields) => (Number(fields[13]) + Number(fields[14])) / CLOCK_TICKS_PER_SECOND);
  }

  async stop(): Promise<void> {
    await this.#end('SIGTERM');
    rmSync(this.#directory, { recursive: true, force: true });
  }

  #statusMiB(key: string): number {
    const path = `/proc/${this.#process?.pid}/status`;
    const status = existsSync(path) ? readFileSync(path, 'utf8') : '';
    return Number(new RegExp(`${key}:\\s*(\\d+)`).exec(status)?.[1]) / 1024;
  }

  async #launch(): Promise<void> {
    const child = spawn(process.execPath, [COMMAND, ...this.#args], { stdio: ['ignore', 'pipe', 'inherit'] });
    this.#process = child;
    this.port = await new Promise<number>((resolve, reject) => {
      child.once('exit', () => reject(new Error('the server did not start')));
      createInterface(child.stdout).on('line', (line) => {
        const { msg, port, httpPort, child: name, level } = JSON.parse(line);
        if (msg === 'started') this.children.set(name, httpPort);
        else if (msg.startsWith('listening')) resolve(port);
        else if (level >= 50) console.error(line);
      });
    });
    this.#connection = await connect({ host: '127.0.0.1', port: this.port });
  }

  async #end(signal: NodeJS.Signals): Promise<void> {
    const child = this.#process;
    await this.#connection?.close();
    if (child?.kill(signal)) await once(child, 'exit');
  }
}
