/** Transactions are optimistic, so losing a conflict is ordinary: the whole function is run again after a short wait. */
import { setTimeout as sleep } from 'node:timers/promises';
import { EOT, type IsolationLevel } from '@syndrdb/protocol';
import type { WireCommand } from './command.ts';
import { SyndrError } from './error.ts';
import { checkWholeNumber } from './options.ts';
import { Queryable } from './queryable.ts';
import type { Channel } from './transport/channel.ts';
import type { QueryResult } from './transport/request.ts';

const DEFAULT_ATTEMPTS = 20;
const FIRST_BACKOFF_MS = 2;
const BACKOFF_MAX_MS = 250;
const ISOLATION_LEVELS: readonly IsolationLevel[] = [
  'serializable',
  'repeatable read',
  'read committed',
  'read uncommitted',
];

export interface TransactionOptions {
  /** The session's default, which is serializable, if left out. */
  readonly isolation?: IsolationLevel;
  /** How many times the function may run. */
  readonly maxAttempts?: number;
}

export type TransactionBody<Result> = (transaction: Transaction) => Result | Promise<Result>;

/** Runs commands inside one attempt, and refuses them once that is over. */
export class Transaction extends Queryable {
  readonly #openChannel: () => Channel;

  constructor(openChannel: () => Channel) {
    super();
    this.#openChannel = openChannel;
  }

  protected run(command: WireCommand): Promise<QueryResult<unknown>> {
    return this.#openChannel().query(command);
  }

  protected runInChunks(command: WireCommand): AsyncIterable<string> {
    return this.#openChannel().stream(command);
  }
}

/** The caller has the channel to itself. It is left outside any transaction, or closed. */
export async function runTransaction<Result>(
  channel: Channel,
  body: TransactionBody<Result>,
  { isolation, maxAttempts = DEFAULT_ATTEMPTS }: TransactionOptions = {},
): Promise<Result> {
  checkWholeNumber('maxAttempts', maxAttempts, Number.MAX_SAFE_INTEGER);
  if (isolation && !ISOLATION_LEVELS.includes(isolation)) {
    throw new SyndrError('ERR_INVALID_PARAMETER', `isolation must be one of ${ISOLATION_LEVELS.join(', ')}`);
  }
  for (let attempt = 1; ; attempt++) {
    await control(channel, isolation ? `BEGIN ISOLATION LEVEL ${isolation}` : 'BEGIN');
    try {
      const result = await runBody(channel, body);
      await control(channel, 'COMMIT');
      return result;
    } catch (error) {
      await rollBack(channel);
      const mayRetry = error instanceof SyndrError && error.retryable && channel.isOpen && attempt < maxAttempts;
      if (!mayRetry) throw error;
    }
    await sleep(Math.random() * Math.min(BACKOFF_MAX_MS, FIRST_BACKOFF_MS * 2 ** attempt));
  }
}

async function runBody<Result>(channel: Channel, body: TransactionBody<Result>): Promise<Result> {
  let isOver = false;
  const transaction = new Transaction(() => {
    if (isOver) throw new SyndrError('ERR_TRANSACTION_STATE', 'the transaction is over: its function has returned');
    return channel;
  });
  try {
    return await body(transaction);
  } finally {
    isOver = true;
  }
}

/** After a failed COMMIT there may be nothing to roll back. If it fails otherwise, closing is what rolls back. */
async function rollBack(channel: Channel): Promise<void> {
  try {
    await control(channel, 'ROLLBACK');
  } catch (error) {
    if (!(error instanceof SyndrError && error.code === 'ERR_TRANSACTION_STATE')) await channel.close();
  }
}

function control(channel: Channel, text: string): Promise<unknown> {
  return channel.query({ bytes: text + EOT, altersSession: false });
}
