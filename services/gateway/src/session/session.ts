/** A client's session as the gateway holds it: a copy of the planner's state, from which it can be opened again. */
import { ANONYMOUS_USER, formatDatetime } from '@syndrdb/model';
import type {
  Cancellation,
  Command,
  ErrorDetails,
  QueryPlanner,
  ReplyPart,
  SessionChange,
  SessionReport,
  SessionState,
} from '@syndrdb/protocol';
import { randomHex } from '@syndrdb/runtime';
import { redact } from '@syndrdb/syndrql';
import type { GatewayContext } from '../context.ts';

export type Login = Pick<SessionState, 'user' | 'userId' | 'clientAddress' | 'database' | 'parameterFormat'>;

const ID_BYTES = 16;

/** Both err on the side of "it may have been committed". */
const LONE_READ = /^\s*(?:SELECT|SHOW|PING|STATUS|FETCH)\b[^;]*(?:;\s*)?$/i;
const TRANSACTION_END = /\b(?:COMMIT|ROLLBACK|END|ABORT)\b/i;

export class Session {
  /** It begins with a letter, so that statements can name it without quotes. */
  readonly id: string;
  /** Closes the client's connection: at once, or after answering what is running. */
  readonly terminate: (isOwedAnswer: boolean) => void;
  readonly #context: GatewayContext;
  readonly #planner: QueryPlanner;
  readonly #prepared = new Map<string, string>();
  readonly #createdAtMs: number;
  #lastActivityMs: number;
  #running?: Command;
  #state: SessionState;
  #isOpen = false;

  /** The caller must `end` it. */
  constructor(context: GatewayContext, login: Login, terminate: Session['terminate']) {
    this.id = `s${randomHex(context.host, ID_BYTES).slice(1)}`;
    this.terminate = terminate;
    this.#context = context;
    this.#planner = context.planner;
    this.#createdAtMs = context.host.clock.nowMs();
    this.#lastActivityMs = this.#createdAtMs;
    this.#state = {
      ...login,
      id: this.id,
      defaultIsolation: 'serializable',
      prepared: this.#prepared,
      cursors: [],
      isReopened: false,
    };
    context.sessions.set(this.id, this);
  }

  /** Whose tokens its GraphQL requests spend. */
  get payer(): string {
    const { userId, clientAddress } = this.#state;
    return userId === ANONYMOUS_USER ? `${userId} ${clientAddress}` : String(userId);
  }

  get isInTransaction(): boolean {
    return this.#state.transactionId !== undefined;
  }

  /** Whether a planner has it. */
  get isOpen(): boolean {
    return this.#isOpen;
  }

  get needsOpening(): boolean {
    return !this.#isOpen || this.#planner.isSessionLost?.(this.#state.id) === true;
  }

  async open(cancellation: Cancellation): Promise<void> {
    await this.close();
    await this.#planner.openSession({ ...this.#state, prepared: new Map(this.#prepared) }, cancellation);
    this.#state = { ...this.#state, isReopened: true };
    this.#isOpen = true;
  }

  /** The command whose reply is awaited from now on, if any. */
  noteRunning(command: Command | undefined): void {
    this.#running = command;
    this.#lastActivityMs = this.#context.host.clock.nowMs();
  }

  report(): SessionReport {
    const { user, userId, database, clientAddress, transactionId } = this.#state;
    const running = this.#running;
    return {
      session_id: this.id,
      username: user,
      userId,
      database,
      state: running ? 'active' : transactionId ? 'idle in transaction' : 'idle',
      client_ip: clientAddress,
      created_at: formatDatetime(this.#createdAtMs),
      last_activity: formatDatetime(this.#lastActivityMs),
      current_query: running && redact(running.text),
      query_duration_ms: running && Math.max(0, this.#context.host.clock.nowMs() - this.#lastActivityMs),
      transaction_id: transactionId,
    };
  }

  async cancelStatement(): Promise<void> {
    if (this.#running) await this.#planner.cancelStatement(this.id);
  }

  execute(commands: readonly Command[], cancellation: Cancellation): AsyncIterable<ReplyPart> {
    return this.#planner.execute(this.#state.id, commands, cancellation);
  }

  apply(change: SessionChange): void {
    switch (change.kind) {
      case 'database':
        this.#state = { ...this.#state, database: change.database };
        break;
      case 'defaultIsolation':
        this.#state = { ...this.#state, defaultIsolation: change.level };
        break;
      case 'transaction':
        this.#state = { ...this.#state, transactionId: change.id };
        break;
      case 'cursors':
        this.#state = { ...this.#state, cursors: change.names };
        break;
      case 'prepared':
        this.#prepared.set(change.name, change.text);
        break;
      case 'deallocated':
        this.#prepared.delete(change.name);
    }
  }

  /** What to tell commands whose planner was lost before it answered. Only what cannot have committed is retryable. */
  describeLoss(unanswered: readonly Command[]): ErrorDetails {
    const inTransaction = this.#state.transactionId !== undefined;
    const mayHaveCommitted = unanswered.some(({ text }) =>
      inTransaction ? TRANSACTION_END.test(text) : !LONE_READ.test(text),
    );
    const hint = inTransaction ? 'The transaction is over: send ROLLBACK.' : undefined;
    return mayHaveCommitted
      ? { code: 'ERR_COMMIT_UNKNOWN', message: 'the query planner was lost: the command may or may not have run', hint }
      : { code: 'ERR_UNAVAILABLE', message: 'the query planner was lost: the command changed nothing', hint };
  }

  end(): Promise<void> {
    this.#context.sessions.delete(this.id);
    return this.close();
  }

  /** Never fails: a planner that cannot be reached has lost the session anyway. */
  async close(): Promise<void> {
    if (!this.#isOpen) return;
    this.#isOpen = false;
    await this.#planner.closeSession(this.#state.id).catch(() => undefined);
  }
}
