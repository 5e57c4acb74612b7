/** The query-planner service: it holds the sessions, and everything that they share. It stores nothing. */
import {
  type Cancellation,
  type Cluster,
  type Command,
  type Committer,
  DatabaseError,
  type QueryPlanner,
  type ReplyPart,
  type SessionState,
} from '@syndrdb/protocol';
import type { Host, Settings } from '@syndrdb/runtime';
import { plannerMetrics } from './metrics.ts';
import { StatisticsCache } from './optimizer/statistics-cache.ts';
import type { PlannerServices } from './planner-services.ts';
import { StorageRouter } from './reading/storage-router.ts';
import { CommandCache } from './session/command-cache.ts';
import { runCommands } from './session/run-commands.ts';
import { Session } from './session/session.ts';
import { schemaNamed } from './statement-context.ts';
import { Snapshots } from './transaction/snapshots.ts';
import { Transactions } from './transaction/transactions.ts';
import { documentIdSource } from './writing/document-ids.ts';

export interface PlannerOptions {
  readonly committer: Committer;
  readonly cluster: Cluster;
  readonly spillDirectory: string;
  readonly settings: Settings;
  readonly host: Host;
}

export class Planner implements QueryPlanner {
  readonly #services: PlannerServices;
  readonly #sessions = new Map<string, Session>();

  constructor({ committer, cluster, spillDirectory, settings, host }: PlannerOptions) {
    const router = new StorageRouter(cluster, host.logger);
    this.#services = {
      settings,
      host,
      cluster,
      router,
      spillDirectory,
      metrics: plannerMetrics(host),
      transactions: new Transactions(committer, new Snapshots(committer, router, host.clock), settings, host),
      statistics: new StatisticsCache(router, host.clock),
      commands: new CommandCache(settings),
      newDocumentId: documentIdSource(host),
    };
  }

  async openSession(state: SessionState, cancellation: Cancellation): Promise<void> {
    const { snapshots } = this.#services.transactions;
    const snapshot = await snapshots.open(cancellation);
    snapshots.release(snapshot);
    schemaNamed(snapshot.catalog, state.database);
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
