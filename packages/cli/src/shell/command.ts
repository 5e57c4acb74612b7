/** `syndrdb shell`: picks the source of statements, connects, and gives the exit code. */
import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { connect } from '@syndrdb/client';
import { runPrompt } from './prompt.ts';
import { runScript, type Script } from './script.ts';
import { printable } from './text.ts';

export interface ShellOptions {
  readonly command?: string;
  readonly file?: string;
  readonly tlsCa?: string;
}

/** What a process that SIGPIPE ended would report. */
const BROKEN_PIPE_EXIT_CODE = 141;

export async function runShell(url: string | undefined, options: ShellOptions): Promise<number> {
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code === 'EPIPE') process.exit(BROKEN_PIPE_EXIT_CODE);
    throw error;
  });
  try {
    const script = await readScript(options);
    const caFile = options.tlsCa ?? process.env.SYNDRDB_TLS_CA;
    const connection = await connect({
      url,
      password: process.env.SYNDRDB_PASSWORD || undefined,
      tls: caFile ? { ca: await readFile(caFile) } : undefined,
    });
    try {
      if (script) return (await runScript(connection, script)) === 'failed' ? 1 : 0;
      await runPrompt(connection);
      return connection.isOpen ? 0 : 1;
    } finally {
      await connection.close();
    }
  } catch (error) {
    process.stderr.write(`error: ${printable((error as Error).message)}\n`);
    return 1;
  }
}

/** Undefined when there is a person to prompt. */
async function readScript({ command, file }: ShellOptions): Promise<Script | undefined> {
  if (command !== undefined) return { text: command };
  if (file !== undefined && file !== '-') return decode(await readFile(file), file);
  return process.stdin.isTTY && file === undefined ? undefined : decode(await buffer(process.stdin), 'stdin');
}

/** Drops a byte order mark. */
function decode(bytes: Buffer, name: string): Script {
  try {
    return { name, text: new TextDecoder('utf-8', { fatal: true }).decode(bytes) };
  } catch {
    throw new Error(`${name} is not UTF-8 text`);
  }
}
