/** Who may run each kind of statement. A kind without an entry does not compile, and every statement passes through here. */
import type { Catalog, GrantScope, Schema } from '@syndrdb/model';
import type { Name, RelationshipDefinition, Show, Statement, StatementOf } from '@syndrdb/syndrql';
import type { StatementContext } from '../statement-context.ts';
import { type Rights, SERVER, scopeOf } from './rights.ts';
import type { UsedRights } from './used-rights.ts';

export interface Asker {
  readonly rights: Rights;
  readonly catalog: Catalog;
  readonly database: string;
  /** Where to note the rights that the statement rests on, if it runs in a transaction. */
  readonly used?: UsedRights;
}

/** It touches only the user's own session, or leaves out of its answer whatever the user may not see. */
const ANYONE = 'anyone';
/** Its program lists what it reads and writes, and checks that before each run: see `Needs`. */
const BY_WHAT_IT_USES = 'byWhatItUses';

type Check<Syntax> = (statement: Syntax, asker: Asker) => void;
type Rule<Syntax> = typeof ANYONE | typeof BY_WHAT_IT_USES | Check<Syntax>;

/** What does not exist can be asked about only by an administrator of the place where it would be. */
function databaseScope(schema: Schema | undefined): GrantScope {
  return schema ? { databaseId: schema.database.id } : SERVER;
}

function administer({ rights, used }: Asker, scope: GrantScope, action: string): void {
  if (used) used.require(rights, 'admin', scope, action);
  else rights.require('admin', scope, action);
}

export function administerDatabase(asker: Asker, action: string, name = asker.database): void {
  administer(asker, databaseScope(asker.catalog.schemaNamed(name)), `${action} database '${name}'`);
}

function administerObject(asker: Asker, action: string, name: string): void {
  const schema = asker.catalog.schemaNamed(asker.database);
  const object = schema?.bundlesByName.get(name) ?? schema?.viewsByName.get(name);
  administer(
    asker,
    object ? scopeOf(object) : databaseScope(schema),
    `${action} ${object?.kind ?? 'bundle'} '${name}'`,
  );
}

function onServer(action: string): Check<unknown> {
  return (_, asker) => administer(asker, SERVER, action);
}

function onDatabase(action: string): Check<unknown> {
  return (_, asker) => administerDatabase(asker, action);
}

function onNamedDatabase(action: string): Check<{ readonly name: Name }> {
  return ({ name }, asker) => administerDatabase(asker, action, name.text);
}

function onNamedObject(action: string): Check<{ readonly name: Name }> {
  return ({ name }, asker) => administerObject(asker, action, name.text);
}

/** With no bundle named, it could be any. */
function onBundle(action: string): Check<{ readonly bundle?: Name }> {
  return ({ bundle }, asker) =>
    bundle ? administerObject(asker, action, bundle.text) : administerDatabase(asker, action);
}

function onBothEnds({ sourceBundle, destinationBundle }: RelationshipDefinition, asker: Asker): void {
  for (const { text } of [sourceBundle, destinationBundle]) administerObject(asker, 'relate', text);
}

function updateBundle({ bundle, changes }: StatementOf<'updateBundle'>, asker: Asker): void {
  administerObject(asker, 'change', bundle.text);
  for (const change of changes) {
    if (change.kind === 'addRelationship') onBothEnds(change.relationship, asker);
    if (change.kind === 'dropRelationship') administerDatabase(asker, 'drop a relationship in');
  }
}

function changePermission({ on }: StatementOf<'changePermission'>, asker: Asker): void {
  if (on?.level === 'bundle') administerObject(asker, 'change rights on', on.name.text);
  else if (on) administerDatabase(asker, 'change rights on', on.name.text);
  else administer(asker, SERVER, 'change rights on the server');
}

function unlessOwnAccount(name: Name | undefined, asker: Asker, action: string): void {
  if (name && !asker.rights.ownsAccount(name.text)) administer(asker, SERVER, `${action} user '${name.text}'`);
}

const SHOW_RULES: { readonly [Subject in Show['subject']]: Rule<Show> } = {
  databases: ANYONE,
  bundles: ANYONE,
  bundle: ANYONE,
  indexes: ANYONE,
  triggers: ANYONE,
  views: ANYONE,
  view: ANYONE,
  cursors: ANYONE,
  preparedStatements: ANYONE,
  isolationLevel: ANYONE,
  users: ANYONE,
  roles: ANYONE,
  sessions: ANYONE,
  session: ANYONE,
  grants: (show, asker) => unlessOwnAccount('user' in show ? show.user : undefined, asker, 'see the grants of'),
  migrations: (show, asker) =>
    administerDatabase(asker, 'see the migrations of', 'database' in show ? show.database?.text : undefined),
  backups: onServer('see the backups'),
  restorePoints: onServer('see the restore points'),
  cluster: onServer('see the cluster'),
  settings: onServer('see the settings'),
  serverStats: onServer("see the server's statistics"),
  cacheStats: onServer("see the server's statistics"),
};

