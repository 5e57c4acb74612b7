/**
 * What one checkpoint writes: the frozen memtables, and the node's state as of their end. It also deletes some of what
 * was dropped. That goes in order of key, and the memtables' changes to it are left out, so that LMDB gives up whole
 * pages and has next to none to copy, which is what lets a DROP through on a full disk.
 */
import { type Key, type Mutation, prefixRange } from '@syndrdb/model';
import type { Version } from '@syndrdb/protocol';
import type { History } from './store/history.ts';
import { keySteps } from './store/key-steps.ts';
import type { Memtable } from './store/memtable.ts';
import type { NodeState } from './store/node-state.ts';
import type { StoreReader } from './store/store-reader.ts';

/** With the values of the `newer` memtables, newest first, so that what was deleted since is never written. */
function* updated(revisions: Iterable<Mutation>, newer: readonly Memtable[]): Iterable<Mutation> {
  for (const revision of revisions) {
    const { key } = revision;
    const value = newer.map((memtable) => memtable.get(key, Number.POSITIVE_INFINITY)).find((one) => one !== undefined);
    yield value === undefined ? revision : { key, value };
  }
}

export class Checkpoint {
  readonly version: Version;
  readonly writtenVersion: Version;
  /** Newest first. */
  readonly memtables: readonly Memtable[];
  /** The key spaces that were dropped by its version. */
  readonly garbage: ReadonlySet<Key>;
  /** What the last pass through `mutations` did away with. */
  reclaimed = { keyCount: 0, emptiedSpaces: [] as Key[] };
  readonly #state: readonly Mutation[];
  readonly #stored: StoreReader;

  /** Only between commits. It takes over the work of one that has `failed`. */
  constructor(history: History, state: NodeState, failed?: Checkpoint) {
    this.version = history.version;
    this.writtenVersion = history.writtenVersion;
    this.memtables = history.freeze();
    this.garbage = new Set(state.garbage);
    this.#state = [...(failed ? failed.#state : []), ...state.takeMutations()];
    this.#stored = history.stored;
  }

  *mutations(reclaimStepsMax: number): Iterable<Mutation> {
    this.reclaimed = { keyCount: 0, emptiedSpaces: [] };
    for (const [position, memtable] of this.memtables.entries()) {
      const revisions = memtable.newestRevisions(this.garbage);
      yield* position === 0 ? revisions : updated(revisions, this.memtables.slice(0, position));
      for (const space of this.garbage) this.reclaimed.keyCount += memtable.keyCountIn(prefixRange(space));
    }
    yield* this.#state;
    let stepCount = 0;
    for (const space of this.garbage) {
      for (const { keys } of keySteps(() => this.#stored, prefixRange(space))) {
        if (keys.length > 0 && ++stepCount > reclaimStepsMax) return;
        for (const key of keys) yield { key, value: null };
        this.reclaimed.keyCount += keys.length;
      }
      this.reclaimed.emptiedSpaces.push(space);
    }
  }
}
