/** The statements about users, roles and their rights. */
import type { Name, Parameter } from './expression.ts';

export type AccountKind = 'user' | 'role';

export type Password = Name | Parameter;

export type PermissionName = 'read' | 'write' | 'read-write' | 'admin';

export interface CreateUser {
  readonly kind: 'createUser';
  readonly name: Name;
  readonly ifNotExists: boolean;
  readonly password: Password;
}

export interface UpdateUser {
  readonly kind: 'updateUser';
  readonly name: Name;
  readonly password: Password;
  readonly force: boolean;
}

export interface CreateRole {
  readonly kind: 'createRole';
  readonly name: Name;
  readonly ifNotExists: boolean;
  readonly description?: string;
}

export interface UpdateRole {
  readonly kind: 'updateRole';
  readonly name: Name;
  readonly description: string;
}

export interface DropAccount {
  readonly kind: 'dropAccount';
  readonly account: AccountKind;
  readonly name: Name;
  readonly ifExists: boolean;
  readonly force: boolean;
}

/** GRANT or REVOKE of a permission. Without `on`, it covers the server. */
export interface ChangePermission {
  readonly kind: 'changePermission';
  readonly isGrant: boolean;
  readonly permission: PermissionName;
  readonly on?: { readonly level: 'database' | 'bundle'; readonly name: Name };
  readonly account: AccountKind;
  readonly name: Name;
  readonly force: boolean;
}

/** GRANT ROLE or REVOKE ROLE. */
export interface ChangeMembership {
  readonly kind: 'changeMembership';
  readonly isGrant: boolean;
  readonly role: Name;
  readonly user: Name;
  readonly force: boolean;
}

export interface UnlockUser {
  readonly kind: 'unlockUser';
  readonly name: Name;
}

export type AccessStatement =
  CreateUser | UpdateUser | CreateRole | UpdateRole | DropAccount | ChangePermission | ChangeMembership | UnlockUser;
