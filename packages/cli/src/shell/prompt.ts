/** The interactive loop: lines gather until every statement in them has its semicolon. */
import { createInterface } from 'node:readline/promises';
import { displayWidth, printable } from '../output/text.ts';
import { report } from '../tool.ts';
import { complete, readSchema, type Schema } from './completion.ts';
import { History } from './history.ts';
import { isReady, runScript } from './script.ts';
import { print, type ShellSession } from './session.ts';
import { SHELL_COMMAND } from './shell-commands.ts';

const TRANSACTION_MARKS = { none: '', open: '*', failed: '!' } as const;

function promptOf({ database, transaction }: ShellSession, isContinued: boolean): string {
  const first = `${printable(database)}${TRANSACTION_MARKS[transaction]}> `;
  return isContinued ? '..> '.padStart(displayWidth(first)) : first;
}

async function reconnect(session: ShellSession): Promise<void> {
  const loss = session.transaction === 'none' ? '' : ' The transaction is over.';
  try {
    session.connection = await session.connectAgain();
    session.transaction = 'none';
    report(`The connection was lost, and is open again.${loss}`);
  } catch (error) {
    report(`error: ${(error as Error).message}`);
  }
}

export async function runPrompt(session: ShellSession): Promise<void> {
  const history = new History();
  let schema: Promise<Schema> | undefined;
  let text = '';
  let isRunning = false;
  let hasInputEnded = false;
  const terminal = createInterface({
    input: process.stdin,
    output: process.stdout,
    history: [...history.entries],
    completer: async (line: string): Promise<[string[], string]> => {
      schema ??= readSchema(session).catch(() => new Map());
      return complete(text + line, text + terminal.line, await schema);
    },
  });
  // readline adds each line to its list, which should hold whole statements.
  let recalled: string[] = [];
  terminal.on('history', (lines: string[]) => {
    recalled = lines;
  });
  const prompt = (): void => {
    recalled.splice(0, recalled.length, ...history.entries);
    terminal.setPrompt(promptOf(session, text !== ''));
    // The cursor stays after whatever was typed or pasted while a statement ran.
    if (!hasInputEnded) terminal.prompt(true);
  };
  terminal.on('close', () => {
    hasInputEnded = true;
  });
  terminal.on('SIGINT', () => {
    if (isRunning) return session.interrupt();
    text = '';
    terminal.write(null, { ctrl: true, name: 'e' });
    terminal.write(null, { ctrl: true, name: 'u' });
    prompt();
  });

  const lines = terminal[Symbol.asyncIterator]();
  await session.refreshState();
  await print('End each statement with a semicolon. Type help for help, and exit to leave.\n');
  prompt();
  for await (const line of lines) {
    if (line.trim() === '\\q') text = '';
    const isCommand = text === '' && SHELL_COMMAND.test(line.trim());
    text += `${isCommand ? line.trim() : line}\n`;
    if (isReady(text)) {
      history.add(text);
      [isRunning, session.wasInterrupted] = [true, false];
      if ((await runScript(session, { text })) === 'quit') break;
      if (!session.connection.isOpen) await reconnect(session);
      await session.refreshState();
      [isRunning, text, schema] = [false, '', undefined];
    }
    prompt();
  }
  if (hasInputEnded) await print('\n');
  terminal.close();
}
