/** A child process that is started again whenever it dies, until it is stopped. */
import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { createInterface } from 'node:readline';
import { type Host, sleep } from '@syndrdb/runtime';

const RESTART_DELAY_MS = 250;
const STOP_GRACE_MS = 30_000;
/** With it the kernel ends a child when this process dies, however that happens. It becomes the command that it runs. */
const DIE_WITH_PARENT = ['setpriv', '--pdeathsig', 'KILL'];

let canDieWithParent: boolean | undefined;

export interface ChildOptions {
  readonly name: string;
  /** Asked for at each start. */
  readonly command: () => readonly string[];
  readonly environment: NodeJS.ProcessEnv;
  readonly host: Host;
  readonly onLine: (line: string) => void;
  /** When it exits by itself, with the last thing that it wrote to standard error. */
  readonly onDeath: (code: number | null, lastWords: string) => void;
}

export class Child {
  readonly #options: ChildOptions;
  #process?: ChildProcess;
  #exited: Promise<unknown> = Promise.resolve();
  #isWanted = false;

  constructor(options: ChildOptions) {
    this.#options = options;
  }

  get pid(): number | undefined {
    return this.#process?.pid;
  }

  start(): void {
    const { name, command, environment, host, onLine, onDeath } = this.#options;
    this.#isWanted = true;
    if (this.#process) return;
    canDieWithParent ??= spawnSync(DIE_WITH_PARENT[0], [...DIE_WITH_PARENT.slice(1), 'true']).status === 0;
    const [file, ...args] = canDieWithParent ? [...DIE_WITH_PARENT, ...command()] : command();
    // In a group of its own, a Ctrl-C reaches only this process, which then stops its children in order.
    const child = spawn(file, args, {
      env: environment,
      stdio: ['ignore', 'pipe', 'pipe'],
      detached: canDieWithParent,
    });
    let lastWords = '';
    createInterface(child.stdout).on('line', onLine);
    createInterface(child.stderr).on('line', (line) => {
      lastWords = line;
      onLine(line);
    });
    child.on('error', (error) => {
      lastWords = error.message;
    });
    this.#process = child;
    this.#exited = new Promise((resolve) => child.once('close', resolve));
    child.once('close', async (code, signal) => {
      this.#process = undefined;
      if (!this.#isWanted) return;
      onDeath(code, lastWords);
      host.logger.warn({ child: name, code, signal }, 'a process died; starting it again');
      await sleep(host.clock, RESTART_DELAY_MS);
      if (this.#isWanted) this.start();
    });
  }

  signal(signal: NodeJS.Signals): void {
    this.#process?.kill(signal);
  }

  /** It stays stopped until `start`. */
  async stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<void> {
    const child = this.#process;
    this.#isWanted = false;
    child?.kill(signal);
    child?.kill('SIGCONT');
    const stopTimer = this.#options.host.clock.after(STOP_GRACE_MS, () => child?.kill('SIGKILL'));
    await this.#exited;
    stopTimer();
  }
}
