/** How the commands that are clients reach a server. */
import { readFile } from 'node:fs/promises';
import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { type Connection, type ConnectOptions, connect, SyndrError } from '@syndrdb/client';
import { parseConnectionString } from '@syndrdb/protocol';
import { INTERRUPTED_EXIT_CODE } from './tool.ts';

export interface ConnectionFlags {
  readonly tlsCa?: string;
  /** Whether to ask for one before trying without. */
  readonly password?: boolean;
}

async function askPassword(user: string): Promise<string> {
  const nowhere = new Writable({ write: (_echo, _encoding, done): void => done() });
  const terminal = createInterface({ input: process.stdin, output: nowhere, terminal: true });
  terminal.on('SIGINT', () => process.exit(INTERRUPTED_EXIT_CODE));
  process.stderr.write(`Password for ${user}: `);
  try {
    return await terminal.question('');
  } finally {
    terminal.close();
    process.stderr.write('\n');
  }
}

async function logIn(url: string | undefined, flags: ConnectionFlags): Promise<[Connection, ConnectOptions]> {
  const { tlsCa = process.env.SYNDRDB_TLS_CA } = flags;
  const parts = parseConnectionString(url ?? '');
  const password = parts?.password || process.env.SYNDRDB_PASSWORD || undefined;
  const options = { url, password, tls: tlsCa ? { ca: await readFile(tlsCa) } : undefined };
  if (!flags.password) {
    try {
      return [await connect(options), options];
    } catch (error) {
      const lacksPassword = error instanceof SyndrError && error.code === 'ERR_AUTHENTICATION' && !password;
      if (!lacksPassword) throw error;
    }
  }
  if (!process.stdin.isTTY)
    throw new Error('Authentication failed: set SYNDRDB_PASSWORD, since there is no terminal to ask for a password');
  const typed = { ...options, password: await askPassword(parts?.user || 'root') };
  return [await connect(typed), typed];
}

/** `work` also gets the options that worked, with which it can connect again. */
export async function withConnection<Result>(
  url: string | undefined,
  flags: ConnectionFlags,
  work: (connection: Connection, options: ConnectOptions) => Promise<Result>,
): Promise<Result> {
  const [connection, options] = await logIn(url ?? (process.env.SYNDRDB_URL || undefined), flags);
  try {
    return await work(connection, options);
  } finally {
    await connection.close();
  }
}
