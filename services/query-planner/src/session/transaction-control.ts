/** The transaction that a client opens with BEGIN: its savepoints, its aborted state, and its time limit. */
import {
  type Cancellation,
  DatabaseError,
  hasCode,
  type IsolationLevel,
  limitExceeded,
  type SessionChange,
  type SessionState,
} from '@syndrdb/protocol';
import { randomHex } from '@syndrdb/runtime';
import type { Name } from '@syndrdb/syndrql';
import { notFound } from '../located-error.ts';
import type { PlannerServices } from '../planner-services.ts';
import { messageResult, type Result } from '../results/result.ts';
import type { Savepoint, Transaction } from '../transaction/transaction.ts';
import type { Cursors } from './cursors.ts';

const SAVEPOINTS_MAX = 10_000;

interface Open {
  readonly id: string;
  isolation: IsolationLevel;
  /** Made by the first statement that needs a snapshot. */
  transaction?: Transaction;
  readonly savepoints: { readonly name: string; readonly state: Savepoint; readonly cursorMark: number }[];
  isAborted: boolean;
  /** Why the server ended it, while the client still believes it open. */
  loss?: DatabaseError;
  readonly stopTimer: () => void;
}

function notOpen(statement: string): DatabaseError {
  return new DatabaseError('ERR_TRANSACTION_STATE', `${statement} needs a transaction: start one with BEGIN`);
}

function conflict(): DatabaseError {
  const message = 'transaction conflict: another transaction changed what this one read or wrote, and committed first';
  return new DatabaseError('ERR_TRANSACTION_CONFLICT', message, {
    hint: 'Nothing was changed; run the transaction again.',
  });
}

export class TransactionControl {
  readonly #services: PlannerServices;
  readonly #cursors: Cursors;
  readonly #report: (change: SessionChange) => void;
  readonly #identity: () => object;
  #defaultIsolation: IsolationLevel;
  #open?: Open;
  #stopIdleTimer?: () => void;

