/** The peer: a real PostgreSQL in a temporary directory, with its default durability, and pgbench as its client under load. */
import { execFile, execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import pg from 'pg';
import { type Contender, type LoadResult, loadResult, type Script } from './contender.ts';
import { createInPostgres, type Table } from './data-set.ts';

const DEBIAN_VERSIONS = '/usr/lib/postgresql';
const OPTIONS = [
  'shared_buffers=1GB',
  'work_mem=64MB',
  'max_wal_size=4GB',
  'listen_addresses=127.0.0.1',
  'unix_socket_directories=',
];
/** Scanning a small table would make a serializable transaction conflict on all of it. SyndrDB too always uses the index. */
const INDEXED_SESSION = "dbname=postgres options='-c enable_seqscan=off'";

function findPrograms(): string {
  const versions = existsSync(DEBIAN_VERSIONS)
    ? readdirSync(DEBIAN_VERSIONS).sort((left, right) => Number(right) - Number(left))
    : [];
  const folders = [
    ...versions.map((version) => join(DEBIAN_VERSIONS, version, 'bin')),
    ...(process.env.PATH ?? '').split(':'),
  ];
  const found = folders.find((folder) =>
    ['initdb', 'pg_ctl', 'pgbench'].every((name) => existsSync(join(folder, name))),
  );
  if (!found)
    throw new Error(
      'the benchmark needs PostgreSQL: install it with `apt install postgresql` or `brew install postgresql`',
    );
  return found;
}

/** PostgreSQL refuses to run as root. */
function serverUser(): { uid?: number; gid?: number } {
  if (process.getuid?.() !== 0) return {};
  const idOf = (flag: string): number => Number(execFileSync('id', [flag, 'postgres'], { encoding: 'utf8' }));
  return { uid: idOf('-u'), gid: idOf('-g') };
}

export class Postgres implements Contender {
  version = '';
  readonly #programs = findPrograms();
  readonly #user = serverUser();
  readonly #directory = mkdtempSync(join(tmpdir(), 'syndrdb-bench-pg-'));
  readonly #preparedNames = new Map<string, string>();
  #port = 0;
  #client = new pg.Client();

  static async start(): Promise<Postgres> {
    const postgres = new Postgres();
    const { uid, gid } = postgres.#user;
    if (uid !== undefined && gid !== undefined) chownSync(postgres.#directory, uid, gid);
    const probe = createServer().listen(0, '127.0.0.1');
    await once(probe, 'listening');
    postgres.#port = (probe.address() as AddressInfo).port;
    probe.close();
    await postgres.#run('initdb', [
      '--pgdata=data',
      '--username=bench',
      '--auth=trust',
      '--encoding=UTF8',
      '--locale=C',
      '--no-sync',
    ]);
    await postgres.#launch();
    postgres.version = String((await postgres.query('SHOW server_version'))[0][0]).split(' ')[0];
    return postgres;
  }

  create(table: Table): Promise<void> {
    return this.execute(createInPostgres(table));
  }

  async execute(text: string): Promise<void> {
    await this.#client.query(text);
  }

  async query(text: string): Promise<unknown[][]> {
    const name = this.#preparedNames.get(text) ?? `q${this.#preparedNames.size}`;
    this.#preparedNames.set(text, name);
    return (await this.#client.query({ name, text, rowMode: 'array' })).rows;
  }

  async streamOrders(): Promise<number> {
    const query = 'SELECT row_to_json(orders) FROM orders';
    const { stdout } = await this.#run('psql', [
      ...this.#address(),
      '-c',
      `\\copy (${query}) TO '/dev/null'`,
      'postgres',
    ]);
    return Number(stdout.replace('COPY', ''));
  }

  async settle(): Promise<void> {
    await this.execute('VACUUM ANALYZE');
    await this.execute('CHECKPOINT');
  }

  async runLoad({ variables, statements }: Script, clientCount: number, seconds: number): Promise<LoadResult> {
    const draws = Object.entries(variables).map(([name, [min, max]]) => `\\set ${name} random(${min}, ${max})`);
    writeFileSync(join(this.#directory, 'script.sql'), [...draws, ...statements.map((text) => `${text};`)].join('\n'));
    const flags = [
      `--client=${clientCount}`,
      `--time=${seconds}`,
      '--protocol=prepared',
      '--no-vacuum',
      '--max-tries=0',
      '--log',
    ];
    const { stdout } = await this.#run('pgbench', [...this.#address(), ...flags, '--file=script.sql', INDEXED_SESSION]);
    const logs = readdirSync(this.#directory)
      .filter((name) => name.startsWith('pgbench_log'))
      .map((name) => join(this.#directory, name));
    const lines = logs.flatMap((path) => readFileSync(path, 'utf8').trimEnd().split('\n'));
    for (const path of logs) rmSync(path);
    // The third column is microseconds, or a word for a transaction that ran out of time to retry.
    const latenciesMs = lines.map((line) => Number(line.split(' ')[2]) / 1000).filter(Number.isFinite);
    const retryCount = Number(/^total number of retries: (\d+)/m.exec(stdout)?.[1]);
    // pgbench's own rate leaves out the time spent connecting.
    return { ...loadResult(latenciesMs, seconds, retryCount), perSecond: Number(/^tps = ([\d.]+)/m.exec(stdout)?.[1]) };
  }

  async restart(): Promise<void> {
    await this.#shutDown('fast');
    await this.#launch();
  }

  async stop(): Promise<void> {
    await this.#shutDown('immediate');
    rmSync(this.#directory, { recursive: true, force: true });
  }

  #address(): string[] {
    return ['--host=127.0.0.1', `--port=${this.#port}`, '--username=bench'];
  }

  #run(program: string, args: readonly string[]): Promise<{ stdout: string }> {
    return promisify(execFile)(join(this.#programs, program), args, { ...this.#user, cwd: this.#directory });
  }

  async #launch(): Promise<void> {
    const options = [`port=${this.#port}`, 'timezone=UTC', ...OPTIONS].map((option) => `-c ${option}`).join(' ');
    await this.#run('pg_ctl', ['start', '--wait', '--pgdata=data', '--log=server.log', `--options=${options}`]);
    this.#client = new pg.Client({ host: '127.0.0.1', port: this.#port, user: 'bench', database: 'postgres' });
    await this.#client.connect();
  }

  async #shutDown(mode: 'fast' | 'immediate'): Promise<void> {
    await this.#client.end();
    await this.#run('pg_ctl', ['stop', '--wait', '--pgdata=data', `--mode=${mode}`]);
  }
}
