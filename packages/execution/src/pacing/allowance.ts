/**
 * Compiled expressions cannot pause, and no plan knows how long their strings will be. So each function says what it is
 * about to do, and an attempt that would pass its allowance is given up. Its caller then takes fewer rows, or evaluates
 * one in steps.
 */
import type { Steps, Value, ValueType } from '@syndrdb/model';
import { ALLOWANCE, STEP_LENGTH } from '../limits.ts';

/** What a call that parses or formats costs, however short its text. */
export const CALL_COST = 64;
/** Reading JSON costs this many times what reading as much plain text does. */
const JSON_COST = 8;

export const HELD_AS_TEXT: readonly ValueType[] = ['string', 'json', 'blob', 'interval'];

const OVERDRAWN = new Error('an attempt has passed its allowance');
const account = { spent: 0, limit: Infinity, spentAtLastPause: 0 };

export function costPerCharacter(type: ValueType): number {
  return type === 'json' ? JSON_COST : 1;
}

export function lengthOf(value: Value | undefined): number {
  return typeof value === 'string' ? value.length : 0;
}

/** Best called before the work is done. Outside an attempt it only counts. */
export function spend(cost: number): void {
  account.spent += cost;
  if (account.spent > account.limit) throw OVERDRAWN;
}

/** For work in steps: spends, and says whether a step's worth has been spent since it last said so. */
export function isPauseDue(cost: number): boolean {
  spend(cost);
  if (account.spent - account.spentAtLastPause < STEP_LENGTH) return false;
  account.spentAtLastPause = account.spent;
  return true;
}

/** Since the process began. */
export function totalSpent(): number {
  return account.spent;
}

/** Undefined if it was given up. `work` must be safe to do again. */
export function attempt<Outcome>(work: () => Outcome): Outcome | undefined {
  const outerLimit = account.limit;
  account.limit = account.spent + ALLOWANCE;
  try {
    return work();
  } catch (error) {
    if (error !== OVERDRAWN) throw error;
    return undefined;
  } finally {
    account.limit = outerLimit;
  }
}

/** Takes all the steps without a pause, and spends for each that did not. */
export function atOnce<Outcome>(steps: Steps<Outcome>): Outcome {
  for (;;) {
    const next = steps.next();
    if (next.done) return next.value;
    if (account.spent !== account.spentAtLastPause) spend(STEP_LENGTH);
  }
}
