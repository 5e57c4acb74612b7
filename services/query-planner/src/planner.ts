/** The query-planner service: it holds the sessions, and everything that they share. It stores nothing. */
import { ROOT_USER } from '@syndrdb/model';
import {
  type Cancellation,
  type Cluster,
  type Command,
  type Committer,
  type Credentials,
  DatabaseError,
  type DatabaseJobs,
  type QueryPlanner,
  type ReplyPart,
  type SessionState,
} from '@syndrdb/protocol';
import { type Host, memoryBudgetSource, type Settings } from '@syndrdb/runtime';
import { newUser } from './access/account-editor.ts';
import { databaseJobs } from './jobs/database-jobs.ts';
import { plannerMetrics } from './metrics.ts';
import { StatisticsCache } from './optimizer/statistics-cache.ts';
import type { PlannerServices } from './planner-services.ts';
import { StorageRouter } from './reading/storage-router.ts';
import { CommandCache } from './session/command-cache.ts';
import { runCommands } from './session/run-commands.ts';
import { Session } from './session/session.ts';

import { Snapshots } from './transaction/snapshots.ts';
import { Transactions } from './transaction/transactions.ts';
import { documentIdSource } from './writing/document-ids.ts';

export interface PlannerOptions {
  readonly committer: Committer;
  readonly cluster: Cluster;
  readonly settings: Settings;
  readonly host: Host;
}

export class Planner implements QueryPlanner {
  readonly jobs: DatabaseJobs;
  readonly #services: PlannerServices;
  readonly #sessions = new Map<string, Session>();

  constructor({ committer, cluster, settings, host }: PlannerOptions) {
    const router = new StorageRouter(cluster, host);
    this.#services = {
      settings,
      host,
      cluster,
      router,
      newMemoryBudget: memoryBudgetSource(settings),
      startedAtMs: host.clock.monotonicMs(),
      metrics: plannerMetrics(host),
      transactions: new Transactions(committer, new Snapshots(committer, router, host.clock), settings, host),
      statistics: new StatisticsCache(router, host.clock),
      commands: new CommandCache(settings),
      newDocumentId: documentIdSource(host),
    };
    this.jobs = databaseJobs(this.#services);
  }

  async findCredentials(name: string, cancellation: Cancellation): Promise<Credentials | undefined> {
    const user = (await this.#services.transactions.snapshots.latestCatalog(cancellation)).accounts.users.get(name);
    return user?.passwordHash === undefined ? undefined : { userId: user.id, passwordHash: user.passwordHash };
  }

  createRoot(passwordHash: string, cancellation: Cancellation): Promise<void> {
    const { transactions, newDocumentId } = this.#services;
    return transactions.runToCommit('serializable', cancellation, async (transaction) => {
      if (!transaction.catalog.accounts.users.has(ROOT_USER))
        transaction.changeCatalog([newUser(newDocumentId(), ROOT_USER, passwordHash)]);
    });
  }

  async openSession(state: SessionState, cancellation: Cancellation): Promise<void> {
    const { transactions, settings } = this.#services;
    if (settings.authEnabled && state.userId === undefined)
      throw new DatabaseError('ERR_AUTHENTICATION', 'the query planner has authEnabled set, but this gateway does not');
    const catalog = await transactions.snapshots.latestCatalog(cancellation);
    if (!state.isReopened && !catalog.schemaNamed(state.database))
      throw new DatabaseError('ERR_NOT_FOUND', `database '${state.database}' not found`);
    cancellation.throwIfCancelled();
    this.#sessions.get(state.id)?.close();
    this.#sessions.set(state.id, new Session(state, this.#services));
    this.#services.metrics.sessions.set(this.#sessions.size);
  }

  execute(sessionId: string, commands: readonly Command[], cancellation: Cancellation): AsyncIterable<ReplyPart> {
    const session = this.#sessions.get(sessionId);
    if (!session) throw new DatabaseError('ERR_UNAVAILABLE', 'the query planner no longer has this session');
    return runCommands(session, commands, cancellation);
  }

  async cancelStatement(sessionId: string): Promise<void> {
    this.#sessions.get(sessionId)?.running?.cancel(new DatabaseError('ERR_CANCELLED', 'the statement was cancelled'));
  }

  async closeSession(sessionId: string): Promise<void> {
    this.#sessions.get(sessionId)?.close();
    this.#sessions.delete(sessionId);
    this.#services.metrics.sessions.set(this.#sessions.size);
  }

  async stop(): Promise<void> {
    await Promise.all([...this.#sessions.keys()].map((id) => this.closeSession(id)));
    this.#services.transactions.snapshots.stop();
  }
}