const RULES: { readonly [Kind in Exclude<Statement['kind'], 'show'>]: Rule<StatementOf<Kind>> } = {
  select: BY_WHAT_IT_USES,
  insert: BY_WHAT_IT_USES,
  update: BY_WHAT_IT_USES,
  delete: BY_WHAT_IT_USES,
  explain: BY_WHAT_IT_USES,
  declareCursor: BY_WHAT_IT_USES,
  fetch: BY_WHAT_IT_USES,
  prepare: BY_WHAT_IT_USES,
  execute: BY_WHAT_IT_USES,

  begin: ANYONE,
  commit: ANYONE,
  rollback: ANYONE,
  savepoint: ANYONE,
  rollbackTo: ANYONE,
  release: ANYONE,
  setIsolation: ANYONE,
  closeCursor: ANYONE,
  deallocate: ANYONE,
  use: ANYONE,
  ping: ANYONE,
  monitor: ANYONE,
  stopMonitor: ANYONE,
  cancelSession: ANYONE,
  invalidateSession: ANYONE,

  createDatabase: ({ name }, asker) => administer(asker, SERVER, `create database '${name.text}'`),
  dropDatabase: onNamedDatabase('drop'),
  renameDatabase: ({ name }, asker) => administer(asker, SERVER, `rename database '${name.text}'`),
  createBundle: onDatabase('create a bundle in'),
  updateBundle,
  dropBundle: onNamedObject('drop'),
  createRelationship: ({ relationship }, asker) => onBothEnds(relationship, asker),
  dropRelationship: onDatabase('drop a relationship in'),
  createIndex: onBundle('create an index on'),
  dropIndex: onBundle('drop an index of'),
  createView: onDatabase('create a view in'),
  refreshView: onNamedObject('refresh'),
  dropView: onNamedObject('drop'),
  createTrigger: onBundle('create a trigger on'),
  switchTrigger: onBundle('change a trigger on'),
  dropTrigger: onBundle('drop a trigger on'),
  analyze: onBundle('analyze'),

  startMigration: onDatabase('migrate'),
  validateMigration: onDatabase('migrate'),
  applyMigration: onDatabase('migrate'),
  dropMigration: onDatabase('migrate'),
  validateRollback: onDatabase('roll back'),
  applyRollback: onDatabase('roll back'),
  lockDatabase: onNamedDatabase('lock'),
  unlockDatabase: onNamedDatabase('unlock'),
  // These read and write the server's files, which all databases share.
  backup: onServer('back up a database'),
  restore: onServer('restore a database'),
  createRestorePoint: onServer('create a restore point'),
  dropRestorePoint: onServer('drop a restore point'),

  checkpoint: onServer('force a checkpoint'),
  vacuum: onServer('vacuum'),
  drainNode: onServer('drain a node'),

  createUser: onServer('create a user'),
  updateUser: ({ name }, asker) => unlessOwnAccount(name, asker, 'change the password of'),
  unlockUser: onServer('unlock a user'),
  createRole: onServer('create a role'),
  updateRole: onServer('change a role'),
  dropAccount: ({ account }, asker) => administer(asker, SERVER, `drop a ${account}`),
  changePermission,
  changeMembership: onServer('change the members of a role'),
};

export const STATEMENT_KINDS: readonly string[] = [
  ...Object.keys(RULES),
  ...Object.keys(SHOW_RULES).map((subject) => `show ${subject}`),
];

function ruleFor(statement: Statement): Rule<Statement> {
  return (statement.kind === 'show' ? SHOW_RULES[statement.subject] : RULES[statement.kind]) as Rule<Statement>;
}

/** Whether `authorize` has anything to check. */
export function isRestricted(statement: Statement): boolean {
  const rule = ruleFor(statement);
  return rule !== ANYONE && rule !== BY_WHAT_IT_USES;
}

export function authorize(statement: Statement, asker: Asker): void {
  if (!asker.rights.isPermanent && isRestricted(statement)) (ruleFor(statement) as Check<Statement>)(statement, asker);
}

export function askerIn({ rights, database, transaction }: StatementContext): Asker {
  return { rights, database, catalog: transaction.catalog, used: transaction.usedRights };
}
