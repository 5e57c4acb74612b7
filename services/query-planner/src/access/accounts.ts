/** Creating, changing and dropping users and roles. */
import { ANONYMOUS_USER, type Catalog, ROOT_USER, type UserRecord } from '@syndrdb/model';
import { hashPassword } from '@syndrdb/runtime';
import type { CreateRole, CreateUser, DropAccount, Name, Password, UpdateRole, UpdateUser } from '@syndrdb/syndrql';
import { alreadyExists, invalidAt, LocatedError } from '../located-error.ts';
import { checkNameLength } from '../schema/schema-editor.ts';
import type { StatementContext } from '../statement-context.ts';
import { type AccountEditor, newUser } from './account-editor.ts';

const PASSWORD_LENGTH_MAX = 1024;
const DESCRIPTION_LENGTH_MAX = 500;

export interface AccountChange {
  readonly message: string;
  /** Those whose connections FORCE ends. */
  readonly affected?: readonly UserRecord[];
}

function checkName(kind: string, name: Name): void {
  checkNameLength(kind, name);
  if (/[:\p{Cc}]/u.test(name.text))
    throw invalidAt(name, `invalid ${kind} name: it cannot hold a colon or a control character`);
}

function checkedDescription(description: string, at: Name): string {
  if (description.length <= DESCRIPTION_LENGTH_MAX) return description;
  throw invalidAt(at, `a description can be at most ${DESCRIPTION_LENGTH_MAX} characters long`);
}

function hashOf(password: Password, { args, cancellation }: StatementContext): Promise<string> {
  const text = 'text' in password ? password.text : args[password.index]?.value;
  if (typeof text !== 'string')
    throw new LocatedError(password, 'ERR_INVALID_PARAMETER', 'the password must be sent as a string parameter');
  if (text === '' || text.length > PASSWORD_LENGTH_MAX || /\p{Cc}/u.test(text))
    throw invalidAt(
      password,
      `a password must be 1 to ${PASSWORD_LENGTH_MAX} characters, none of them a control character`,
    );
  return hashPassword(text, cancellation);
}

export async function createUser(
  { name, ifNotExists, password }: CreateUser,
  editor: AccountEditor,
): Promise<AccountChange> {
  checkName('user', name);
  if (editor.findUser(name.text)) {
    if (ifNotExists) return { message: `User '${name.text}' already exists` };
    throw alreadyExists('user', name);
  }
  const { context } = editor;
  editor.change([newUser(context.services.newDocumentId(), name.text, await hashOf(password, context))]);
  return { message: `User '${name.text}' created successfully` };
}

export async function updateUser({ name, password }: UpdateUser, editor: AccountEditor): Promise<AccountChange> {
  const user = editor.user(name);
  if (user.name === ANONYMOUS_USER) throw invalidAt(name, `user '${ANONYMOUS_USER}' cannot have a password`);
  editor.change([{ ...user, passwordHash: await hashOf(password, editor.context) }]);
  return { message: `User '${name.text}' updated successfully`, affected: [user] };
}

export function createRole({ name, ifNotExists, description = '' }: CreateRole, editor: AccountEditor): AccountChange {
  checkName('role', name);
  if (editor.accounts.roles.has(name.text)) {
    if (ifNotExists) return { message: `Role '${name.text}' already exists` };
    throw alreadyExists('role', name);
  }
  editor.change([{ kind: 'role', name: name.text, description: checkedDescription(description, name), grants: [] }]);
  return { message: `Role '${name.text}' created successfully` };
}

export function updateRole({ name, description }: UpdateRole, editor: AccountEditor): AccountChange {
  editor.change([{ ...editor.changeableRole(name), description: checkedDescription(description, name) }]);
  return { message: `Role '${name.text}' updated successfully` };
}

/** The views and triggers that run with the user's rights. */
function creationsOf(user: string, catalog: Catalog): string[] {
  const isOwn = ({ createdBy }: { readonly createdBy: string }): boolean => createdBy === user;
  return catalog.publishedSchemas.flatMap(({ database, viewsByName, bundlesByName }) => [
    ...[...viewsByName.values()].filter(isOwn).map(({ name }) => `view '${name}' in '${database.name}'`),
    ...[...bundlesByName.values()].flatMap((bundle) =>
      bundle.triggers.filter(isOwn).map(({ name }) => `trigger '${name}' on '${bundle.name}' in '${database.name}'`),
    ),
  ]);
}

export function dropAccount({ account: kind, name, ifExists }: DropAccount, editor: AccountEditor): AccountChange {
  const label = `${kind === 'user' ? 'User' : 'Role'} '${name.text}'`;
  const exists = kind === 'user' ? editor.findUser(name.text) !== undefined : editor.accounts.roles.has(name.text);
  if (!exists && ifExists) return { message: `${label} does not exist` };
  if (kind === 'user' && [ROOT_USER, ANONYMOUS_USER].includes(name.text))
    throw invalidAt(name, `user '${name.text}' cannot be dropped`);
  const account = kind === 'user' ? editor.user(name) : editor.changeableRole(name);
  const affected = editor.usersOf(account);
  const members = kind === 'role' ? affected : [];
  editor.change(
    members.map((user) => ({ ...user, roles: user.roles.filter((role) => role !== name.text) })),
    [account],
  );
  const orphans = kind === 'user' ? creationsOf(name.text, editor.context.transaction.catalog) : [];
  const warning =
    orphans.length > 0 ? `. These ran with its rights, and must be created again: ${orphans.join(', ')}` : '';
  return { message: `${label} dropped successfully${warning}`, affected };
}
