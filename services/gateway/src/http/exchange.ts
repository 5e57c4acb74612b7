/** One call of the HTTP API. It has a session of its own, so it is listed, cancelled and audited as any other is. */

import { isUtf8 } from 'node:buffer';
import { ANONYMOUS_USER, PRIMARY_DATABASE, type Steps } from '@syndrdb/model';
import { Cancellation, type Command, DatabaseError, type ReplyPart } from '@syndrdb/protocol';
import { MEBIBYTE, Pacer } from '@syndrdb/runtime';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { clientAddressOf } from '../client-address.ts';
import type { GatewayContext } from '../context.ts';
import { Session } from '../session/session.ts';
import type { Caller } from './callers.ts';
import { HttpFailure } from './failure.ts';
import { readBodyJson } from './large-json.ts';

const ANONYMOUS_BODY_MB_MAX = 1;
const JSON_TYPE_PATTERN = /^application\/json\s*(?:;\s*charset\s*=\s*"?utf-?8"?\s*)?$/i;

export type LastPart = Exclude<ReplyPart, { kind: 'rows' }>;

export class Exchange {
  readonly request: FastifyRequest;
  readonly reply: FastifyReply;
  readonly context: GatewayContext;
  readonly address: string;
  readonly cancellation = new Cancellation();

  constructor(request: FastifyRequest, reply: FastifyReply, context: GatewayContext) {
    this.request = request;
    this.reply = reply;
    this.context = context;
    this.address = clientAddressOf(request.socket);
    reply.raw.once('close', () =>
      this.cancellation.cancel(new DatabaseError('ERR_CANCELLED', 'the connection was closed')),
    );
  }

  /** From the query string. */
  parameter(name: string): string | undefined {
    const value = (this.request.query as Record<string, string | string[] | undefined>)[name];
    if (Array.isArray(value)) throw new HttpFailure(400, `the URL gives ${name} twice`);
    return value;
  }

  /** With no caller, it is for a login. A form of another site cannot send this content type unasked. */
  async readJson(caller?: Caller): Promise<unknown> {
    if (!JSON_TYPE_PATTERN.test(this.request.headers['content-type'] ?? ''))
      throw new HttpFailure(415, 'the Content-Type must be application/json, in UTF-8');
    const bytes = await this.#readBody(caller);
    try {
      if (!isUtf8(bytes)) throw new Error('it is not UTF-8');
      return await this.finish(readBodyJson(bytes.toString().replace(/^\ufeff/, '')));
    } catch (error) {
      if (error instanceof HttpFailure || error instanceof DatabaseError) throw error;
      // A login's text is not quoted back.
      throw new HttpFailure(400, `the body is not valid JSON${caller ? `: ${(error as Error).message}` : ''}`);
    }
  }

  /** Lets other clients in between the steps. */
  finish<Outcome>(steps: Steps<Outcome>): Promise<Outcome> {
    return new Pacer(this.context.host.clock, this.cancellation).finish(steps);
  }

  /** `onRows` takes the parts before the last. */
  async run(
    caller: Caller,
    database: string | undefined,
    command: Command,
    onRows?: (part: ReplyPart) => Promise<void>,
  ): Promise<LastPart> {
    const { cancellation } = this;
    const login = { ...caller, clientAddress: this.address, parameterFormat: 'json' } as const;
    const terminate = (isOwedAnswer: boolean): void => void (isOwedAnswer || this.reply.raw.destroy());
    const session = new Session(
      this.context,
      { ...login, database: database ?? this.parameter('database') ?? PRIMARY_DATABASE },
      terminate,
    );
    this.context.counts.commands++;
    session.noteRunning(command);
    try {
      await session.open(cancellation);
      return await this.#lastPart(session, command, onRows);
    } finally {
      await session.end();
    }
  }

  async #lastPart(session: Session, command: Command, onRows?: (part: ReplyPart) => Promise<void>): Promise<LastPart> {
    let last: LastPart | undefined;
    try {
      for await (const part of session.execute([command], this.cancellation)) {
        if (part.kind === 'rows') await onRows?.(part);
        else last = part;
      }
    } catch (err) {
      this.cancellation.throwIfCancelled();
      this.context.host.logger.warn({ err }, 'a session lost its planner');
      this.context.counts.lostSessions++;
    }
    if (!last) return { kind: 'error', error: session.describeLoss([command]), elapsedMs: 0 };
    for (const change of last.changes ?? []) session.apply(change);
    if (!session.isInTransaction || last.kind === 'error') return last;
    const message = 'the request left a transaction open, so it was rolled back: end it with COMMIT';
    return { kind: 'error', error: { code: 'ERR_TRANSACTION_STATE', message }, elapsedMs: 0 };
  }

  async #readBody(caller: Caller | undefined): Promise<Buffer> {
    const { settings, buffers, counts } = this.context;
    const [limitBytes, refusal] = !caller
      ? [settings.maxLoginSizeKB * 1024, `maxLoginSizeKB = ${settings.maxLoginSizeKB}`]
      : caller.userId === ANONYMOUS_USER
        ? [ANONYMOUS_BODY_MB_MAX * MEBIBYTE, `${ANONYMOUS_BODY_MB_MAX} MiB without a login`]
        : [settings.maxCommandSizeMB * MEBIBYTE, `maxCommandSizeMB = ${settings.maxCommandSizeMB}`];
    const [share, chunks] = [buffers.newShare(), [] as Buffer[]];
    let byteCount = 0;
    this.cancellation.onCancel(() => share(0));
    for await (const chunk of this.request.raw.iterator({ destroyOnReturn: false })) {
      byteCount += chunk.length;
      counts.receivedBytes += chunk.length;
      if (byteCount > limitBytes)
        throw new HttpFailure(413, `the body is too large: the limit is ${refusal}`, 'ERR_LIMIT_EXCEEDED');
      const shortage = share(byteCount);
      if (shortage) throw shortage;
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  }
}
