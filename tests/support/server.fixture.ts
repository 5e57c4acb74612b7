/** Real servers for tests, on free ports and temporary directories: in this process, or as a child that can be killed. */
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { startStandalone } from '@syndrdb/cli';
import { createLogger, DEFAULT_SETTINGS, type Settings, systemHost } from '@syndrdb/runtime';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** Of `root`, wherever a test turns authentication on. */
export const AUTH = { authEnabled: true, rootPassword: 'root' };

/** Hundreds of servers would otherwise each write the whole reserve. */
export const SMALL_RESERVE = { diskReserveMB: 1 };

interface Instance {
  /** All that a child has written. */
  readonly output?: { stdout: string; stderr: string };
  readonly port: number;
  readonly httpPort: number;
  readonly pid: number;
  /** Resolves with the exit code, or null if the signal ended it. */
  end(signal: NodeJS.Signals): Promise<number | null>;
}

export class TestServer {
  readonly dataDir: string;
  readonly ownsDirectory: boolean;
  readonly #launch: (settings: Partial<Settings>) => Promise<Instance>;
  #settings: Partial<Settings>;
  #instance: Instance;

  constructor(launch, settings: Partial<Settings>) {
    this.dataDir = settings.dataDir ?? temporaryDirectory();
    this.ownsDirectory = settings.dataDir === undefined;
    this.#launch = launch;
    this.#settings = {
      port: 0,
      httpPort: 0,
      ...SMALL_RESERVE,
      backupDir: join(this.dataDir, 'backups'),
      ...settings,
      dataDir: this.dataDir,
    };
  }

  /** The ports change with each start. */
  get port() {
    return this.#instance.port;
  }

  get httpPort() {
    return this.#instance.httpPort;
  }

  get pid() {
    return this.#instance.pid;
  }

  get output() {
    return this.#instance.output;
  }

  get url() {
    return `syndrdb://127.0.0.1:${this.port}:primary:root:root`;
  }

  /** Starts on the same directory, stopping first if need be. */
  async restart(overrides: Partial<Settings> = {}) {
    await this.stop();
    this.#settings = { ...this.#settings, ...overrides };
    this.#instance = await this.#launch(this.#settings);
    return this;
  }

  /** Stops cleanly and keeps the data. Resolves with the exit code. */
  async stop(signal: NodeJS.Signals = 'SIGTERM') {
    return this.#instance?.end(signal);
  }

  /** SIGKILL for a child; a server in this process can only stop cleanly. */
  async kill() {
    await this.stop('SIGKILL');
  }

  /** Ends the server and removes its data. */
  async dispose() {
    await this.kill();
    rmSync(this.dataDir, { recursive: true, force: true });
  }
}

export function temporaryDirectory() {
  return mkdtempSync(join(tmpdir(), 'syndrdb-test-'));
}

export function startServer(settings: Partial<Settings> = {}) {
  return start(new TestServer(launchInProcess, settings));
}

/** Runs the built bundle. `nodeFlags` are for Node itself, such as a heap cap. */
export function spawnServer(settings: Partial<Settings> = {}, nodeFlags: readonly string[] = []) {
  return start(new TestServer((given) => launchChild(given, nodeFlags), settings));
}

let isBuilt = false;

/** The path of the `syndrdb` command, brought up to date. */
export function builtCommand() {
  if (!isBuilt) execFileSync(process.execPath, [join(ROOT, 'scripts/bootstrap.js')]);
  isBuilt = true;
  return join(ROOT, 'dist/syndrdb.js');
}

/** This process's environment, without the variables that would change settings. */
export function cleanEnvironment() {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('SYNDRDB_')));
}

async function start(server: TestServer) {
  try {
    return await server.restart();
  } catch (error) {
    if (server.ownsDirectory) await server.dispose();
    throw error;
  }
}

async function launchInProcess(overrides: Partial<Settings>): Promise<Instance> {
  const settings: Settings = { ...DEFAULT_SETTINGS, logLevel: 'error', ...overrides };
  const { port, httpPort, stop } = await startStandalone(settings, systemHost(createLogger(settings.logLevel)));
  return { port, httpPort, pid: process.pid, end: () => stop().then(() => 0) };
}

async function launchChild(settings: Partial<Settings>, nodeFlags: readonly string[]): Promise<Instance> {
  const variables = Object.entries(settings).map(([name, value]) => [`SYNDRDB_${name.toUpperCase()}`, String(value)]);
  const child = spawn(process.execPath, [...nodeFlags, builtCommand(), 'server'], {
    // The ports are read from the log.
    env: { ...cleanEnvironment(), ...Object.fromEntries(variables), SYNDRDB_LOGLEVEL: 'info' },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const killChild = () => child.kill('SIGKILL');
  process.once('exit', killChild);
  const closed = once(child, 'close').finally(() => process.off('exit', killChild));
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].on('data', (text) => {
      output[name] += text;
    });
  }

  const { port, httpPort } = await new Promise<Instance>((resolve, reject) => {
    createInterface(child.stdout).on('line', (line) => line.includes('"msg":"listening') && resolve(JSON.parse(line)));
    closed.then(([code]) => reject(new Error(`the server exited with code ${code}: ${output.stderr}`)), reject);
  });
  child.stderr.pipe(process.stderr, { end: false });
  const end = async (signal) => {
    child.kill(signal);
    return (await closed)[0];
  };
  return { port, httpPort, pid: child.pid, output, end };
}
