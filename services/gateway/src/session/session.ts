/** A client's session as the gateway holds it: a copy of the planner's state, from which it can be opened again. */
import type {
  Cancellation,
  Command,
  ErrorDetails,
  QueryPlanner,
  ReplyPart,
  SessionChange,
  SessionState,
} from '@syndrdb/protocol';

export type Login = Pick<SessionState, 'id' | 'user' | 'database' | 'parameterFormat'>;

/** Both err on the side of "it may have been committed". */
const LONE_READ = /^\s*(?:SELECT|SHOW|PING|STATUS|FETCH)\b[^;]*(?:;\s*)?$/i;
const TRANSACTION_END = /\b(?:COMMIT|ROLLBACK|END|ABORT)\b/i;

export class Session {
  readonly #planner: QueryPlanner;
  readonly #prepared = new Map<string, string>();
  #state: SessionState;
  #isOpen = false;

  constructor(planner: QueryPlanner, login: Login) {
    this.#planner = planner;
    this.#state = { ...login, defaultIsolation: 'serializable', prepared: this.#prepared, inTransaction: false };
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
    this.#isOpen = true;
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
        this.#state = { ...this.#state, inTransaction: change.isOpen };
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
    const { inTransaction } = this.#state;
    const mayHaveCommitted = unanswered.some(({ text }) =>
      inTransaction ? TRANSACTION_END.test(text) : !LONE_READ.test(text),
    );
    const hint = inTransaction ? 'The transaction is over: send ROLLBACK.' : undefined;
    return mayHaveCommitted
      ? { code: 'ERR_COMMIT_UNKNOWN', message: 'the query planner was lost: the command may or may not have run', hint }
      : { code: 'ERR_UNAVAILABLE', message: 'the query planner was lost: the command changed nothing', hint };
  }

  /** Never fails: a planner that cannot be reached has lost the session anyway. */
  async close(): Promise<void> {
    if (!this.#isOpen) return;
    this.#isOpen = false;
    await this.#planner.closeSession(this.#state.id).catch(() => undefined);
  }
}
