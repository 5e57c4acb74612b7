/** One statement from start to end: its deadline, its user's rights, the transaction that it runs in, and its records. */
import { mapInSteps } from '@syndrdb/model';
import { Cancellation, type Command, DatabaseError, type ErrorDetails, errorDetails } from '@syndrdb/protocol';
import { positionAt, redact, type Statement } from '@syndrdb/syndrql';
import { askerIn, authorize, isRestricted } from '../access/authorize.ts';
import { Rights } from '../access/rights.ts';
import { type Argument, readArgument } from '../binder/arguments.ts';
import { LocatedError } from '../located-error.ts';
import { tooComplex } from '../planning-limit.ts';
import type { Result } from '../results/result.ts';
import type { StatementContext } from '../statement-context.ts';
import { type Step, stepFor } from '../statements/statement-table.ts';
import type { Transaction } from '../transaction/transaction.ts';
import { mayRestart } from '../transaction/transactions.ts';
import type { Session } from './session.ts';

export interface ReadCommand {
  readonly text: string;
  readonly statements: readonly Statement[];
  readonly args: readonly Argument[];
}

/** It can pause, and is safe to call again. */
export function readCommand({ text, parameters }: Command, session: Session): ReadCommand {
  const parsed = session.services.commands.parse(text);
  parsed.checkParameterCount(parameters.length);
  const args = mapInSteps(parameters, 'arguments', (parameter, position) =>
    readArgument(parameter, position, session.parameterFormat),
  );
  return { text, statements: parsed.statements, args };
}

/** Counts a failure and words it for the client. `kind` is the statement's, if the command parsed. */
export function reportFailure(thrown: unknown, text: string, session: Session, kind = 'unparsed'): ErrorDetails {
  const { services } = session;
  // The parser bounds the depth of one text, but views and common tables can stack many.
  const error =
    thrown instanceof RangeError && thrown.message.includes('call stack')
      ? tooComplex('it is nested too deeply')
      : thrown;
  // First, since it can pause.
  const position = error instanceof LocatedError ? positionAt(text, error.offset) : undefined;
  const details = errorDetails(error);
  services.metrics.statementErrors.inc({ kind, code: details.code });
  if (details.code === 'ERR_INTERNAL')
    services.host.logger.error({ err: error, kind }, 'a statement failed unexpectedly');
  if (details.code === 'ERR_PERMISSION_DENIED')
    services.host.audit.warn({ event: 'refusal', ...session.identity, command: redact(text) }, details.message);
  return position ? { ...details, position } : details;
}

export class StatementRun {
  readonly session: Session;
  /** The whole command's. */
  readonly text: string;
  readonly cancellation = new Cancellation();
  readonly #statement: Statement;
  readonly #args: readonly Argument[];
  readonly #startMs: number;
  readonly #stopListening: () => void;

  /** A lone query's, which must last until its rows are sent. */
  #ownTransaction?: Transaction;

