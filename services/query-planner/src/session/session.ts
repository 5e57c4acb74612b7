/** One client's state. Whatever in it must outlive this planner is reported to the gateway as it changes. */
import type { SessionChange, SessionState } from '@syndrdb/protocol';
import type { PlannerServices } from '../planner-services.ts';
import { Cursors } from './cursors.ts';
import { PreparedStatements } from './prepared-statements.ts';
import { TransactionControl } from './transaction-control.ts';

export class Session {
  readonly services: PlannerServices;
  readonly user: string;
  readonly parameterFormat: SessionState['parameterFormat'];
  readonly control: TransactionControl;
  readonly prepared: PreparedStatements;
  readonly cursors: Cursors;
  #database: string;
  #changes?: SessionChange[];

  constructor(state: SessionState, services: PlannerServices) {
    const report = (change: SessionChange): void => this.#report(change);
    this.services = services;
    this.user = state.user;
    this.parameterFormat = state.parameterFormat;
    this.#database = state.database;
    this.cursors = new Cursors(services);
    this.control = new TransactionControl(state, services, this.cursors, report);
    this.prepared = new PreparedStatements(state.prepared, services.settings, report);
  }

  get database(): string {
    return this.#database;
  }

  use(database: string): void {
    this.#database = database;
    this.#report({ kind: 'database', database });
  }

  /** The changes since the last call. */
  takeChanges(): readonly SessionChange[] | undefined {
    const changes = this.#changes;
    this.#changes = undefined;
    return changes;
  }

  close(): void {
    this.control.rollBack();
    this.cursors.close();
  }

  #report(change: SessionChange): void {
    this.#changes ??= [];
    this.#changes.push(change);
  }
}
