/** The rights on which a transaction's changes rest. They must still hold when it commits. */
import type { Accounts, GrantScope, Key, Permission } from '@syndrdb/model';
import type { Rights } from './rights.ts';

interface Use {
  readonly id: string;
  /** The session's user, or the creator of a view or a trigger. */
  readonly holder: Rights;
  readonly permission: Permission;
  readonly scope: GrantScope;
  readonly action: string;
}

/** Each use is kept once, so the list grows with the catalog and not with the number of statements. */
export class UsedRights {
  readonly #uses: Use[] = [];
  readonly #ids = new Set<string>();

  get count(): number {
    return this.#uses.length;
  }

  /** Refuses a holder who lacks the right. `action` completes "does not have permission to". */
  require(holder: Rights, permission: Permission, scope: GrantScope, action: string): void {
    holder.require(permission, scope, action);
    if (holder.isPermanent) return;
    const id = `${permission} ${scope.databaseId} ${scope.objectId} ${holder.userId}`;
    if (this.#ids.has(id)) return;
    this.#ids.add(id);
    this.#uses.push({ id, holder, permission, scope, action });
  }

  /** Forgets all but the first `count`. */
  truncate(count: number): void {
    for (const { id } of this.#uses.splice(count)) this.#ids.delete(id);
  }

  /** Refuses unless all of them hold among these accounts. Returns the keys of the records that decided it. */
  confirm(accounts: Accounts): Key[] {
    const keys = new Set<Key>();
    for (const { holder, permission, scope, action } of this.#uses) {
      const current = holder.among(accounts);
      current.require(permission, scope, action);
      for (const key of current.accountKeys) keys.add(key);
    }
    return [...keys];
  }
}
