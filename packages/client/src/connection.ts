/** One session, which many callers may share. A transaction has it alone: other calls wait until that ends. */
import type { WireCommand } from './command.ts';
import { SyndrError } from './error.ts';
import { type ConnectOptions, resolveOptions } from './options.ts';
import { Queryable } from './queryable.ts';
import { Semaphore } from './semaphore.ts';
import { runTransaction, type TransactionBody, type TransactionOptions } from './transaction.ts';
import { Channel } from './transport/channel.ts';
import type { QueryResult } from './transport/request.ts';

/** With no argument, connects to `primary` on localhost. */
export async function connect(target: string | ConnectOptions = {}): Promise<Connection> {
  const options = resolveOptions(target);
  const channel = await Channel.open(options);
  return new Connection(channel, options.waitTimeoutMs, () => channel.close());
}

export class Connection extends Queryable {
  readonly #channel: Channel;
  readonly #turns: Semaphore;
  readonly #letGo: () => Promise<void>;
  #closed?: Promise<void>;

  constructor(channel: Channel, waitTimeoutMs: number, letGo: () => Promise<void>) {
    super();
    this.#channel = channel;
    this.#letGo = letGo;
    this.#turns = new Semaphore(
      1,
      waitTimeoutMs,
      "this connection's transaction (inside one, use the object it passes)",
    );
  }

  /** False once it is closed or lost. It does not reconnect; a pool does. */
  get isOpen(): boolean {
    return !this.#closed && this.#channel.isOpen;
  }

  /** As `SHOW SESSIONS` lists it. */
  get sessionId(): string {
    return this.#channel.sessionId;
  }

  /** Makes the statement that is running, if any, fail with `ERR_CANCELLED`. The connection stays usable. */
  cancel(): Promise<void> {
    return this.#channel.cancel();
  }

  /**
   * Commits if `body` returns and rolls back if it throws. After a conflict `body` runs again, so it should have no other
   * effects.
   */
  transaction<Result>(body: TransactionBody<Result>, options?: TransactionOptions): Promise<Result> {
    return this.#inTurn(() => runTransaction(this.#channel, body, options));
  }

  /** Waits for the queries and transactions already begun, and ends any open stream. */
  close(): Promise<void> {
    this.#closed ??= this.#turns.whenUnused().then(this.#letGo);
    return this.#closed;
  }

  protected run(command: WireCommand): Promise<QueryResult<unknown>> {
    if (this.#turns.hasRoom && !this.#closed) return this.#channel.query(command);
    // The turn is only for sending, so calls that waited are still pipelined.
    return this.#inTurn(() => ({ reply: this.#channel.query(command) })).then(({ reply }) => reply);
  }

  protected async *runInChunks(command: WireCommand): AsyncIterable<string> {
    yield* await this.#inTurn(() => this.#channel.stream(command));
  }

  #inTurn<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    if (this.#closed) return Promise.reject(new SyndrError('ERR_CONNECTION', 'the connection is closed'));
    return this.#turns.use(work);
  }
}
