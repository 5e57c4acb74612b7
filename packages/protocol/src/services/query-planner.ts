/**
 * What a query planner offers a gateway. The gateway keeps a copy of what a session must not lose (`SessionState`), so
 * another planner can take the session over; transactions and cursors live only in the planner.
 */
import type { Cancellation } from '../cancellation.ts';
import type { ErrorDetails } from '../errors.ts';
import type { GraphqlAnswer } from '../wire/graphql.ts';

export type IsolationLevel = 'serializable' | 'repeatable read' | 'read committed' | 'read uncommitted';

export interface SessionState {
  readonly id: string;
  readonly user: string;
  /** The id of the user who logged in. Undefined when authentication is off, and the session may do anything. */
  readonly userId?: string;
  readonly clientAddress: string;
  readonly database: string;
  /** Whether parameters are bare text or JSON values. */
  readonly parameterFormat: 'text' | 'json';
  readonly defaultIsolation: IsolationLevel;
  /** The text of each PREPARE statement in force, by its name. */
  readonly prepared: ReadonlyMap<string, string>;
  /** The names of its open cursors. A session opened with any lost them with its last planner. */
  readonly cursors: readonly string[];
  /** Whether a planner has had it before. Its database may then have been dropped since, and it can still USE another. */
  readonly isReopened: boolean;
  /** A session opened with this set lost its transaction with its last planner, and starts in an aborted one. */
  readonly transactionId?: string;
}

/** What a command changed in `SessionState`. */
export type SessionChange =
  | { readonly kind: 'database'; readonly database: string }
  | { readonly kind: 'defaultIsolation'; readonly level: IsolationLevel }
  | { readonly kind: 'prepared'; readonly name: string; readonly text: string }
  | { readonly kind: 'deallocated'; readonly name: string }
  | { readonly kind: 'cursors'; readonly names: readonly string[] }
  /** With no id, it has ended. */
  | { readonly kind: 'transaction'; readonly id?: string };

export interface Command {
  /** One or more statements, or a GraphQL request. */
  readonly text: string;
  readonly parameters: readonly string[];
}

/** Each command is answered by any number of `rows` parts and then exactly one of the others. */
export type ReplyPart =
  /** The next rows of a list, each as JSON text. */
  | { readonly kind: 'rows'; readonly rows: readonly string[] }
  /** The last rows of a list, perhaps none. */
  | ({ readonly kind: 'lastRows'; readonly rows: readonly string[] } & ReplyEnd)
  /** A result that is not a list of rows. `extraKeys` is JSON members for the top level of the reply: `"data":"…"`. */
  | ({ readonly kind: 'value'; readonly count: number; readonly json: string; readonly extraKeys?: string } & ReplyEnd)
  | ({ readonly kind: 'error'; readonly error: ErrorDetails } & ReplyEnd)
  | ({ readonly kind: 'graphql' } & GraphqlAnswer & ReplyEnd)
  /** The command held only comments, and gets no reply. */
  | ({ readonly kind: 'blank' } & ReplyEnd);

export interface ReplyEnd {
  readonly elapsedMs: number;
  readonly changes?: readonly SessionChange[];
}

/** What a gateway checks a login against. */
export interface Credentials {
  readonly userId: string;
  readonly passwordHash: string;
}

export interface QueryPlanner {
  /** Undefined if there is no such user. */
  findCredentials(user: string, cancellation: Cancellation): Promise<Credentials | undefined>;

  /** Does nothing if `root` exists. */
  createRoot(passwordHash: string, cancellation: Cancellation): Promise<void>;

  /** Fails with `database 'x' not found`. */
  openSession(state: SessionState, cancellation: Cancellation): Promise<void>;

  /**
   * Runs the commands in order, each as if sent alone, and yields their replies in order. Passing all that have arrived
   * lets consecutive writes share a commit. A session has one call at a time. Work follows demand, and leaving the loop
   * or cancelling stops it. A failed command is an `error` part; the iteration itself fails only if the planner is lost.
   */
  execute(sessionId: string, commands: readonly Command[], cancellation: Cancellation): AsyncIterable<ReplyPart>;

  /** Stops the statement that the session is running, if any. The commands behind it still run. */
  cancelStatement(sessionId: string): Promise<void>;

  /** Whether it is already known that the session's planner is gone, so that it must be opened again first. */
  isSessionLost?(sessionId: string): boolean;

  /** Rolls back the session's transaction and frees its cursors. */
  closeSession(sessionId: string): Promise<void>;
}
