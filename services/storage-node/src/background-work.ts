/**
 * Building new indexes and deleting dropped data, a small step at a time. Steps write through the memtable like any
 * commit, and their progress is part of each checkpoint, so after a crash they go on from where that left them.
 */
import { databaseIdOf, type Key, keyAfterPrefix, keySpaceOf, objectIdOf, prefixRange } from '@syndrdb/model';
import { EntryMaker, NO_VALUE } from './indexes/index-entries.ts';
import type { History } from './store/history.ts';
import type { NodeState } from './store/node-state.ts';
import { keyAfter } from './store/snapshot.ts';

const STEP_KEYS = 256;

export class BackgroundWork {
  /** Keys deleted since this process began. */
  reclaimedCount = 0;
  readonly #history: History;
  readonly #state: NodeState;
  #reclaiming?: { readonly space: Key; start: Key };

  constructor(history: History, state: NodeState) {
    this.#history = history;
    this.#state = state;
  }

  get hasWork(): boolean {
    return this.#state.builds.size > 0 || this.#state.garbage.size > 0;
  }

  /** Builds come first, since queries may be waiting for them, and take turns, so that a small one is not kept behind a big one. */
  step(): void {
    const [build] = this.#state.builds;
    const [garbage] = this.#state.garbage;
    if (build) this.#build(...build);
    else if (garbage) this.#reclaim(garbage);
  }

  #build(indexSpace: Key, start: Key): void {
    const latest = this.#history.latest();
    const bundle = latest.catalog.schemas.get(databaseIdOf(start))?.bundlesById.get(objectIdOf(start));
    const index = bundle?.indexes.find(({ id }) => id === objectIdOf(indexSpace));
    if (!bundle || !index) throw new Error('an index is being built that the catalog lacks');
    const maker = EntryMaker.of(bundle, index);
    const entries: (Key | undefined)[] = [];
    let last = start;
    const isDone = latest.scan({ start, end: keyAfterPrefix(keySpaceOf(start)) }, false, (key, document) => {
      last = key;
      return entries.push(maker.entry(key, document)) < STEP_KEYS;
    });
    for (const entry of entries) if (entry) this.#history.memtable.put(entry, NO_VALUE, this.#history.version);
    this.#state.builds.delete(indexSpace);
    if (isDone) this.#state.readyVersions.set(indexSpace, this.#history.version);
    else this.#state.builds.set(indexSpace, keyAfter(last));
  }

  #reclaim(space: Key): void {
    if (this.#reclaiming?.space !== space) this.#reclaiming = { space, start: space };
    const keys: Key[] = [];
    const isDone = this.#history
      .latest()
      .scan({ ...prefixRange(space), start: this.#reclaiming.start }, false, (key) => keys.push(key) < STEP_KEYS);
    for (const key of keys) this.#history.memtable.put(key, null, this.#history.version);
    this.reclaimedCount += keys.length;
    if (isDone) this.#state.garbage.delete(space);
    else this.#reclaiming.start = keyAfter(keys[keys.length - 1]);
  }
}
