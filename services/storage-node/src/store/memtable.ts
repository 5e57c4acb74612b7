/**
 * What was applied since a checkpoint, sorted by key. Each key has a chain of revisions, newest first: a reader at a
 * version takes the first one that is not later, so one tree serves every snapshot.
 */
import { compareKeys, type Key, type KeyRange, type Mutation } from '@syndrdb/model';
import type { Version } from '@syndrdb/protocol';
import sortedBtree from 'sorted-btree';

/** A CommonJS module: Node gives its exports object as the default, and Vitest its `default` member. */
const BTree = sortedBtree.default ?? (sortedBtree as unknown as typeof sortedBtree.default);

/** What the tree, the revision and the buffer's wrapper cost beyond the bytes themselves. */
const REVISION_OVERHEAD_BYTES = 160;

export interface Revision extends Mutation {
  readonly version: Version;
  readonly older?: Revision;
}

function revisionAt(newest: Revision | undefined, version: Version): Revision | undefined {
  let revision = newest;
  while (revision && revision.version > version) revision = revision.older;
  return revision;
}

export class Memtable {
  readonly #tree = new BTree<Key, Revision>(undefined, compareKeys);
  #sizeBytes = 0;

  get sizeBytes(): number {
    return this.#sizeBytes;
  }

  put(key: Key, value: Buffer | null, version: Version): void {
    // Most keys are new, and then the tree is descended once.
    const isNew = this.#tree.set(key, { key, value, version, older: undefined }, false);
    if (!isNew) this.#tree.set(key, { key, value, version, older: this.#tree.get(key) });
    this.#sizeBytes += REVISION_OVERHEAD_BYTES + key.length + (value?.length ?? 0);
  }

  get(key: Key, version: Version): Revision | undefined {
    return revisionAt(this.#tree.get(key), version);
  }

  /** The first revision visible at `version` with a key in the range; with `reverse`, the last. */
  first({ start, end }: KeyRange, reverse: boolean, version: Version): Revision | undefined {
    let newest = reverse ? this.#tree.nextLowerPair(end)?.[1] : this.#tree.getPairOrNextHigher(start)?.[1];
    while (newest && newest.key >= start && newest.key < end) {
      const revision = revisionAt(newest, version);
      if (revision) return revision;
      newest = (reverse ? this.#tree.nextLowerPair(newest.key) : this.#tree.nextHigherPair(newest.key))?.[1];
    }
    return undefined;
  }

  /** Every revision in the range that is later than `version`, in no promised order. */
  revisionsAfter({ start, end }: KeyRange, version: Version): Revision[] {
    const revisions: Revision[] = [];
    this.#tree.forRange(start, end, false, (_, newest) => {
      for (
        let revision: Revision | undefined = newest;
        revision && revision.version > version;
        revision = revision.older
      )
        revisions.push(revision);
    });
    return revisions;
  }

  /** In order of key. Only for a memtable that is no longer written. */
  newestRevisions(): Iterable<Revision> {
    return this.#tree.values();
  }
}
