/** What each kind of statement needs in order to run, and the function that runs it. */
import { unreachable } from '@syndrdb/model';
import type { DataStatement, MigrationStatement, Show, Statement, StatementOf } from '@syndrdb/syndrql';
import type { AccountEditor } from '../access/account-editor.ts';
import { type AccountChange, createRole, createUser, dropAccount, updateRole, updateUser } from '../access/accounts.ts';
import { changeMembership, changePermission } from '../access/grants.ts';
import { showGrants, showRoles, showUsers } from '../access/show-accounts.ts';
import { changeAccounts, renameDatabase, unlockUser } from '../administration/changes.ts';
import { backUp, listBackups, migrate, restore } from '../administration/orders.ts';
import { createRestorePoint, dropRestorePoint, showRestorePoints } from '../administration/restore-points.ts';
import { showCacheStats, showServerStats, showSettings } from '../administration/server-state.ts';
import { cancelSession, invalidateSession, showSessions } from '../administration/sessions.ts';
import { explain } from '../inspection/explain.ts';
import {
  showBundle,
  showBundles,
  showDatabases,
  showIndexes,
  showTriggers,
  showView,
  showViews,
} from '../inspection/show.ts';
import { showMigrations } from '../inspection/show-migrations.ts';
import { invalidAt } from '../located-error.ts';
import { listResult, messageResult, type Result, valueResult } from '../results/result.ts';
import { createDatabase, dropDatabase, lockDatabase, unlockDatabase } from '../schema/databases.ts';
import type { StatementRun } from '../session/statement-run.ts';
import { type StatementContext, schemaNamed } from '../statement-context.ts';
import { CHANGE_STEPS, type TransactionStep } from './change-steps.ts';
import { runDataStatement } from './data.ts';
import { analyze, checkpoint, drainNode, showCluster, vacuum } from './maintenance.ts';

type Answer = Result | Promise<Result>;

export type Step =
  /** Needs no transaction. Only one that `recovers` may run in an aborted one. */
  | { readonly needs: 'session'; readonly recovers: boolean; readonly isAudited?: boolean; readonly run: () => Answer }
  | TransactionStep;

type StepMaker<Kind extends Statement['kind']> = (statement: StatementOf<Kind>, run: StatementRun) => Step;

const inSession = (run: () => Answer): Step => ({ needs: 'session', recovers: false, run });
const recovering = (run: () => Answer): Step => ({ needs: 'session', recovers: true, run });
const audited = (run: () => Answer): Step => ({ needs: 'session', recovers: false, isAudited: true, run });
const reading = (run: (context: StatementContext) => Answer): Step => ({ needs: 'read', run });

function changingAccounts<Syntax extends { readonly kind: string; readonly force?: boolean }>(
  change: (statement: Syntax, editor: AccountEditor) => AccountChange | Promise<AccountChange>,
): (statement: Syntax, run: StatementRun) => Step {
  return (statement, run) =>
    audited(() => changeAccounts(run, statement.force === true, (editor) => change(statement, editor)));
}

/** The gateway runs a monitor, and passes these on only when it cannot. */
function refusing(message: string): (statement: Statement) => Step {
  return (statement) => inSession(() => Promise.reject(invalidAt(statement, message)));
}

function migrationStep(statement: MigrationStatement, run: StatementRun): Step {
  return (statement.kind.startsWith('validate') ? inSession : audited)(() => migrate(statement, run));
}

function executeStep(statement: StatementOf<'execute'>, { session }: StatementRun): Step {
  const prepared = session.prepared.get(statement.name);
  return {
    needs: prepared.statement.kind === 'select' ? 'read' : 'write',
    run: (context) => prepared.run(statement, context, (inner) => runDataStatement(prepared.statement, inner)),
  };
}

function explainStep({ statement, analyze }: StatementOf<'explain'>, { session, text }: StatementRun): Step {
  const needsFor = ({ kind }: DataStatement): 'read' | 'write' => (analyze && kind !== 'select' ? 'write' : 'read');
  const shownText = text.slice(statement.offset, statement.end);
  if (statement.kind !== 'execute')
    return { needs: needsFor(statement), run: (context) => explain(statement, shownText, analyze, context) };
  const prepared = session.prepared.get(statement.name);
  return {
    needs: needsFor(prepared.statement),
    run: (context) =>
      prepared.run(statement, context, (inner) => explain(prepared.statement, prepared.text, analyze, inner)),
  };
}

