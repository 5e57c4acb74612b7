/** Runs statements one at a time, printing each result, and stops at the first error. */
import { once } from 'node:events';
import { type Connection, SyndrError } from '@syndrdb/client';
import { positionAt, type ScriptStatement, splitScript } from '@syndrdb/syndrql';
import { formatResult } from './table.ts';
import { displayWidth, printable } from './text.ts';

/** How much of a long line is shown on each side of the caret. */
const EXCERPT_CHARACTERS = 60;

export const FAREWELL = /^(?:exit|quit)$/i;

export interface Script {
  readonly text: string;
  /** The file's name, if it is one. */
  readonly name?: string;
}

export async function runScript(connection: Connection, script: Script): Promise<'done' | 'failed' | 'quit'> {
  for (const statement of splitScript(script.text).statements) {
    if (FAREWELL.test(statement.text)) return 'quit';
    try {
      for (const text of formatResult(await connection.query(statement.text))) {
        if (!process.stdout.write(text)) await once(process.stdout, 'drain');
      }
    } catch (error) {
      if (!(error instanceof SyndrError)) throw error;
      process.stderr.write(formatError(error, script, statement));
      return 'failed';
    }
  }
  return 'done';
}

/** The server counts from the statement's start, and the reader from the script's. */
function formatError(error: SyndrError, script: Script, statement: ScriptStatement): string {
  const start = positionAt(script.text, statement.offset);
  const { line: lineWithin = 1, column: columnWithin = 1 } = error;
  const line = start.line + lineWithin - 1;
  const column = lineWithin === 1 ? start.column + columnWithin - 1 : columnWithin;
  const place = script.name === undefined ? '' : `${script.name}:${line}:${column}: `;
  const heading = `${printable(`${place}error: ${error.message}`)}\n`;
  return error.line === undefined ? heading : heading + excerpt(script.text.split('\n', line)[line - 1] ?? '', column);
}

function excerpt(line: string, column: number): string {
  const characters = [...line.trimEnd().replaceAll('\t', ' ')];
  const start = Math.max(0, column - 1 - EXCERPT_CHARACTERS);
  const end = column - 1 + EXCERPT_CHARACTERS;
  const before = (start > 0 ? '…' : '') + printable(characters.slice(start, column - 1).join(''));
  const after = printable(characters.slice(column - 1, end).join('')) + (end < characters.length ? '…' : '');
  return `  ${before}${after}\n  ${' '.repeat(displayWidth(before))}^\n`;
}
