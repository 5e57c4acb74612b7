/** The statements about users, roles and their rights. */
import type {
  AccessStatement,
  AccountKind,
  ChangeMembership,
  ChangePermission,
  CreateRole,
  CreateUser,
  DropAccount,
  Password,
  PermissionName,
  UpdateRole,
  UpdateUser,
} from '../syntax/access.ts';
import type { Update } from '../syntax/write.ts';
import { type Cursor, didYouMean, excerpt } from './cursor.ts';
import { parseParameter } from './literals.ts';
import { isQuoted, isString, parseForce, parseIfNotExists, parseName, parseRemoval, parseString } from './names.ts';
import type { StatementParsers } from './statement-table.ts';
import { parseUpdate } from './write.ts';

const PERMISSIONS: readonly PermissionName[] = ['read', 'write', 'read-write', 'admin'];

export const ACCESS_PARSERS: StatementParsers<AccessStatement | Update> = {
  'CREATE USER': parseCreateUser,
  UPDATE: parseUpdateOfAnything,
  'ALTER USER': parseUpdateUser,
  'DROP USER': (cursor) => parseDrop(cursor, 'user'),
  'DELETE USER': (cursor) => parseDrop(cursor, 'user'),
  'UNLOCK USER': (cursor) => ({ kind: 'unlockUser', name: parseName(cursor) }),
  'CREATE ROLE': parseCreateRole,
  'ALTER ROLE': parseUpdateRole,
  'DROP ROLE': (cursor) => parseDrop(cursor, 'role'),
  'DELETE ROLE': (cursor) => parseDrop(cursor, 'role'),
  GRANT: (cursor) => parsePermissionChange(cursor, true),
  REVOKE: (cursor) => parsePermissionChange(cursor, false),
  'GRANT ROLE': (cursor) => parseMembershipChange(cursor, true),
  'REVOKE ROLE': (cursor) => parseMembershipChange(cursor, false),
};

/** A bundle may be called `user` or `role`, so only what follows tells which UPDATE this is. */
function parseUpdateOfAnything(cursor: Cursor): UpdateUser | UpdateRole | Update {
  const setsOnly = (word: string): boolean =>
    isQuoted(cursor.peek()) || (cursor.peek(2).key === 'SET' && cursor.peek(3).key === word);
  if (cursor.at('USER') && setsOnly('PASSWORD') && cursor.accept('USER')) return parseUpdateUser(cursor);
  if (cursor.at('ROLE') && setsOnly('DESCRIPTION') && cursor.accept('ROLE')) return parseUpdateRole(cursor);
  return parseUpdate(cursor);
}

/** password := string | parameter */
function parsePassword(cursor: Cursor): Password {
  if (cursor.token.kind === 'parameter') return parseParameter(cursor);
  if (!isString(cursor.token)) throw cursor.unexpected('a quoted password');
  return { offset: cursor.offset, text: cursor.take() };
}

/** [IF NOT EXISTS] name [WITH] PASSWORD password */
function parseCreateUser(cursor: Cursor): CreateUser {
  cursor.hidesTokens = true;
  const ifNotExists = parseIfNotExists(cursor);
  const name = parseName(cursor);
  cursor.accept('WITH');
  cursor.expect('PASSWORD');
  return { kind: 'createUser', name, ifNotExists, password: parsePassword(cursor) };
}

/** name SET PASSWORD = password [FORCE] */
function parseUpdateUser(cursor: Cursor): UpdateUser {
  cursor.hidesTokens = true;
  const name = parseName(cursor);
  for (const key of ['SET', 'PASSWORD', '=']) cursor.expect(key);
  return { kind: 'updateUser', name, password: parsePassword(cursor), force: parseForce(cursor) };
}

/** [IF NOT EXISTS] name [WITH DESCRIPTION string] */
function parseCreateRole(cursor: Cursor): CreateRole {
  const ifNotExists = parseIfNotExists(cursor);
  const name = parseName(cursor);
  const description = cursor.acceptPhrase('WITH', 'DESCRIPTION') ? parseString(cursor).text : undefined;
  return { kind: 'createRole', name, ifNotExists, description };
}

/** name SET DESCRIPTION = string */
function parseUpdateRole(cursor: Cursor): UpdateRole {
  const name = parseName(cursor);
  for (const key of ['SET', 'DESCRIPTION', '=']) cursor.expect(key);
  return { kind: 'updateRole', name, description: parseString(cursor).text };
}

function parseDrop(cursor: Cursor, account: AccountKind): DropAccount {
  return { kind: 'dropAccount', account, ...parseRemoval(cursor), force: parseForce(cursor) };
}

function parsePermission(cursor: Cursor): PermissionName {
  const { text, offset } = parseName(cursor);
  const written = cursor.acceptPhrase('-', 'WRITE') ? `${text}-write` : text;
  const permission = PERMISSIONS.find((candidate) => candidate === written.toLowerCase());
  if (permission) return permission;
  const hint =
    didYouMean(written, PERMISSIONS) ?? 'There are Read, Write, Read-Write and Admin; a role takes GRANT ROLE.';
  throw cursor.error('ERR_NOT_FOUND', `permission '${excerpt(written)}' not found`, offset, hint);
}

/** permission [ON {DATABASE | BUNDLE} name] {TO | FROM} {USER | ROLE} name [FORCE] */
function parsePermissionChange(cursor: Cursor, isGrant: boolean): ChangePermission {
  const permission = parsePermission(cursor);
  const on = cursor.accept('ON')
    ? { level: cursor.expectOneOf(['database', 'bundle']), name: parseName(cursor) }
    : undefined;
  cursor.expect(isGrant ? 'TO' : 'FROM');
  const account = cursor.expectOneOf(['user', 'role']);
  const name = parseName(cursor);
  return { kind: 'changePermission', isGrant, permission, on, account, name, force: !isGrant && parseForce(cursor) };
}

/** name {TO | FROM} USER name [FORCE] */
function parseMembershipChange(cursor: Cursor, isGrant: boolean): ChangeMembership {
  const role = parseName(cursor);
  cursor.expect(isGrant ? 'TO' : 'FROM');
  cursor.expect('USER');
  return { kind: 'changeMembership', isGrant, role, user: parseName(cursor), force: !isGrant && parseForce(cursor) };
}
