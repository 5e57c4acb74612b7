/** Users and roles. A grant names its database and bundle by id, so it follows a rename and never passes to a namesake. */

export const ROOT_USER = 'root';
/** Whoever sends an HTTP request without credentials. It has no password, and so cannot log in. */
export const ANONYMOUS_USER = 'anonymous';
export const ADMIN_ROLE = 'Dbo';

export type Permission = 'read' | 'write' | 'admin';

/** With neither id, the whole server. */
export interface GrantScope {
  readonly databaseId?: number;
  /** A bundle or a view. */
  readonly objectId?: number;
}

export interface Grant extends GrantScope {
  readonly permission: Permission;
}

export interface UserRecord {
  readonly kind: 'user';
  /** A UUID, by which a session knows that its user is not a later one of the same name. */
  readonly id: string;
  readonly name: string;
  /** Argon2id, with its salt and costs. */
  readonly passwordHash?: string;
  readonly roles: readonly string[];
  readonly grants: readonly Grant[];
}

export interface RoleRecord {
  readonly kind: 'role';
  readonly name: string;
  readonly description: string;
  readonly grants: readonly Grant[];
}

function builtInRole(name: string, description: string, permission: Permission): RoleRecord {
  return { kind: 'role', name, description, grants: [{ permission }] };
}

/** They are not stored, and cannot be changed. */
export const BUILT_IN_ROLES: readonly RoleRecord[] = [
  builtInRole(ADMIN_ROLE, 'Does anything, in every database', 'admin'),
  builtInRole('Data-Reader', 'Reads every database', 'read'),
  builtInRole('Data-Writer', 'Writes to every database', 'write'),
];

export class Accounts {
  readonly users: ReadonlyMap<string, UserRecord>;
  readonly roles: ReadonlyMap<string, RoleRecord>;

  constructor(users: readonly UserRecord[], roles: readonly RoleRecord[]) {
    this.users = new Map(users.map((user) => [user.name, user]));
    this.roles = new Map([...BUILT_IN_ROLES, ...roles].map((role) => [role.name, role]));
  }

  /** The user's own, and those of its roles. */
  grantsOf({ grants, roles }: UserRecord): Grant[] {
    return [...grants, ...roles.flatMap((name) => this.roles.get(name)?.grants ?? [])];
  }
}
