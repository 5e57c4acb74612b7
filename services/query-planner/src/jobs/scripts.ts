/** Runs the commands of migrations and rollbacks: as a dry run, or for good together with the change to the history. */

import type { Migration, MigrationRecord } from '@syndrdb/model';
import {
  type Caller,
  type Cancellation,
  DatabaseError,
  type HistoryChange,
  hasCode,
  historyMark,
  type Rehearsal,
  type Script,
  type ScriptReport,
} from '@syndrdb/protocol';
import { paced } from '@syndrdb/runtime';
import { parseCommand } from '@syndrdb/syndrql';
import { administerDatabase, askerIn, authorize } from '../access/authorize.ts';
import { Rights } from '../access/rights.ts';
import type { PlannerServices } from '../planner-services.ts';
import { discard } from '../results/result.ts';
import { refuseIfLocked, type StatementContext, schemaOf } from '../statement-context.ts';
import { changeStepFor } from '../statements/change-steps.ts';
import type { Transaction } from '../transaction/transaction.ts';
import { withFirstCreators } from './creators.ts';
import { reorderedBundles, replacedSince, withSuccessors } from './footprint.ts';
import { Journal } from './journal.ts';

/** After this many, the rest are most likely their consequences. */
const FAILURES_MAX = 20;
const EXCERPTED_LENGTH_MAX = 16 * 1024;
const PAST_EXCERPT = /^(.{80}).+$/u;

function outOfDate(what: string): DatabaseError {
  return new DatabaseError('ERR_TRANSACTION_CONFLICT', `transaction conflict: ${what} changed meanwhile`);
}

function contextFor(
  { caller, history }: { readonly caller: Caller; readonly history: string },
  transaction: Transaction,
  services: PlannerServices,
  cancellation: Cancellation,
): StatementContext {
  const { user, userId, database } = caller;
  const rights = userId === undefined ? Rights.UNLIMITED : Rights.of(transaction.catalog.accounts, user, userId);
  const context = { services, transaction, cancellation, user, rights, database, args: [] };
  if (historyMark(schemaOf(context).migrations) !== history) throw outOfDate('the migrations');
  administerDatabase(askerIn(context), 'migrate');
  return context;
}

async function runCommand(command: string, context: StatementContext): Promise<void> {
  const [statement, ...extra] = await paced(context.services.host.clock, context.cancellation, () =>
    parseCommand(command),
  );
  const step = statement && extra.length === 0 ? changeStepFor(statement) : undefined;
  if (!step) throw new DatabaseError('ERR_SYNTAX', 'syntax error: it is not one schema change or one write');
  authorize(statement, askerIn(context));
  await discard(await step.run(context));
}

/** Whether the server failed, and so the error says nothing about the command. */
function isOurs(error: unknown): boolean {
  return (
    !(error instanceof DatabaseError) ||
    hasCode(error, 'ERR_UNAVAILABLE', 'ERR_SNAPSHOT_TOO_OLD', 'ERR_DISK_FULL', 'ERR_DATA_DAMAGED', 'ERR_INDEX_INVALID')
  );
}

async function runCommands(script: Script, failuresMax: number, outer: StatementContext): Promise<ScriptReport> {
  const { services, cancellation } = outer;
  const journal = new Journal(outer);
  const settings = script.firesTriggers ? services.settings : { ...services.settings, triggersEnabled: false };
  const context = { ...outer, services: { ...services, settings }, observer: journal };
  const startMs = services.host.clock.monotonicMs();
  const failures: ScriptReport['failures'][number][] = [];
  for (const command of script.commands) {
    try {
      await journal.record(() => runCommand(command, context));
    } catch (error) {
      cancellation.throwIfCancelled();
      if (isOurs(error)) throw error;
      const { code, message, hint } = error as DatabaseError;
      const excerpt = command.slice(0, EXCERPTED_LENGTH_MAX).replace(/\s+/g, ' ').replace(PAST_EXCERPT, '$1…');
      if (failures.push({ command: excerpt, code, message: hint ? `${message}. ${hint}` : message }) >= failuresMax)
        break;
    }
    await services.host.clock.nextTurn();
  }
  return { failures, elapsedMs: services.host.clock.monotonicMs() - startMs, ...(await journal.report()) };
}

async function runScript(script: Script, failuresMax: number, context: StatementContext): Promise<ScriptReport> {
  const before = schemaOf(context);
  const { footprint, generatedDown } = before.migrations.find(({ version }) => version === script.undoes) ?? {};
  if (!footprint) return runCommands(script, failuresMax, context);
  const failures = (generatedDown ? replacedSince(footprint, before) : []).map((label) => ({
    command: `version ${script.undoes}`,
    code: 'ERR_MIGRATION' as const,
    message: `${label} is not the one that the migration left: another has taken its name`,
  }));
  if (failures.length > 0)
    return { ...(await runCommands({ ...script, commands: [] }, failuresMax, context)), failures };
  const report = await runCommands(script, failuresMax, context);
  context.transaction.changeCatalog(withFirstCreators(footprint, schemaOf(context)));
  const after = schemaOf(context);
  context.transaction.changeCatalog([
    ...(generatedDown ? reorderedBundles(footprint, after) : []),
    ...withSuccessors(footprint, before, after),
  ]);
  return report;
}

export async function rehearse(
  request: Rehearsal,
  services: PlannerServices,
  cancellation: Cancellation,
): Promise<ScriptReport[]> {
  const transaction = await services.transactions.begin('serializable', true, cancellation);
  try {
    const context = contextFor(request, transaction, services, cancellation);
    // Nothing is committed, so a locked database can be asked what would happen too.
    transaction.changeCatalog([{ ...schemaOf(context).database, lock: undefined }]);
    const reports: ScriptReport[] = [];
    for (const script of request.scripts) reports.push(await runScript(script, FAILURES_MAX, context));
    const last = reports.at(-1);
    if (request.triesUndo && last?.failures.length === 0 && last.obstacles.length === 0)
      reports.push(await runScript({ commands: last.undo, firesTriggers: false }, 1, context));
    return reports;
  } finally {
    services.transactions.end(transaction);
  }
}

export function changeHistory(
  request: HistoryChange,
  services: PlannerServices,
  cancellation: Cancellation,
): Promise<void> {
  return services.transactions.runToCommit('serializable', cancellation, async (transaction) => {
    const context = contextFor(request, transaction, services, cancellation);
    refuseIfLocked(schemaOf(context));
    let learned: Pick<Migration, 'generatedDown' | 'obstacles' | 'footprint'> = {};
    for (const script of request.scripts) {
      const { failures, removals, undo, obstacles, footprint } = await runScript(script, 1, context);
      const [failure] = failures;
      if (failure) throw new DatabaseError('ERR_MIGRATION', `${failure.command}: ${failure.message}`);
      if (!request.mayRemoveData && removals.some(({ documentCount }) => documentCount > 0))
        throw outOfDate('the data');
      if (script.undoes !== undefined) continue;
      const undoing = obstacles.length > 0 ? { obstacles } : { generatedDown: undo };
      learned = { footprint, ...(request.keepsUndo && undoing) };
    }
    const { database, migrations } = schemaOf(context);
    const put = request.put.map(
      (migration): MigrationRecord => ({ ...migration, ...learned, kind: 'migration', databaseId: database.id }),
    );
    const removed = migrations.filter(({ version }) => request.removedVersions.includes(version));
    transaction.changeCatalog([database, ...put], removed);
  });
}
