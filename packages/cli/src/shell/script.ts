/** Runs statements and backslash commands one at a time, printing each result, and stops at the first error. */
import { SyndrError } from '@syndrdb/client';
import { graphqlRequestIn } from '@syndrdb/protocol';
import { passwordStart, positionAt, type ScriptStatement, splitScript } from '@syndrdb/syndrql';
import { displayWidth, paintFor, printable } from '../output/text.ts';
import type { ShellSession } from './session.ts';
import { runShellCommand, SHELL_COMMAND } from './shell-commands.ts';

/** How much of a long line is shown on each side of the caret. */
const EXCERPT_CHARACTERS = 60;

const paint = paintFor(process.stderr);

export interface Script {
  readonly text: string;
  /** The file's name, if it is one. */
  readonly name?: string;
}

/** A shell command ends with its line, and needs no semicolon. */
function* stepsOf(text: string, from = 0): Iterable<ScriptStatement> {
  for (let start: number | undefined = from; start !== undefined; ) {
    const base: number = start;
    start = undefined;
    for (const statement of splitScript(text.slice(base)).statements) {
      const offset = base + statement.offset;
      const line = /.*/y;
      line.lastIndex = offset;
      const command = SHELL_COMMAND.test(statement.text.split('\n', 1)[0]) ? line.exec(text)?.[0] : undefined;
      const isLine = command?.startsWith('\\') || (command !== undefined && statement.text.includes('\n'));
      yield { offset, text: isLine ? (command as string) : statement.text };
      if (!isLine) continue;
      start = line.lastIndex;
      break;
    }
  }
}

/** Whether a prompt may run it: its last step has a semicolon, or needs none. */
export function isReady(text: string): boolean {
  const last = [...stepsOf(text)].at(-1);
  return !last || SHELL_COMMAND.test(last.text) || splitScript(text.slice(last.offset)).complete;
}

export async function runScript(session: ShellSession, script: Script): Promise<'done' | 'failed' | 'quit'> {
  for (const step of stepsOf(script.text)) {
    try {
      if (session.wasInterrupted) throw new SyndrError('ERR_CANCELLED', 'interrupted before this statement');
      if (!SHELL_COMMAND.test(step.text)) await session.run(step.text);
      else if ((await runShellCommand(session, step.text)) === 'quit') return 'quit';
    } catch (error) {
      if (!(error instanceof SyndrError)) throw error;
      process.stderr.write(formatError(error, script, step));
      return 'failed';
    }
  }
  return 'done';
}

/** The server counts from the statement's start, and the reader from the script's. */
function formatError(error: SyndrError, script: Script, statement: ScriptStatement): string {
  // In GraphQL it counts from after the prefix, or within the query of a JSON request.
  const request = graphqlRequestIn(statement.text) ?? statement.text;
  const hasPlace = error.line !== undefined && !SHELL_COMMAND.test(statement.text) && !/^\s*\{\s*"/.test(request);
  const start = positionAt(script.text, statement.offset + (hasPlace ? statement.text.length - request.length : 0));
  const { line: lineWithin = 1, column: columnWithin = 1 } = hasPlace ? error : {};
  const line = start.line + lineWithin - 1;
  const column = lineWithin === 1 ? start.column + columnWithin - 1 : columnWithin;
  const place = script.name === undefined ? '' : printable(`${script.name}:${line}:${column}: `);
  const heading = `${place}${paint('red', 'error:')} ${printable(error.message)}\n`;
  const shown = script.text.split('\n', line)[line - 1] ?? '';
  const mayShow = hasPlace && (passwordStart(statement.text) ?? passwordStart(shown)) === undefined;
  return mayShow ? heading + excerpt(shown, column) : heading;
}

function excerpt(line: string, column: number): string {
  const characters = [...line.trimEnd().replaceAll('\t', ' ')];
  const start = Math.max(0, column - 1 - EXCERPT_CHARACTERS);
  const end = column - 1 + EXCERPT_CHARACTERS;
  const before = (start > 0 ? '…' : '') + printable(characters.slice(start, column - 1).join(''));
  const after = printable(characters.slice(column - 1, end).join('')) + (end < characters.length ? '…' : '');
  return `  ${before}${after}\n  ${' '.repeat(displayWidth(before))}${paint('red', '^')}\n`;
}