function showStep(show: Show, run: StatementRun): Step {
  const { session } = run;
  switch (show.subject) {
    case 'databases':
      return reading(showDatabases);
    case 'bundles':
      return reading((context) => showBundles(context, show.database));
    case 'bundle':
      return reading((context) => showBundle(context, show.name));
    case 'indexes':
      return reading((context) => showIndexes(context, show.bundle));
    case 'triggers':
      return reading((context) => showTriggers(context, show.bundle));
    case 'views':
      return reading(showViews);
    case 'view':
      return reading((context) => showView(context, show.name));
    case 'cursors':
      return inSession(() => listResult(session.cursors.describe()));
    case 'preparedStatements':
      return inSession(() => listResult(session.prepared.describe()));
    case 'isolationLevel':
      return inSession(() => listResult([{ transaction_isolation: session.control.isolation.toUpperCase() }]));
    case 'cluster':
      return inSession(() => showCluster(run));
    case 'migrations':
      return reading((context) => showMigrations(show, context));
    case 'backups':
      return inSession(() => listBackups(run));
    case 'restorePoints':
      return reading(showRestorePoints);
    case 'users':
      return reading(showUsers);
    case 'roles':
      return reading(showRoles);
    case 'grants':
      return reading((context) => showGrants(context, show.user));
    case 'sessions':
      return inSession(() => showSessions(run));
    case 'session':
      return inSession(() => showSessions(run, show.name));
    case 'settings':
      return inSession(() => showSettings(run));
    case 'serverStats':
      return reading(showServerStats);
    case 'cacheStats':
      return inSession(() => showCacheStats(run));
    default:
      return unreachable(show);
  }
}

const STEPS: { readonly [Kind in Statement['kind']]: StepMaker<Kind> } = {
  ...CHANGE_STEPS,
  select: (statement) => reading((context) => runDataStatement(statement, context)),
  explain: explainStep,
  show: showStep,

  createDatabase: (statement) => ({ needs: 'schema', run: (context) => createDatabase(statement, context) }),
  dropDatabase: (statement) => ({ needs: 'schema', run: (context) => dropDatabase(statement, context) }),
  lockDatabase: (statement, run) => audited(() => run.alone(async (context) => lockDatabase(statement, context))),
  unlockDatabase: (statement, run) => audited(() => run.alone(async (context) => unlockDatabase(statement, context))),

  renameDatabase: (statement, run) => audited(() => renameDatabase(statement, run)),

  startMigration: migrationStep,
  validateMigration: migrationStep,
  applyMigration: migrationStep,
  dropMigration: migrationStep,
  validateRollback: migrationStep,
  applyRollback: migrationStep,
  backup: (statement, run) => audited(() => backUp(statement, run)),
  restore: (statement, run) => audited(() => restore(statement, run)),
  createRestorePoint: ({ name }, run) => audited(() => run.alone(async (context) => createRestorePoint(name, context))),
  dropRestorePoint: (statement, run) =>
    audited(() => run.alone(async (context) => dropRestorePoint(statement, context))),

  createUser: changingAccounts(createUser),
  updateUser: changingAccounts(updateUser),
  createRole: changingAccounts(createRole),
  updateRole: changingAccounts(updateRole),
  dropAccount: changingAccounts(dropAccount),
  changePermission: changingAccounts(changePermission),
  changeMembership: changingAccounts(changeMembership),
  unlockUser: ({ name }, run) => audited(() => unlockUser(run, name)),

  cancelSession: ({ id }, run) => audited(() => cancelSession(run, id)),
  invalidateSession: ({ id }, run) => audited(() => invalidateSession(run, id)),
  monitor: refusing('MONITOR must be the whole of a command, on a TCP connection'),
  stopMonitor: refusing('no monitor is running'),

  begin: ({ isolation }, { session }) => inSession(() => session.control.begin(isolation)),
  commit: (_, { session, cancellation }) => recovering(() => session.control.commit(cancellation)),
  rollback: (_, { session }) => recovering(() => session.control.rollBack()),
  savepoint: ({ name }, { session, cancellation }) => inSession(() => session.control.savepoint(name, cancellation)),
  rollbackTo: ({ name }, { session }) => recovering(() => session.control.rollBackTo(name)),
  release: ({ name }, { session }) => inSession(() => session.control.release(name)),
  setIsolation: ({ scope, isolation }, { session }) => inSession(() => session.control.setIsolation(scope, isolation)),

  declareCursor: (statement, { session, text }) =>
    reading((context) => session.cursors.declare(statement, text, context)),
  fetch: ({ name, count }, run) => inSession(() => run.session.cursors.fetch(name, count, run)),
  closeCursor: ({ name }, { session }) => inSession(() => session.cursors.close(name)),

  prepare: (statement, { session, text }) => reading((context) => session.prepared.prepare(statement, text, context)),
  execute: executeStep,
  deallocate: ({ name }, { session }) => inSession(() => session.prepared.deallocate(name)),

  use: ({ name }, { session }) =>
    reading((context) => {
      session.use(schemaNamed(context, name).database.name);
      return messageResult(`Switched to database '${name.text}'`, { database_name: name.text });
    }),
  analyze: ({ bundle }) => reading((context) => analyze(context, bundle)),
  checkpoint: () => reading(checkpoint),
  vacuum: (statement, run) => inSession(() => vacuum(statement, run)),
  drainNode: ({ node }, run) => audited(() => drainNode(run, node)),
  ping: () => recovering(() => valueResult('PONG')),
};

export function stepFor(statement: Statement, run: StatementRun): Step {
  return (STEPS[statement.kind] as StepMaker<Statement['kind']>)(statement, run);
}
