/**
 * Building new indexes, and deleting dropped data and partitions that have left, a small step at a time. Steps write through the memtable like any
 * commit, and their progress is part of each checkpoint, so after a crash they go on from where that left them.
 */
import {
  ALL_PARTITIONS,
  databaseIdOf,
  type Key,
  type KeyRange,
  keyAfterPrefix,
  keySpaceOf,
  objectIdOf,
  partitionOf,
  prefixRange,
} from '@syndrdb/model';
import { hasCode } from '@syndrdb/protocol';
import type { Applier } from './applier.ts';
import { EntryMaker, NO_VALUE } from './indexes/index-entries.ts';
import type { History } from './store/history.ts';
import type { NodeState } from './store/node-state.ts';
import { keyAfter, rangeBeyond } from './store/snapshot.ts';

const STEP_KEYS = 256;

export class BackgroundWork {
  /** Keys deleted since this process began. */
  reclaimedCount = 0;
  readonly #history: History;
  readonly #state: NodeState;
  readonly #applier: Applier;
  #reclaiming?: { readonly space: Key; readonly start: Key };
  /** What is left of the bundle that is being searched for strays. */
  #sweeping?: KeyRange;

  constructor(history: History, state: NodeState, applier: Applier) {
    this.#history = history;
    this.#state = state;
    this.#applier = applier;
  }

  get hasWork(): boolean {
    const { builds, garbage, holdings } = this.#state;
    return builds.size > 0 || garbage.size > 0 || holdings.mayHaveStrays;
  }

  /** Builds come first, since queries may be waiting for them, and take turns, so that a small one is not kept behind a big one. */
  step(): void {
    const [build] = this.#state.builds;
    const [garbage] = this.#state.garbage;
    if (build) this.#buildUnlessDamaged(...build);
    else if (garbage) this.#reclaim(garbage);
    else this.#sweep();
  }

  /** Those of damaged entries too, since no value is read. */
  #someKeysIn(range: KeyRange): { keys: Key[]; isDone: boolean } {
    const keys: Key[] = [];
    const take = (key: Key): boolean => keys.push(key) < STEP_KEYS;
    return { keys, isDone: this.#history.latest().scan(range, false, take, take) };
  }

  #sweep(): void {
    const { holdings } = this.#state;
    if (!this.#sweeping) {
      const space = this.#state.anySpaceIn(ALL_PARTITIONS.filter((partition) => !holdings.keeps(partition)));
      holdings.mayHaveStrays = space !== undefined;
      if (space === undefined) return;
      this.#sweeping = prefixRange(space);
    }
    const { keys, isDone } = this.#someKeysIn(this.#sweeping);
    this.#applier.applyLocally(
      keys.filter((key) => !holdings.keeps(partitionOf(key))).map((key) => ({ key, value: null })),
    );
    this.#sweeping = isDone ? undefined : rangeBeyond(this.#sweeping, keys[keys.length - 1], false);
  }

  /** To stop the node would stop it at every start, and put the sound documents out of reach too. */
  #buildUnlessDamaged(indexSpace: Key, start: Key): void {
    try {
      this.#build(indexSpace, start);
    } catch (error) {
      if (!hasCode(error, 'ERR_DATA_DAMAGED')) throw error;
      this.#state.builds.delete(indexSpace);
      this.#state.failedBuilds.set(indexSpace, { start, error });
    }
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
    const { keys, isDone } = this.#someKeysIn({ ...prefixRange(space), start: this.#reclaiming.start });
    for (const key of keys) this.#history.memtable.put(key, null, this.#history.version);
    this.reclaimedCount += keys.length;
    if (isDone) this.#state.garbage.delete(space);
    this.#reclaiming = isDone ? undefined : { space, start: keyAfter(keys[keys.length - 1]) };
  }
}
