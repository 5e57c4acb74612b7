/** `syndrdb shell`: picks the source of statements, connects, and gives the exit code. */
import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { type ConnectionFlags, withConnection } from '../connecting.ts';
import { runPrompt } from './prompt.ts';
import { runScript, type Script } from './script.ts';

export interface ShellOptions extends ConnectionFlags {
  readonly command?: string;
  readonly file?: string;
}

export async function runShell(url: string | undefined, options: ShellOptions): Promise<number> {
  const script = await readScript(options);
  return withConnection(url, options, async (connection) => {
    if (script) return (await runScript(connection, script)) === 'failed' ? 1 : 0;
    await runPrompt(connection);
    return connection.isOpen ? 0 : 1;
  });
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
