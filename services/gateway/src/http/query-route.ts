/** `POST /query`: SyndrQL, answered as over TCP. */

import { Readable } from 'node:stream';
import { countWork, visitSteps } from '@syndrdb/model';
import { graphqlRequestIn } from '@syndrdb/protocol';
import { z } from 'zod';
import { ReplyWriter, type Sink } from '../tcp/reply-writer.ts';
import type { Caller } from './callers.ts';
import type { Exchange } from './exchange.ts';
import { HttpFailure, statusOf } from './failure.ts';
import { forwardedJson } from './forwarded-json.ts';

const BODY = z.strictObject({
  query: z.string(),
  parameters: z.custom<unknown[]>(Array.isArray).optional(),
  database: z.string().optional(),
});

export async function answerQuery(exchange: Exchange, caller: Caller): Promise<void> {
  const body = BODY.safeParse(await exchange.readJson(caller)).data;
  if (!body)
    throw new HttpFailure(
      400,
      'the body must have a string "query", and may have an array "parameters" and a string "database"',
    );
  if (graphqlRequestIn(body.query) !== undefined) throw new HttpFailure(400, 'send GraphQL to /graphql');
  const parameters: string[] = [];
  const forward = (value: unknown): void => {
    const text = forwardedJson(value);
    countWork(text.length);
    parameters.push(text);
  };
  await exchange.finish(visitSteps(body.parameters ?? [], forward));
  const command = { text: body.query, parameters };

  const pieces: (string | Buffer)[] = [];
  const sink: Sink = { write: (text) => pieces.push(text), writeBytes: (_, bytes) => pieces.push(bytes) };
  const writer = new ReplyWriter(sink, exchange.context, {}, '\n');
  exchange.cancellation.onCancel(() => writer.noteSent());
  const last = await exchange.run(caller, body.database, command, async (part) => {
    await writer.write(part);
    if (writer.overflow) exchange.cancellation.cancel(writer.overflow);
  });
  if (last.kind === 'blank') throw new HttpFailure(400, 'the query is empty', 'ERR_SYNTAX');
  await writer.write(last);
  // The writer may still find the reply too large.
  const isRefusal = typeof pieces[0] === 'string' && pieces[0].startsWith('{"error"');
  const status = last.kind === 'error' ? statusOf(last.error) : isRefusal ? 400 : 200;
  if (status === 401) exchange.reply.header('www-authenticate', 'Bearer');
  const isSmall = pieces.every((piece) => typeof piece === 'string');
  await exchange.reply
    .code(status)
    .type('application/json; charset=utf-8')
    .send(isSmall ? pieces.join('') : Readable.from(pieces));
}
