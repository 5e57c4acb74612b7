/** What one user may do, at one version of the catalog. Whatever no grant covers is denied. */
import {
  type Accounts,
  ANONYMOUS_USER,
  type BundleRecord,
  type Catalog,
  type Grant,
  type GrantScope,
  type Key,
  type Permission,
  type RelationshipEnd,
  ROOT_USER,
  recordKey,
  type Schema,
  type ViewRecord,
} from '@syndrdb/model';
import { DatabaseError } from '@syndrdb/protocol';

export const SERVER: GrantScope = {};

export function scopeOf(object: BundleRecord | ViewRecord): GrantScope {
  return { databaseId: object.databaseId, objectId: object.id };
}

/** The names of what a grant is on; undefined once that has been dropped. */
export function namesOfScope(
  catalog: Catalog,
  { databaseId, objectId }: GrantScope,
): { database?: string; bundle?: string } | undefined {
  if (databaseId === undefined) return {};
  const schema = catalog.schemas.get(databaseId);
  if (!schema || objectId === undefined) return schema && { database: schema.database.name };
  const object = schema.bundlesById.get(objectId) ?? [...schema.viewsByName.values()].find(({ id }) => id === objectId);
  return object && { database: schema.database.name, bundle: object.name };
}

function covers(grant: GrantScope, { databaseId, objectId }: GrantScope): boolean {
  return (grant.databaseId ?? databaseId) === databaseId && (grant.objectId ?? objectId) === objectId;
}

function overlap(one: GrantScope, other: GrantScope): boolean {
  return covers(one, other) || covers(other, one);
}

const KNOWN = new WeakMap<Accounts, Map<string, Rights>>();

export class Rights {
  /** Everyone's, while authentication is off. */
  static readonly UNLIMITED = new Rights('', [{ permission: 'admin' }]);

  readonly isServerAdmin: boolean;
  readonly #user: string;
  /** Set when the user no longer exists: how a denial explains that. */
  readonly #absence?: string;
  readonly #grants: readonly Grant[];
  readonly #accounts?: Accounts;
  readonly #visible = new WeakMap<Schema, Schema>();
  #accountKeys?: readonly Key[];

  /** With `userId`, a later user of the same name does not count. */
  static of(accounts: Accounts, name: string, userId?: string): Rights {
    const user = accounts.users.get(name);
    if (!user && name === ANONYMOUS_USER) return new Rights(name, [], accounts);
    if (!user || (userId ?? user.id) !== user.id) {
      const absence = userId === undefined ? 'created this view or trigger, and no longer exists' : 'was dropped';
      return new Rights(name, [], accounts, absence);
    }
    const known = KNOWN.get(accounts) ?? new Map<string, Rights>();
    const rights = known.get(name) ?? new Rights(name, accounts.grantsOf(user), accounts);
    KNOWN.set(accounts, known.set(name, rights));
    return rights;
  }

  private constructor(user: string, grants: readonly Grant[], accounts?: Accounts, absence?: string) {
    this.#user = user;
    this.#absence = absence;
    this.#grants = grants;
    this.#accounts = accounts;
    this.isServerAdmin = grants.some((grant) => grant.permission === 'admin' && covers(grant, SERVER));
  }

  get isUnlimited(): boolean {
    return this === Rights.UNLIMITED;
  }

  /** Whether nothing can take them away. */
  get isPermanent(): boolean {
    return this.isUnlimited || (this.isServerAdmin && this.#user === ROOT_USER);
  }

  get userId(): string | undefined {
    return this.#accounts?.users.get(this.#user)?.id;
  }

  /** The keys of the records that they come from: the user's, and those of its roles. */
  get accountKeys(): readonly Key[] {
    if (this.#accountKeys) return this.#accountKeys;
    const user = this.#accounts?.users.get(this.#user);
    const roles = user?.roles.flatMap((name) => this.#accounts?.roles.get(name) ?? []) ?? [];
    this.#accountKeys = user ? [user, ...roles].map(recordKey) : [];
    return this.#accountKeys;
  }

  /** The same user's, at another version of the catalog. */
  among(accounts: Accounts): Rights {
    return Rights.of(accounts, this.#user, this.userId);
  }

  /** Those of the creator of a view or a trigger. */
  ofCreator(name: string): Rights {
    return this.#accounts ? Rights.of(this.#accounts, name) : this;
  }

  /** A session that outlives its user owns no account, even once another user has the name. */
  ownsAccount(name: string): boolean {
    return name === this.#user && this.#absence === undefined;
  }

  has(permission: Permission, scope: GrantScope): boolean {
    return (
      this.isServerAdmin ||
      this.#grants.some(
        (grant) => (grant.permission === permission || grant.permission === 'admin') && covers(grant, scope),
      )
    );
  }

  /** `action` completes "does not have permission to". */
  require(permission: Permission, scope: GrantScope, action: string): void {
    if (!this.has(permission, scope)) throw this.denial(action);
  }

  denial(action: string): DatabaseError {
    const reason = this.#absence ?? `does not have permission to ${action}`;
    return new DatabaseError('ERR_PERMISSION_DENIED', `permission denied: user '${this.#user}' ${reason}`);
  }

  /** Whether the user has any permission on it, or on something in it. */
  sees(scope: GrantScope): boolean {
    return this.#grants.some((grant) => overlap(grant, scope));
  }

  /** As `sees`, but a grant on something in it that has since been dropped does not count. */
  seesIn(catalog: Catalog, scope: GrantScope): boolean {
    return this.#grants.some((grant) => overlap(grant, scope) && namesOfScope(catalog, grant) !== undefined);
  }

  /** The schema without the names that the user may not see. Lookups by id still find everything. */
  visiblePart(schema: Schema): Schema {
    const databaseId = schema.database.id;
    if (this.#grants.some((grant) => covers(grant, { databaseId }))) return schema;
    const seen = <Item extends BundleRecord | ViewRecord>(byName: ReadonlyMap<string, Item>): Map<string, Item> =>
      new Map([...byName].filter(([, object]) => this.sees(scopeOf(object))));
    const seesEnd = ({ bundleId }: RelationshipEnd): boolean => this.sees({ databaseId, objectId: bundleId });
    const visible = this.#visible.get(schema) ?? {
      ...schema,
      bundlesByName: seen(schema.bundlesByName),
      viewsByName: seen(schema.viewsByName),
      relationships: schema.relationships.filter(({ parent, child }) => seesEnd(parent) && seesEnd(child)),
    };
    this.#visible.set(schema, visible);
    return visible;
  }
}
