/** A storage node's store, in memory. Like LMDB's, a commit is whole or absent, and a reader never sees a later one. */
import sortedBtree from 'sorted-btree';

const BTree = sortedBtree.default ?? sortedBtree;

export class MemoryStore {
  readonly path = 'store';
  readonly sizeBytes = 0;
  /** Awaited before a commit takes effect, and after. */
  pause = async (_moment: 'before' | 'after') => undefined;
  tree = new BTree();

  openReader() {
    const tree = this.tree.clone();
    return {
      get: (key) => tree.get(key),
      scan({ start, end }, reverse, visit) {
        for (const [key, value] of reverse ? tree.entriesReversed(end, undefined, true) : tree.entries(start)) {
          if (key < start || key >= end) break;
          if (!visit(key, value)) return false;
        }
        return true;
      },
      close: () => undefined,
    };
  }

  async commit(mutations) {
    const { pause } = this;
    await pause('before');
    for (const { key, value } of mutations) {
      if (value) this.tree.set(key, Buffer.from(value));
      else this.tree.delete(key);
    }
    await pause('after');
  }

  async close() {}
}
