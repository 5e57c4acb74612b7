/** How the commands that are clients reach a server. */
import { readFile } from 'node:fs/promises';
import { type Connection, connect } from '@syndrdb/client';

export interface ConnectionFlags {
  readonly tlsCa?: string;
}

export async function withConnection<Result>(
  url: string | undefined,
  { tlsCa = process.env.SYNDRDB_TLS_CA }: ConnectionFlags,
  work: (connection: Connection) => Promise<Result>,
): Promise<Result> {
  const connection = await connect({
    url: url ?? (process.env.SYNDRDB_URL || undefined),
    password: process.env.SYNDRDB_PASSWORD || undefined,
    tls: tlsCa ? { ca: await readFile(tlsCa) } : undefined,
  });
  try {
    return await work(connection);
  } finally {
    await connection.close();
  }
}
