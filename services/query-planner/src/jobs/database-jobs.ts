/** What this planner does for migration-backup. */
import type { Cancellation, DatabaseJobs } from '@syndrdb/protocol';
import { Rights } from '../access/rights.ts';
import type { PlannerServices } from '../planner-services.ts';
import { schemaNamed } from '../statement-context.ts';
import type { Transaction } from '../transaction/transaction.ts';
import { exportDatabase } from './export.ts';
import { beginLoad, dropLoad, load, loadsIn, publishLoad } from './loads.ts';
import { changeHistory, rehearse } from './scripts.ts';

export function databaseJobs(services: PlannerServices): DatabaseJobs {
  const { transactions } = services;
  const inTransaction = <Result>(
    cancellation: Cancellation,
    work: (transaction: Transaction) => Result,
  ): Promise<Result> =>
    transactions.runToCommit('serializable', cancellation, async (transaction) => work(transaction));
  return {
    readMigrations: ({ database }, cancellation) =>
      inTransaction(
        cancellation,
        (transaction) => schemaNamed({ transaction, rights: Rights.UNLIMITED }, database).migrations,
      ),
    rehearse: (request, cancellation) => rehearse(request, services, cancellation),
    changeHistory: (request, cancellation) => changeHistory(request, services, cancellation),
    exportDatabase: (name, cancellation) => exportDatabase(name, services, cancellation),
    beginLoad: (loadedBy, cancellation) =>
      inTransaction(cancellation, (transaction) => beginLoad(loadedBy, transaction)),
    load: (databaseId, mutations, cancellation) =>
      inTransaction(cancellation, (transaction) => load(databaseId, mutations, transaction)),
    publishLoad: (publication, cancellation) =>
      inTransaction(cancellation, (transaction) => publishLoad(publication, transaction)),
    listLoads: (_, cancellation) => inTransaction(cancellation, ({ catalog }) => loadsIn(catalog)),
    dropLoad: (databaseId, cancellation) =>
      inTransaction(cancellation, (transaction) => dropLoad(databaseId, transaction)),
  };
}
