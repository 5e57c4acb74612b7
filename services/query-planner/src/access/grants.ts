/** GRANT and REVOKE. */
import { ADMIN_ROLE, type Grant, type GrantScope, ROOT_USER } from '@syndrdb/model';
import type { ChangeMembership, ChangePermission } from '@syndrdb/syndrql';
import { invalidAt, LocatedError, notFound } from '../located-error.ts';
import { type StatementContext, schemaNamed, schemaOf } from '../statement-context.ts';
import type { AccountEditor } from './account-editor.ts';
import type { AccountChange } from './accounts.ts';
import { namesOfScope, SERVER, scopeOf } from './rights.ts';

function scopeNamed(on: ChangePermission['on'], context: StatementContext): GrantScope {
  if (!on) return SERVER;
  if (on.level === 'database') return { databaseId: schemaNamed(context, on.name).database.id };
  const { bundlesByName, viewsByName } = schemaOf(context);
  const object = bundlesByName.get(on.name.text) ?? viewsByName.get(on.name.text);
  if (!object) throw notFound('bundle', on.name, [...bundlesByName.keys(), ...viewsByName.keys()]);
  return scopeOf(object);
}

export function changePermission(statement: ChangePermission, editor: AccountEditor): AccountChange {
  const { isGrant, permission, on, name } = statement;
  const account = statement.account === 'user' ? editor.user(name) : editor.changeableRole(name);
  const scope = scopeNamed(on, editor.context);
  const permissions = permission === 'read-write' ? (['read', 'write'] as const) : [permission];
  const isNamed = (grant: Grant): boolean =>
    grant.databaseId === scope.databaseId &&
    grant.objectId === scope.objectId &&
    permissions.some((one) => one === grant.permission);
  const what = `'${permission}' on ${on ? `${on.level} '${on.name.text}'` : 'the server'}`;
  const whom = `${account.kind} '${account.name}'`;
  // Silence would let an administrator believe that a right is gone which still comes by another way.
  if (!isGrant && !account.grants.some(isNamed)) {
    const hint = 'A right may come from a role or a wider grant: see SHOW GRANTS.';
    throw new LocatedError(name, 'ERR_NOT_FOUND', `grant of ${what} to ${whom} not found`, hint);
  }
  const { catalog } = editor.context.transaction;
  const kept = account.grants.filter((grant) => !isNamed(grant) && namesOfScope(catalog, grant));
  const added = isGrant ? permissions.map((one) => ({ permission: one, ...scope })) : [];
  editor.change([{ ...account, grants: [...kept, ...added] }]);
  const message = isGrant ? `Granted ${what} to ${whom}` : `Revoked ${what} from ${whom}`;
  return { message, affected: editor.usersOf(account) };
}

export function changeMembership(
  { isGrant, role: roleName, user: name }: ChangeMembership,
  editor: AccountEditor,
): AccountChange {
  const [role, user] = [editor.role(roleName).name, editor.user(name)];
  if (!isGrant && user.name === ROOT_USER && role === ADMIN_ROLE)
    throw invalidAt(name, `user '${ROOT_USER}' must keep role '${ADMIN_ROLE}'`);
  if (!isGrant && !user.roles.includes(role))
    throw new LocatedError(roleName, 'ERR_NOT_FOUND', `grant of role '${role}' to user '${user.name}' not found`);
  const others = user.roles.filter((other) => other !== role);
  editor.change([{ ...user, roles: isGrant ? [...others, role] : others }]);
  const message = isGrant ? `Granted role '${role}' to` : `Revoked role '${role}' from`;
  return { message: `${message} user '${user.name}'`, affected: [user] };
}
