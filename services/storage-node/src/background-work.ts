/**
 * Building new indexes, and deleting partitions that have left, a small step at a time. Steps write through the memtable
 * like any commit, and their progress is part of each checkpoint, so after a crash they go on from where that left them.
 */
import {
  ALL_PARTITIONS,
  databaseIdOf,
  documentIdOf,
  type Key,
  keyAfterPrefix,
  keySpaceOf,
  objectIdOf,
  partitionOf,
  prefixRange,
} from '@syndrdb/model';
import type { Pacer } from '@syndrdb/runtime';
import type { Applier } from './applier.ts';
import type { Room } from './disk/room.ts';
import type { Obstacle } from './indexes/index-builds.ts';
import { EntryFailure, EntryMaker, NO_VALUE } from './indexes/index-entries.ts';
import type { History } from './store/history.ts';
import { type KeyStep, keySteps } from './store/key-steps.ts';
import type { NodeState } from './store/node-state.ts';
import { keyAfter } from './store/snapshot.ts';

const BUILD_STEP_DOCUMENTS = 256;

/** A bundle that is being searched for the documents of partitions that have left. */
interface Sweep {
  readonly space: Key;
  readonly partitions: readonly number[];
  readonly steps: Iterator<KeyStep, void>;
}

export class BackgroundWork {
  readonly #history: History;
  readonly #state: NodeState;
  readonly #applier: Applier;
  readonly #room: Room;
  #sweep?: Sweep;

  constructor(history: History, state: NodeState, applier: Applier, room: Room) {
    this.#history = history;
    this.#state = state;
    this.#applier = applier;
    this.#room = room;
  }

  get hasWork(): boolean {
    return this.#state.builds.runningCount > 0 || this.#state.holdings.mayHaveStrays;
  }

  /** Builds come first, since queries may be waiting for them. */
  step(pacer: Pacer): Promise<void> | undefined {
    const build = this.#state.builds.next;
    if (!build) return this.#sweepSome(pacer);
    this.#buildSome(...build, pacer);
    return undefined;
  }

  async #sweepSome(pacer: Pacer): Promise<void> {
    const state = this.#state;
    const { holdings } = state;
    if (!this.#sweep) {
      const partitions = ALL_PARTITIONS.filter((partition) => !holdings.keeps(partition));
      const space = state.anySpaceIn(partitions);
      holdings.mayHaveStrays = space !== undefined;
      if (space === undefined) return;
      this.#sweep = { space, partitions, steps: keySteps(() => this.#history.latest(), prefixRange(space)) };
    }
    const { space, partitions, steps } = this.#sweep;
    const { value: step } = steps.next();
    if (step) {
      const strays = step.keys.filter((key) => !holdings.keeps(partitionOf(key)));
      return this.#applier.applyLocally(
        strays.map((key) => ({ key, value: null })),
        pacer,
      );
    }
    // A document whose key is damaged is never found, and would be sought for ever.
    state.clearCounts(
      space,
      partitions.filter((partition) => !holdings.keeps(partition)),
    );
    this.#sweep = undefined;
  }

  /** A failure stops only the build. To stop the node would stop it at every start, and put all its data out of reach. */
  #buildSome(indexSpace: Key, start: Key, pacer: Pacer): void {
    const { memtable, version } = this.#history;
    const { builds, damagedBundles } = this.#state;
    const latest = this.#history.latest();
    const bundle = latest.catalog.schemas.get(databaseIdOf(start))?.bundlesById.get(objectIdOf(start));
    const index = bundle?.indexes.find(({ id }) => id === objectIdOf(indexSpace));
    if (!bundle || !index) throw new Error('an index is being built that the catalog lacks');
    const maker = EntryMaker.of(bundle, index);
    if (this.#room.bytes === 0) return void builds.invalidate(maker, start, { reason: 'the disk is full' });
    let [next, count] = [start, 0];
    let obstacle: Obstacle | undefined;
    const stopAt = (documentKey: Key, reason: string): boolean => {
      obstacle = { documentKey, reason };
      return false;
    };
    const add = (key: Key, document: Buffer): boolean => {
      const entry = maker.entry(key, document);
      if (entry instanceof EntryFailure) return stopAt(key, entry.reason);
      if (entry) memtable.put(entry, NO_VALUE, version);
      next = keyAfter(key);
      return ++count < BUILD_STEP_DOCUMENTS && !pacer.isDue();
    };
    const onDamage = (key: Key): boolean => {
      damagedBundles.add(keySpaceOf(start));
      return stopAt(key, `document ${documentIdOf(key)} is damaged`);
    };
    if (latest.scan({ start, end: keyAfterPrefix(keySpaceOf(start)) }, false, add, onDamage))
      builds.finish(indexSpace, version);
    else if (obstacle) builds.invalidate(maker, start, obstacle);
    else builds.continueFrom(indexSpace, next);
  }
}
