/**
 * Adds the entries of existing documents to a new index, a short step at a time. A failure stops only the build: to stop
 * the node would stop it at every start, and put all its data out of reach.
 */
import { documentIdOf, type Key, keyAfterPrefix, keySpaceOf, type Steps, Unfinished } from '@syndrdb/model';
import type { Pacer } from '@syndrdb/runtime';
import type { History } from '../store/history.ts';
import type { NodeState } from '../store/node-state.ts';
import { DAMAGED, keyAfter } from '../store/snapshot.ts';
import { type Entry, EntryFailure, type EntryMaker, NO_VALUE } from './index-entries.ts';

const STEP_DOCUMENTS = 256;

/** An entry that takes many steps. Commits come between them, and may replace its document. */
interface SlowEntry {
  readonly key: Key;
  readonly document: Buffer;
  readonly steps: Steps<Entry>;
}

export class IndexBuilder {
  readonly #history: History;
  readonly #state: NodeState;
  /** They go with their makers, when an index is dropped. */
  readonly #slowEntries = new WeakMap<EntryMaker, SlowEntry>();

  constructor(history: History, state: NodeState) {
    this.#history = history;
    this.#state = state;
  }

  /** Only between commits. */
  step(maker: EntryMaker, start: Key, pacer: Pacer): void {
    const slow = this.#slowEntries.get(maker);
    this.#slowEntries.delete(maker);
    this.#state.builds.continueFrom(maker.space, start);
    if (slow?.key === start) this.#goOnWith(slow, maker, pacer);
    else this.#scan(maker, start, pacer);
  }

  #scan(maker: EntryMaker, start: Key, pacer: Pacer): void {
    const { builds, damagedBundles } = this.#state;
    const bundleSpace = keySpaceOf(start);
    let count = 0;
    const visit = (key: Key, document: Buffer): boolean => {
      const entry = maker.entry(key, document);
      if (!(entry instanceof Unfinished))
        return this.#add(maker, key, entry) && ++count < STEP_DOCUMENTS && !pacer.isDue();
      this.#slowEntries.set(maker, { key, document: Buffer.from(document), steps: entry.steps });
      builds.advance(maker.space, key);
      return false;
    };
    const onDamage = (key: Key): boolean => {
      damagedBundles.add(bundleSpace);
      builds.invalidate(maker, start, { documentKey: key, reason: `document ${documentIdOf(key)} is damaged` });
      return false;
    };
    if (this.#history.latest().scan({ start, end: keyAfterPrefix(bundleSpace) }, false, visit, onDamage))
      builds.finish(maker.space, this.#history.version);
  }

  #goOnWith(slow: SlowEntry, maker: EntryMaker, pacer: Pacer): void {
    let next = slow.steps.next();
    while (!next.done && !pacer.isDue()) next = slow.steps.next();
    if (!next.done) return void this.#slowEntries.set(maker, slow);
    const current = this.#history.latest().getOrDamaged(slow.key);
    // A commit that replaced the document has made its entry.
    const isReplaced = current !== DAMAGED && !current?.equals(slow.document);
    this.#add(maker, slow.key, isReplaced ? undefined : next.value);
  }

  /** Returns whether the build can go on. */
  #add(maker: EntryMaker, key: Key, entry: Entry): boolean {
    const { builds } = this.#state;
    if (entry instanceof EntryFailure) {
      builds.invalidate(maker, key, { documentKey: key, reason: entry.reason });
      return false;
    }
    if (entry) this.#history.memtable.put(entry, NO_VALUE, this.#history.version);
    builds.advance(maker.space, keyAfter(key));
    return true;
  }
}
