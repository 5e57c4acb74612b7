/** The set of an IN list whose items are all fixed. What an attempt has added stays, even if the attempt is given up. */
import type { Expression, Value } from '@syndrdb/model';
import { memoize } from '../memoize.ts';
import { readsParameters } from './analysis.ts';
import { ValueSet } from './value-set.ts';

class FixedList {
  readonly set = new ValueSet();
  addedCount = 0;

  /** Several queries may be filling one set in turns, so the item may be there already. */
  add(position: number, key: Value): void {
    this.set.addKey(key);
    this.addedCount = Math.max(this.addedCount, position + 1);
  }
}

/** One for each run if the list reads parameters, and otherwise one for all. */
export const fixedListOf = memoize((list: readonly Expression[]): ((parameters: readonly Value[]) => FixedList) => {
  if (list.some(readsParameters)) return memoize(() => new FixedList());
  const shared = new FixedList();
  return () => shared;
});
