/**
 * A bounded set of connections, opened on demand and each lent to one call at a time. Only a connection that is as good
 * as new is lent again; any other is closed, which also rolls back whatever was left open in it.
 */
import type { WireCommand } from './command.ts';
import { Connection } from './connection.ts';
import { SyndrError } from './error.ts';
import { type PoolOptions, type ResolvedOptions, resolveOptions } from './options.ts';
import { Queryable } from './queryable.ts';
import { Semaphore } from './semaphore.ts';
import { runTransaction, type TransactionBody, type TransactionOptions } from './transaction.ts';
import { Channel } from './transport/channel.ts';
import type { QueryResult } from './transport/request.ts';

export function createPool(target: string | PoolOptions = {}): Pool {
  return new Pool(resolveOptions(target));
}

export class Pool extends Queryable {
  readonly #options: ResolvedOptions;
  readonly #places: Semaphore;
  readonly #idle: Channel[] = [];
  #closed?: Promise<void>;

  constructor(options: ResolvedOptions) {
    super();
    this.#options = options;
    const subject = `one of the pool's maxConnections = ${options.maxConnections}`;
    this.#places = new Semaphore(options.maxConnections, options.waitTimeoutMs, subject);
  }

  /** As a connection's `transaction`. */
  transaction<Result>(body: TransactionBody<Result>, options?: TransactionOptions): Promise<Result> {
    return this.#withChannel((channel) => runTransaction(channel, body, options));
  }

  /** Lends one connection for as long as `body` runs, for commands that must share a session. */
  withConnection<Result>(body: (connection: Connection) => Result | Promise<Result>): Promise<Result> {
    return this.#withChannel(async (channel) => {
      const connection = new Connection(channel, this.#options.waitTimeoutMs, () => Promise.resolve());
      try {
        return await body(connection);
      } finally {
        await connection.close();
      }
    });
  }

  /** Refuses new calls, waits for those already made, and closes every connection. */
  close(): Promise<void> {
    this.#closed ??= this.#places.whenUnused().then(async () => {
      await Promise.all(this.#idle.splice(0).map((channel) => channel.close()));
    });
    return this.#closed;
  }

  protected run(command: WireCommand): Promise<QueryResult<unknown>> {
    return this.#withChannel((channel) => channel.query(command));
  }

  protected async *runInChunks(command: WireCommand): AsyncIterable<string> {
    const channel = await this.#borrow();
    try {
      yield* channel.stream(command);
    } finally {
      await this.#giveBack(channel);
    }
  }

  async #withChannel<Result>(work: (channel: Channel) => Promise<Result>): Promise<Result> {
    const channel = await this.#borrow();
    try {
      return await work(channel);
    } finally {
      await this.#giveBack(channel);
    }
  }

  async #borrow(): Promise<Channel> {
    if (this.#closed) throw new SyndrError('ERR_CONNECTION', 'the pool is closed');
    await this.#places.acquire();
    for (let channel = this.#idle.pop(); channel; channel = this.#idle.pop()) if (channel.isOpen) return channel;
    try {
      return await Channel.open(this.#options);
    } catch (error) {
      this.#places.release();
      throw error;
    }
  }

  async #giveBack(channel: Channel): Promise<void> {
    if (channel.isAsNew) this.#idle.push(channel);
    else await channel.close();
    this.#places.release();
  }
}
