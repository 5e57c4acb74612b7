/** One statement from start to end: its deadline, the transaction that it runs in, and its metrics. */
import { Cancellation, type Command, DatabaseError, type ErrorDetails, errorDetails } from '@syndrdb/protocol';
import { positionAt, type Statement } from '@syndrdb/syndrql';
import { type Argument, readArgument } from '../binder/arguments.ts';
import { tooComplex } from '../binder/unit.ts';
import { LocatedError } from '../located-error.ts';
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

export function readCommand({ text, parameters }: Command, session: Session): ReadCommand {
  const parsed = session.services.commands.parse(text);
  parsed.checkParameterCount(parameters.length);
  const args = parameters.map((parameter, position) => readArgument(parameter, position, session.parameterFormat));
  return { text, statements: parsed.statements, args };
}

/** Counts a failure and words it for the client. `kind` is the statement's, if the command parsed. */
export function reportFailure(thrown: unknown, text: string, { services }: Session, kind = 'unparsed'): ErrorDetails {
  // The parser bounds the depth of one text, but views and common tables can stack many.
  const error = thrown instanceof RangeError && thrown.message.includes('call stack') ? tooComplex() : thrown;
  const details = errorDetails(error);
  services.metrics.statementErrors.inc({ kind, code: details.code });
  if (details.code === 'ERR_INTERNAL')
    services.host.logger.error({ err: error, kind }, 'a statement failed unexpectedly');
  return error instanceof LocatedError ? { ...details, position: positionAt(text, error.offset) } : details;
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
  readonly #stopTimer: () => void;
  /** A lone query's, which must last until its rows are sent. */
  #ownTransaction?: Transaction;

  /** The caller must `end` it. */
  constructor(session: Session, statement: Statement, { text, args }: ReadCommand, outer: Cancellation) {
    const { host, settings } = session.services;
    this.session = session;
    this.text = text;
    this.#statement = statement;
    this.#args = args;
    this.#startMs = host.clock.monotonicMs();
    this.#stopListening = outer.onCancel((reason) => this.cancellation.cancel(reason));
    this.#stopTimer = host.clock.after(settings.queryTimeoutSeconds * 1000, () => {
      const message = `statement timeout: the limit is queryTimeoutSeconds = ${settings.queryTimeoutSeconds}`;
      this.cancellation.cancel(new DatabaseError('ERR_TIMEOUT', message));
    });
  }

  step(): Step {
    return stepFor(this.#statement, this);
  }

  contextIn(transaction: Transaction): StatementContext {
    const { services, user, database } = this.session;
    return { services, transaction, cancellation: this.cancellation, user, database, args: this.#args };
  }

  async start(): Promise<Result> {
    const { cancellation, session } = this;
    const { control, services } = session;
    cancellation.throwIfCancelled();
    const step = this.step();
    if (step.needs !== 'session' || !step.recovers) control.throwIfAborted();
    if (step.needs === 'session') return step.run();
    if (control.isOpen) return step.run(this.contextIn(await control.transaction(cancellation)));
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
    const { host, metrics } = this.session.services;
    this.abandon();
    metrics.statementDuration.observe(
      { kind: this.#statement.kind },
      (host.clock.monotonicMs() - this.#startMs) / 1000,
    );
  }

  /** Ends it without counting it as having run. */
  abandon(): void {
    this.#stopTimer();
    this.#stopListening();
    this.#endOwnTransaction();
  }

  #endOwnTransaction(): void {
    if (this.#ownTransaction) this.session.services.transactions.end(this.#ownTransaction);
    this.#ownTransaction = undefined;
  }
}
