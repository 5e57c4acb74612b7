/** SHOW USERS, ROLES and GRANTS. Anyone but an administrator of the server sees only their own. */
import { BUILT_IN_ROLES, formatDatetime, type RoleRecord, type UserRecord } from '@syndrdb/model';
import type { Name } from '@syndrdb/syndrql';
import { gatewayReports } from '../administration/gateways.ts';
import { listResult, type Result } from '../results/result.ts';
import type { StatementContext } from '../statement-context.ts';
import { type Account, AccountEditor } from './account-editor.ts';
import { namesOfScope } from './rights.ts';

const PERMISSION_NAMES = { read: 'Read', write: 'Write', admin: 'Admin' } as const;

function visibleUsers({ transaction, rights }: StatementContext): UserRecord[] {
  return [...transaction.catalog.accounts.users.values()].filter(
    ({ name }) => rights.isServerAdmin || rights.ownsAccount(name),
  );
}

function visibleRoles(context: StatementContext): RoleRecord[] {
  const own = visibleUsers(context).flatMap(({ roles }) => roles);
  const roles = [...context.transaction.catalog.accounts.roles.values()];
  return roles.filter(({ name }) => context.rights.isServerAdmin || own.includes(name));
}

export async function showUsers(context: StatementContext): Promise<Result> {
  const failures = (await gatewayReports(context.services)).flatMap(({ failedLogins }) => failedLogins);
  const describe = ({ id, name, passwordHash, roles }: UserRecord): object => {
    const own = failures.filter(({ userId }) => userId === id);
    // Each gateway hears of the others' failures, so the same address may be reported by several.
    const counts = new Map(
      own.toSorted((left, right) => left.count - right.count).map(({ address, count }) => [address, count]),
    );
    const lockedUntilMs = own.reduce((latest, failure) => Math.max(latest, failure.lockedUntilMs ?? 0), 0);
    return {
      DocumentID: id,
      UserID: id,
      Name: name,
      IsActive: passwordHash !== undefined,
      IsLockedOut: lockedUntilMs > 0,
      FailedLoginAttempts: [...counts.values()].reduce((total, count) => total + count, 0),
      LockoutExpiresOn: lockedUntilMs > 0 ? formatDatetime(lockedUntilMs) : null,
      Roles: roles,
    };
  };
  return listResult(visibleUsers(context).map(describe));
}

export function showRoles(context: StatementContext): Result {
  const users = visibleUsers(context);
  return listResult(
    visibleRoles(context).map((role) => ({
      Name: role.name,
      Description: role.description,
      IsBuiltIn: BUILT_IN_ROLES.includes(role),
      Members: users.filter(({ roles }) => roles.includes(role.name)).map(({ name }) => name),
    })),
  );
}

/** For a user, also what comes through each role. */
export function showGrants(context: StatementContext, name?: Name): Result {
  const { catalog } = context.transaction;
  const rowsOf = (account: Account, user?: UserRecord): object[] =>
    account.grants.flatMap((grant) => {
      const names = namesOfScope(catalog, grant);
      if (!names) return [];
      return {
        User: user?.name ?? null,
        Role: account.kind === 'role' ? account.name : null,
        Permission: PERMISSION_NAMES[grant.permission],
        Database: names.database ?? null,
        Bundle: names.bundle ?? null,
      };
    });
  const editor = new AccountEditor(context);
  const ofUser = (user: UserRecord): object[] =>
    [user, ...user.roles.map((text) => editor.role({ text, offset: 0 }))].flatMap((account) => rowsOf(account, user));
  if (name) return listResult(ofUser(editor.user(name)));
  const roles = context.rights.isServerAdmin ? visibleRoles(context) : [];
  return listResult([...visibleUsers(context).flatMap(ofUser), ...roles.flatMap((role) => rowsOf(role))]);
}
