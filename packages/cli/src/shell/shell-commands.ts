/** What the shell answers itself. */
import { SyndrError } from '@syndrdb/client';
import type { Json, JsonObject } from '@syndrdb/model';
import { quoted } from '@syndrdb/syndrql';
import { describeBundle, fieldDefinitionsIn, memberAt, resultsOf, rowsIn, valuesOf } from '../replies.ts';
import { report } from '../tool.ts';
import { helpOn, TOPICS } from './help.ts';
import { type Format, print, type ShellSession, WRITERS } from './session.ts';

export const SHELL_COMMAND = /^(?:\\|(?:exit|quit|help)\b)/i;

interface ShellCommand {
  readonly usage: string;
  readonly purpose: string;
  run(session: ShellSession, argument: string): Promise<void> | void;
}

const misuse = (message: string): SyndrError => new SyndrError('ERR_SYNTAX', message);

/** `keys` are those of the source, by the heading that each gets. */
function pick(source: Json, keys: Readonly<Record<string, string>>): JsonObject {
  return new Map(Object.entries(keys).map(([heading, key]) => [heading, memberAt(source, key) ?? null]));
}

async function describe(session: ShellSession, name: string): Promise<void> {
  if (name === '') {
    for await (const bundles of resultsOf(session.connection, 'SHOW BUNDLES')) {
      const keys = { bundle: 'Name', fields: 'FieldCount', documents: 'TotalDocuments' };
      await session.showRows(rowsIn(bundles).map((bundle) => pick(bundle, keys)));
    }
    return;
  }
  const bundle = await describeBundle(session.connection, name);
  const fieldKeys = {
    field: 'Name',
    type: 'Type',
    required: 'IsRequired',
    unique: 'IsUnique',
    default: 'DefaultValue',
  };
  const indexKeys = { index: 'IndexName', on: 'Fields', unique: 'IsUnique', where: 'Where' };
  const tables = [
    fieldDefinitionsIn(bundle).map((field) => pick(field, fieldKeys)),
    valuesOf(memberAt(bundle, 'Indexes')).map((index) => pick(index, indexKeys)),
    rowsIn(valuesOf(memberAt(bundle, 'Relationships'))),
  ];
  for (const rows of tables.filter(({ length }) => length > 0)) await session.showRows(rows).then(() => print('\n'));
}

function setFormat(session: ShellSession, format: string): void {
  if (!Object.hasOwn(WRITERS, format)) throw misuse(`the format must be one of ${Object.keys(WRITERS).join(', ')}`);
  session.format = format as Format;
}

function setTiming(session: ShellSession, state: string): void {
  if (!['', 'on', 'off'].includes(state)) throw misuse('\\timing takes on or off');
  session.isTimed = state === '' ? !session.isTimed : state === 'on';
  report(`Timing is ${session.isTimed ? 'on' : 'off'}`);
}

function help(_session: ShellSession, topic: string): Promise<void> {
  if (topic !== '') return print(helpOn(topic));
  const lines = Object.values(COMMANDS).map(({ usage, purpose }) => `  ${usage.padEnd(20)}${purpose}\n`);
  const keys = 'End a statement with a semicolon. Tab completes, Up recalls, Ctrl-C cancels, and exit or \\q leaves.';
  return print(`${keys}\n\n${lines.join('')}\nTopics: ${TOPICS.join(', ')}\n`);
}

const COMMANDS: Readonly<Record<string, ShellCommand>> = {
  help: { usage: 'help [topic]', purpose: 'this list, or the form of a statement', run: help },
  '\\d': { usage: '\\d [bundle]', purpose: "list the bundles, or one's fields and indexes", run: describe },
  '\\l': { usage: '\\l', purpose: 'list the databases', run: (session) => session.run('SHOW DATABASES') },
  '\\c': {
    usage: '\\c database',
    purpose: 'use another database',
    run: (session, name) => session.run(`USE ${quoted(name, '"')}`),
  },
  '\\format': { usage: '\\format name', purpose: 'show rows as table, json, ndjson or csv', run: setFormat },
  '\\timing': { usage: '\\timing [on|off]', purpose: 'show how long each statement takes', run: setTiming },
};

export async function runShellCommand(session: ShellSession, line: string): Promise<'quit' | 'done'> {
  const [, word = '', rest = ''] = /^(\S+?)(?:\s+(.*?))?[\s;]*$/s.exec(line) ?? [];
  const name = ['\\?', '\\h'].includes(word) ? 'help' : word.toLowerCase();
  if (['exit', 'quit', '\\q'].includes(name)) return 'quit';
  if (!Object.hasOwn(COMMANDS, name)) throw misuse(`shell command '${word}' not found: help lists them`);
  await COMMANDS[name].run(session, rest.replace(/^"(.*)"$/, '$1'));
  return 'done';
}
