/**
 * The bundles and views that a bound statement reads and writes. The binder can reach none without noting it here, and
 * the list is checked before each run, so a cached plan or a cursor never outlives a right.
 */
import type { BundleRecord, ViewRecord } from '@syndrdb/model';
import { type Rights, scopeOf } from './rights.ts';

export interface Need {
  readonly permission: 'read' | 'write';
  readonly object: BundleRecord | ViewRecord;
  /** Inside a view, its creator, whose rights count in place of the statement's. */
  readonly creator?: string;
}

function check({ permission, object, creator }: Need, rights: Rights): void {
  const holder = creator === undefined ? rights : rights.ofCreator(creator);
  if (holder.has(permission, scopeOf(object))) return;
  throw holder.denial(`${permission === 'read' ? 'read' : 'write to'} ${object.kind} '${object.name}'`);
}

export class Needs {
  readonly #needs = new Map<string, Need>();

  /** It is checked at once too, so that no later error tells of what the user may not see. */
  add(need: Need, rights: Rights): void {
    check(need, rights);
    this.#needs.set(`${need.permission} ${need.object.id} ${need.creator ?? ''}`, need);
  }

  check(rights: Rights): void {
    for (const need of this.#needs.values()) check(need, rights);
  }
}
