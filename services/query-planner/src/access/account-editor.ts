/** Finds and changes users and roles. Every change also writes the server's record, so that two never interleave. */
import {
  type Accounts,
  ADMIN_ROLE,
  ANONYMOUS_USER,
  BUILT_IN_ROLES,
  ROOT_USER,
  type RoleRecord,
  type UserRecord,
} from '@syndrdb/model';
import type { Name } from '@syndrdb/syndrql';
import { invalidAt, notFound } from '../located-error.ts';
import type { StatementContext } from '../statement-context.ts';

export type Account = UserRecord | RoleRecord;

/** Its id is fixed, since it exists before it is stored. */
const ANONYMOUS: UserRecord = { kind: 'user', id: ANONYMOUS_USER, name: ANONYMOUS_USER, roles: [], grants: [] };

export function newUser(id: string, name: string, passwordHash: string): UserRecord {
  return { kind: 'user', id, name, passwordHash, roles: name === ROOT_USER ? [ADMIN_ROLE] : [], grants: [] };
}

export class AccountEditor {
  readonly context: StatementContext;

  constructor(context: StatementContext) {
    this.context = context;
  }

  get accounts(): Accounts {
    return this.context.transaction.catalog.accounts;
  }

  findUser(name: string): UserRecord | undefined {
    return this.accounts.users.get(name) ?? (name === ANONYMOUS_USER ? ANONYMOUS : undefined);
  }

  user(name: Name): UserRecord {
    const user = this.findUser(name.text);
    if (!user) throw notFound('user', name, this.#suggestible(this.accounts.users));
    return user;
  }

  role(name: Name): RoleRecord {
    const role = this.accounts.roles.get(name.text);
    if (!role) throw notFound('role', name, this.#suggestible(this.accounts.roles));
    return role;
  }

  changeableRole(name: Name): RoleRecord {
    const role = this.role(name);
    if (BUILT_IN_ROLES.includes(role)) throw invalidAt(name, `role '${name.text}' is built in, and cannot be changed`);
    return role;
  }

  /** The users whose rights change with the account. */
  usersOf(account: Account): UserRecord[] {
    if (account.kind === 'user') return [account];
    return [...this.accounts.users.values()].filter(({ roles }) => roles.includes(account.name));
  }

  change(put: readonly Account[], removed: readonly Account[] = []): void {
    const { transaction } = this.context;
    transaction.changeCatalog([transaction.catalog.server, ...put], removed);
  }

  #suggestible(accounts: ReadonlyMap<string, Account>): Iterable<string> {
    return this.context.rights.isServerAdmin ? accounts.keys() : [];
  }
}