  /** The caller must `end` it. */
  constructor(
    session: Session,
    statement: Statement,
    { text, args }: ReadCommand,
    outer: Cancellation,
    startMs = session.services.host.clock.monotonicMs(),
  ) {
    this.session = session;
    this.text = text;
    this.#statement = statement;
    this.#args = args;
    session.running = this.cancellation;
    this.#startMs = startMs;
    this.#stopListening = outer.onCancel((reason) => this.cancellation.cancel(reason));
    session.deadline.watch(this.cancellation, this.#startMs);
  }

  step(): Step {
    return stepFor(this.#statement, this);
  }

  /** Refuses a user who may not run the statement. The rights are by default those at the transaction's snapshot. */
  contextIn(transaction: Transaction, rights = this.session.rightsIn(transaction.snapshot.catalog)): StatementContext {
    const { services, user, database } = this.session;
    const context = {
      services,
      transaction,
      cancellation: this.cancellation,
      user,
      rights,
      database,
      args: this.#args,
    };
    if (isRestricted(this.#statement)) authorize(this.#statement, askerIn(context));
    return context;
  }

  /** A change of rights applies from the next statement, even in a transaction or cursor with an older snapshot. */
  async latestRights(): Promise<Rights> {
    const { session } = this;
    if (session.userId === undefined) return Rights.UNLIMITED;
    return session.rightsIn(await session.services.transactions.snapshots.latestCatalog(this.cancellation));
  }

  /** For a statement that takes as long as the data is large, or has a time limit of its own. */
  liftDeadline(): void {
    this.session.deadline.lift(this.cancellation);
  }

  /** For a statement that must commit by itself. */
  alone<Outcome>(work: (context: StatementContext) => Promise<Outcome>): Promise<Outcome> {
    const { control, services } = this.session;
    if (control.isOpen)
      throw new DatabaseError('ERR_TRANSACTION_STATE', 'this statement cannot run inside a transaction');
    return services.transactions.runToCommit('serializable', this.cancellation, (transaction) =>
      work(this.contextIn(transaction)),
    );
  }

  start(): Promise<Result> {
    const { control } = this.session;
    const { kind } = this.#statement;
    const step = this.step();
    const endsSchemaChange =
      control.changesCatalog && (kind === 'commit' || kind === 'rollback' || kind === 'rollbackTo');
    const isAudited = step.needs === 'schema' || (step.needs === 'session' && step.isAudited) || endsSchemaChange;
    return isAudited ? this.#runAudited(step) : this.#run(step);
  }

  async #runAudited(step: Step): Promise<Result> {
    const { identity, control, services } = this.session;
    const entry = { event: this.#statement.kind, ...identity, transaction: control.id };
    const result = await this.#run(step);
    services.host.audit.info(entry, this.#shownText());
    return result;
  }

  async #run(step: Step): Promise<Result> {
    const { cancellation, session } = this;
    const { control, services, database } = session;
    cancellation.throwIfCancelled();
    if (step.needs !== 'session' || !step.recovers) control.throwIfAborted();
    if (step.needs === 'session') {
      if (session.userId !== undefined && isRestricted(this.#statement)) {
        const catalog = await services.transactions.snapshots.latestCatalog(cancellation);
        authorize(this.#statement, { rights: session.rightsIn(catalog), catalog, database });
      }
      return step.run();
    }
    if (control.isOpen) {
      const rights = await this.latestRights();
      const transaction = await control.transaction(cancellation);
      const usedCount = transaction.usedRights.count;
      const context = this.contextIn(transaction, rights);
      // What changes nothing gives the commit nothing to check.
      if (step.needs === 'read') transaction.usedRights.truncate(usedCount);
      return step.run(context);
    }
    if (step.needs !== 'read') {
      return services.transactions.runToCommit(control.isolation, cancellation, async (transaction) =>
        step.run(this.contextIn(transaction)),
      );
    }
    for (let restartCount = 0; ; restartCount++) {
      this.#ownTransaction = await services.transactions.begin(control.isolation, true, cancellation);
      try {
        return await step.run(this.contextIn(this.#ownTransaction));
      } catch (error) {
        if (!mayRestart(error, restartCount)) throw error;
        this.#endOwnTransaction();
      }
    }
  }

  end(): void {
    const { host, metrics, settings } = this.session.services;
    const elapsedMs = host.clock.monotonicMs() - this.#startMs;
    this.abandon();
    metrics.statementDuration.observe({ kind: this.#statement.kind }, elapsedMs / 1000);
    if (settings.slowQueryMs > 0 && elapsedMs >= settings.slowQueryMs) {
      const entry = { ...this.session.identity, durationMs: Math.round(elapsedMs), statement: this.#shownText() };
      host.logger.warn(entry, 'slow statement');
    }
  }

  /** Ends it without counting it as having run. */
  abandon(): void {
    this.liftDeadline();
    this.#stopListening();
    this.#endOwnTransaction();
  }

  #shownText(): string {
    return redact(this.text.slice(this.#statement.offset, this.#statement.end));
  }

  #endOwnTransaction(): void {
    if (this.#ownTransaction) this.session.services.transactions.end(this.#ownTransaction);
    this.#ownTransaction = undefined;
  }
}