  constructor(
    state: SessionState,
    services: PlannerServices,
    cursors: Cursors,
    report: (change: SessionChange) => void,
    identity: () => object,
  ) {
    this.#services = services;
    this.#cursors = cursors;
    this.#report = report;
    this.#identity = identity;
    this.#defaultIsolation = state.defaultIsolation;
    if (state.transactionId !== undefined) {
      this.#lose(
        this.#start(),
        new DatabaseError('ERR_UNAVAILABLE', 'transaction is aborted: its query planner was lost'),
      );
    }
  }

  get isOpen(): boolean {
    return this.#open !== undefined;
  }

  get isolation(): IsolationLevel {
    return this.#open?.isolation ?? this.#defaultIsolation;
  }

  get id(): string | undefined {
    return this.#open?.id;
  }

  get changesCatalog(): boolean {
    return this.#open?.transaction?.changesCatalog === true;
  }

  /** The session has answered its last command. An open transaction holds a snapshot, so it may not wait for long. */
  noteIdle(): void {
    const open = this.#open;
    if (!open || open.loss) return;
    const { host, settings } = this.#services;
    const limit = settings.idleTransactionSeconds;
    this.#stopIdleTimer = host.clock.after(limit * 1000, () =>
      this.#lose(open, limitExceeded('transaction is aborted: it was idle too long', 'idleTransactionSeconds', limit)),
    );
  }

  noteBusy(): void {
    this.#stopIdleTimer?.();
    this.#stopIdleTimer = undefined;
  }

  /** Any error inside a transaction aborts it. */
  abort(): void {
    if (this.#open) this.#open.isAborted = true;
  }

  throwIfAborted(): void {
    if (!this.#open?.isAborted) return;
    const hint = 'Only ROLLBACK, or ROLLBACK TO a savepoint, can follow an error.';
    throw this.#open.loss ?? new DatabaseError('ERR_TRANSACTION_ABORTED', 'transaction is aborted', { hint });
  }

  /** The open transaction, whose snapshot is taken now if this is its first use. */
  async transaction(cancellation: Cancellation): Promise<Transaction> {
    const open = this.#require('this statement');
    if (open.transaction) return open.transaction;
    const { transactions } = this.#services;
    const transaction = await transactions.begin(open.isolation, false, cancellation);
    if (this.#open !== open || open.loss) {
      transactions.end(transaction);
      throw open.loss ?? notOpen('this statement');
    }
    open.transaction = transaction;
    return transaction;
  }

  begin(isolation?: IsolationLevel): Result {
    const isNew = !this.#open;
    const { id } = this.#open ?? this.#start(isolation);
    const data = `Transaction started with ID: ${id}`;
    const message = isNew ? data : `A transaction is already in progress, with ID: ${id}`;
    return { ...messageResult(message, { transaction_id: id }), extraKeys: `"data":"${data}"` };
  }

  async commit(cancellation: Cancellation): Promise<Result> {
    const open = this.#open;
    if (!open) return messageResult('There is no transaction in progress');
    const { transaction, isAborted, loss } = open;
    this.#end(open);
    try {
      if (isAborted)
        throw loss ?? new DatabaseError('ERR_TRANSACTION_ABORTED', 'transaction is aborted: COMMIT rolled it back');
      if (transaction && !(await this.#services.transactions.commitWithLatestRights(transaction, cancellation)))
        throw conflict();
    } catch (error) {
      const event = hasCode(error, 'ERR_COMMIT_UNKNOWN') ? 'commitUnknown' : 'rollback';
      if (transaction?.changesCatalog) this.#audit(event, open, (error as Error).message);
      throw error;
    }
    return messageResult('Transaction committed successfully', { transaction_id: open.id });
  }

  rollBack(): Result {
    const open = this.#open;
    if (!open) return messageResult('There is no transaction in progress');
    this.#end(open);
    return messageResult('Transaction rolled back successfully', { transaction_id: open.id });
  }

  /** The session is over. */
  close(): void {
    if (this.#open?.transaction?.changesCatalog) this.#audit('rollback', this.#open, 'the session ended');
    this.rollBack();
  }

  async savepoint({ text: name }: Name, cancellation: Cancellation): Promise<Result> {
    const { savepoints } = this.#require('SAVEPOINT');
    if (savepoints.length >= SAVEPOINTS_MAX) {
      throw new DatabaseError(
        'ERR_LIMIT_EXCEEDED',
        `a transaction can hold at most ${SAVEPOINTS_MAX} savepoints: RELEASE some`,
      );
    }
    savepoints.push({
      name,
      state: (await this.transaction(cancellation)).savepoint(),
      cursorMark: this.#cursors.mark(),
    });
    return messageResult(`Savepoint '${name}' created successfully`);
  }

  rollBackTo(name: Name): Result {
    const open = this.#require('ROLLBACK TO');
    if (open.loss) throw open.loss;
    const position = this.#positionOf(open, name);
    const { state, cursorMark } = open.savepoints[position];
    open.savepoints.length = position + 1;
    open.transaction?.rollBackTo(state);
    open.isAborted = false;
    this.#cursors.closeOf(open.transaction, cursorMark);
    return messageResult(`Rolled back to savepoint '${name.text}'`);
  }

  release(name: Name): Result {
    const open = this.#require('RELEASE');
    open.savepoints.length = this.#positionOf(open, name);
    return messageResult(`Savepoint '${name.text}' released`);
  }

  setIsolation(scope: 'transaction' | 'session', level: IsolationLevel): Result {
    if (scope === 'session') {
      this.#defaultIsolation = level;
      this.#report({ kind: 'defaultIsolation', level });
    } else {
      const open = this.#require('SET TRANSACTION');
      if (open.transaction)
        throw new DatabaseError(
          'ERR_TRANSACTION_STATE',
          'SET TRANSACTION must come before any other statement of the transaction',
        );
      open.isolation = level;
    }
    return messageResult(`Isolation level of the ${scope} set to ${level.toUpperCase()}`);
  }

  #require(statement: string): Open {
    if (!this.#open) throw notOpen(statement);
    return this.#open;
  }

  #positionOf({ savepoints }: Open, name: Name): number {
    const position = savepoints.findLastIndex((savepoint) => savepoint.name === name.text);
    if (position < 0)
      throw notFound(
        'savepoint',
        name,
        savepoints.map((savepoint) => savepoint.name),
      );
    return position;
  }

  #start(isolation = this.#defaultIsolation): Open {
    const { host, settings } = this.#services;
    const stopTimer = host.clock.after(settings.maxTransactionSeconds * 1000, () =>
      this.#lose(
        open,
        limitExceeded(
          'transaction is aborted: it was open too long',
          'maxTransactionSeconds',
          settings.maxTransactionSeconds,
        ),
      ),
    );
    const open: Open = { id: randomHex(host, 8), isolation, savepoints: [], isAborted: false, stopTimer };
    this.#open = open;
    this.#report({ kind: 'transaction', id: open.id });
    return open;
  }

  /** For an end that no statement logs, since the audit log must tell what became of the schema changes in it. */
  #audit(event: string, { id }: Open, reason: string): void {
    this.#services.host.audit.info({ event, ...this.#identity(), transaction: id }, reason);
  }

  #free(open: Open): void {
    open.stopTimer();
    this.noteBusy();
    open.savepoints.length = 0;
    this.#cursors.closeOf(open.transaction);
    if (open.transaction) this.#services.transactions.end(open.transaction);
    open.transaction = undefined;
  }

  #lose(open: Open, reason: DatabaseError): void {
    if (open.transaction?.changesCatalog) this.#audit('rollback', open, reason.message);
    this.#free(open);
    open.isAborted = true;
    open.loss = reason;
  }

  #end(open: Open): void {
    this.#free(open);
    this.#open = undefined;
    this.#report({ kind: 'transaction' });
  }
}
