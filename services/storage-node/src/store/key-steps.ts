/** Walks the keys of a range a few at a time, so that other work can come between. */
import type { Key, KeyRange } from '@syndrdb/model';
import { rangeBeyond, type Snapshot } from './snapshot.ts';

const STEP_KEYS = 256;
/** Each value is checked as it is passed, so large ones make a step slow. */
const STEP_BYTES = 1024 * 1024;

export interface KeyStep {
  /** Those of damaged entries included. */
  readonly keys: readonly Key[];
  readonly damagedKeys: readonly Key[];
}

/** `snapshot` is asked again for each step, since a checkpoint may have closed the last one. */
export function* keySteps(snapshot: () => Pick<Snapshot, 'scan'>, range: KeyRange): Generator<KeyStep, void> {
  for (let rest = range; ; ) {
    const [keys, damagedKeys]: Key[][] = [[], []];
    let bytes = 0;
    const visit = (key: Key, value?: Buffer): boolean => {
      if (value) bytes += value.length;
      else damagedKeys.push(key);
      return keys.push(key) < STEP_KEYS && bytes < STEP_BYTES;
    };
    const isDone = snapshot().scan(rest, false, visit, visit);
    yield { keys, damagedKeys };
    if (isDone) return;
    // A damaged key may be out of order, and must not send the walk back.
    rest = rangeBeyond(rest, [rest.start, ...keys].sort()[keys.length], false);
  }
}
