/** What one user may do, at one version of the catalog. Whatever no grant covers is denied. */
import {
  type Accounts,
  ANONYMOUS_USER,
  type BundleRecord,
  type Grant,
  type GrantScope,
  type Permission,
  type RelationshipEnd,
  type Schema,
  type ViewRecord,
} from '@syndrdb/model';
import { DatabaseError } from '@syndrdb/protocol';

export const SERVER: GrantScope = {};

export function scopeOf(object: BundleRecord | ViewRecord): GrantScope {
  return { databaseId: object.databaseId, objectId: object.id };
}

function covers(grant: GrantScope, { databaseId, objectId }: GrantScope): boolean {
  return (grant.databaseId ?? databaseId) === databaseId && (grant.objectId ?? objectId) === objectId;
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
    return this.#grants.some((grant) => covers(grant, scope) || covers(scope, grant));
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
