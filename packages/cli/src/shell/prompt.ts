/** The interactive loop: lines gather until every statement in them has its semicolon. */
import { createInterface } from 'node:readline';
import type { Connection } from '@syndrdb/client';
import { splitScript } from '@syndrdb/syndrql';
import { FAREWELL, runScript } from './script.ts';

const PROMPT = 'syndrdb> ';
const CONTINUATION_PROMPT = '    ...> ';
const INTERRUPTED_EXIT_CODE = 130;

export async function runPrompt(connection: Connection): Promise<void> {
  const terminal = createInterface({ input: process.stdin, output: process.stdout });
  let text = '';
  let isRunning = false;
  let hasInputEnded = false;
  const prompt = (): void => {
    terminal.setPrompt(text === '' ? PROMPT : CONTINUATION_PROMPT);
    if (!hasInputEnded) terminal.prompt();
  };
  terminal.on('close', () => {
    hasInputEnded = true;
  });
  terminal.on('SIGINT', () => {
    // Disconnecting is what cancels a statement.
    if (isRunning) process.exit(INTERRUPTED_EXIT_CODE);
    text = '';
    terminal.write(null, { ctrl: true, name: 'e' });
    terminal.write(null, { ctrl: true, name: 'u' });
    prompt();
  });

  process.stdout.write('End each statement with a semicolon. Type exit to leave.\n');
  prompt();
  for await (const line of terminal) {
    if (text === '' && FAREWELL.test(line.trim())) break;
    text += `${line}\n`;
    if (splitScript(text).complete) {
      isRunning = true;
      const outcome = await runScript(connection, { text });
      isRunning = false;
      text = '';
      if (outcome === 'quit' || !connection.isOpen) break;
    }
    prompt();
  }
  terminal.close();
}
