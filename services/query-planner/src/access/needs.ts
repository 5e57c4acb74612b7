/**
 * The bundles and views that a bound statement reads and writes. The binder can reach none without noting it here, and
 * the list is checked before each run, so a cached plan or a cursor never outlives a right.
 */
import type { BundleRecord, Catalog, ViewRecord } from '@syndrdb/model';
import { type Rights, SERVER, scopeOf } from './rights.ts';
import type { UsedRights } from './used-rights.ts';

export interface Need {
  readonly permission: 'read' | 'write';
  readonly object: BundleRecord | ViewRecord;
  /** Inside a view, its creator, whose rights count in place of the statement's. */
  readonly creator?: string;
}

function holderOf({ creator }: Need, rights: Rights): Rights {
  return creator === undefined ? rights : rights.ofCreator(creator);
}

function actionOf({ permission, object }: Need): string {
  return `${permission === 'read' ? 'read' : 'write to'} ${object.kind} '${object.name}'`;
}

function check(need: Need, rights: Rights): void {
  const holder = holderOf(need, rights);
  if (!holder.has(need.permission, scopeOf(need.object))) throw holder.denial(actionOf(need));
}

export class Needs {
  readonly #needs = new Map<string, Need>();
  #includesWrite = false;

  get includesWrite(): boolean {
    return this.#includesWrite;
  }

  /** It is checked at once too, so that no later error tells of what the user may not see. */
  add(need: Need, rights: Rights): void {
    check(need, rights);
    this.#needs.set(`${need.permission} ${need.object.id} ${need.creator ?? ''}`, need);
    this.#includesWrite ||= need.permission === 'write';
  }

  /** A statement that names no bundle still takes the server's time and memory, and so needs a grant on something. */
  check(rights: Rights, catalog: Catalog): void {
    for (const need of this.#needs.values()) check(need, rights);
    if (this.#needs.size === 0 && !rights.seesIn(catalog, SERVER))
      throw rights.denial('run a query, which needs a grant on something');
  }

  /** Makes a commit depend on them. */
  noteIn(used: UsedRights, rights: Rights): void {
    if (rights.isUnlimited) return;
    for (const need of this.#needs.values())
      used.require(holderOf(need, rights), need.permission, scopeOf(need.object), actionOf(need));
  }

  /** Whether the statement reads, as through a view, something that the holder of these rights may not. */
  reachBeyond(rights: Rights): boolean {
    return [...this.#needs.values()].some(
      ({ permission, object }) => permission === 'read' && !rights.has('read', scopeOf(object)),
    );
  }
}
