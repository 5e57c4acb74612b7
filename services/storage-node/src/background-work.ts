/**
 * Building new indexes, and deleting partitions that have left, a small step at a time. Steps write through the memtable
 * like any commit, and their progress is part of each checkpoint, so after a crash they go on from where that left them.
 */
import { ALL_PARTITIONS, databaseIdOf, type Key, objectIdOf, partitionOf, prefixRange } from '@syndrdb/model';
import type { Pacer } from '@syndrdb/runtime';
import type { Applier } from './applier.ts';
import { IndexBuilder } from './indexes/index-builder.ts';
import { EntryMaker } from './indexes/index-entries.ts';
import type { History } from './store/history.ts';
import { type KeyStep, keySteps } from './store/key-steps.ts';
import type { NodeState } from './store/node-state.ts';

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
  readonly #builder: IndexBuilder;
  #sweep?: Sweep;

  constructor(history: History, state: NodeState, applier: Applier) {
    this.#history = history;
    this.#state = state;
    this.#applier = applier;
    this.#builder = new IndexBuilder(history, state);
  }

  get hasWork(): boolean {
    return this.#state.builds.runningCount > 0 || this.#state.holdings.mayHaveStrays;
  }

  /** Builds come first, since queries may be waiting for them. */
  step(pacer: Pacer): Promise<void> | undefined {
    const build = this.#state.builds.next;
    if (!build) return this.#sweepSome(pacer);
    this.#builder.step(this.#makerOf(...build), build[1], pacer);
    return undefined;
  }

  /** For a full disk: queries must not wait for builds that cannot go on. Only between commits. */
  suspendBuilds(): void {
    const { builds } = this.#state;
    for (let build = builds.next; build; build = builds.next)
      builds.invalidate(this.#makerOf(...build), build[1], { reason: 'the disk is full' });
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

  #makerOf(indexSpace: Key, start: Key): EntryMaker {
    const bundle = this.#history.latest().catalog.schemas.get(databaseIdOf(start))?.bundlesById.get(objectIdOf(start));
    const index = bundle?.indexes.find(({ id }) => id === objectIdOf(indexSpace));
    if (!bundle || !index) throw new Error('an index is being built that the catalog lacks');
    return EntryMaker.of(bundle, index);
  }
}
