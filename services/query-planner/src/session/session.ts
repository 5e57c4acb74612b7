/** One client's state. Whatever in it must outlive this planner is reported to the gateway as it changes. */
import type { Catalog } from '@syndrdb/model';
import type { Cancellation, SessionChange, SessionState } from '@syndrdb/protocol';
import { Rights } from '../access/rights.ts';
import type { PlannerServices } from '../planner-services.ts';
import { Cursors } from './cursors.ts';
import { Deadline } from './deadline.ts';
import { PreparedStatements } from './prepared-statements.ts';
import { TransactionControl } from './transaction-control.ts';

export class Session {
  readonly services: PlannerServices;
  readonly id: string;
  readonly user: string;
  /** Undefined while authentication is off. */
  readonly userId?: string;
  readonly clientAddress: string;
  readonly parameterFormat: SessionState['parameterFormat'];
  readonly control: TransactionControl;
  readonly prepared: PreparedStatements;
  readonly cursors: Cursors;
  readonly deadline: Deadline;
  /** Stops the statement that is running, or that ran last. */
  running?: Cancellation;
  #database: string;
  #changes?: SessionChange[];

  constructor(state: SessionState, services: PlannerServices) {
    const report = (change: SessionChange): void => this.#report(change);
    this.services = services;
    this.id = state.id;
    this.user = state.user;
    this.userId = state.userId;
    this.clientAddress = state.clientAddress;
    this.parameterFormat = state.parameterFormat;
    this.#database = state.database;
    this.deadline = new Deadline(services.host.clock, services.settings.queryTimeoutSeconds);
    this.cursors = new Cursors(state.cursors, services, report);
    this.control = new TransactionControl(state, services, this.cursors, report, () => this.identity);
    this.prepared = new PreparedStatements(state.prepared, services.settings, report);
  }

  get database(): string {
    return this.#database;
  }

  /** Who it is, for the logs. */
  get identity(): object {
    return { user: this.user, address: this.clientAddress, session: this.id, database: this.#database };
  }

  rightsIn(catalog: Catalog): Rights {
    return this.userId === undefined ? Rights.UNLIMITED : Rights.of(catalog.accounts, this.user, this.userId);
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
    this.control.close();
    this.cursors.close();
    this.deadline.stop();
  }

  #report(change: SessionChange): void {
    this.#changes ??= [];
    this.#changes.push(change);
  }
}
