/** `syndrdb shell`: picks the source of statements, connects, and gives the exit code. */
import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { type ConnectionFlags, withConnection } from '../connecting.ts';
import { decodeText } from '../text-encoding.ts';
import { INTERRUPTED_EXIT_CODE, report } from '../tool.ts';
import { runPrompt } from './prompt.ts';
import { runScript, type Script } from './script.ts';
import { type Format, ShellSession } from './session.ts';

export interface ShellOptions extends ConnectionFlags {
  readonly command?: string;
  readonly file?: string;
  readonly format: Format;
  readonly timing?: boolean;
}

export async function runShell(url: string | undefined, options: ShellOptions): Promise<number> {
  const script = await readScript(options);
  return withConnection(url, options, async (connection, login) => {
    const session = new ShellSession(connection, login, options.format, options.timing === true);
    process.on('SIGINT', () => session.interrupt());
    const outcome = script ? await runScript(session, script) : await runPrompt(session);
    await session.refreshState();
    if (session.transaction !== 'none') report('warning: the open transaction was rolled back');
    await session.connection.close();
    if (outcome !== 'failed') return 0;
    return session.wasInterrupted ? INTERRUPTED_EXIT_CODE : 1;
  });
}

/** Undefined when there is a person to prompt. */
async function readScript({ command, file }: ShellOptions): Promise<Script | undefined> {
  if (command !== undefined) return { text: command };
  if (file !== undefined && file !== '-') return { name: file, text: decodeText(await readFile(file)) };
  if (process.stdin.isTTY && file === undefined) return undefined;
  return { name: 'stdin', text: decodeText(await buffer(process.stdin)) };
}
