/**
 * Long work that lets others take their turn. It is written as a generator that yields between short steps.
 *
 * The parser and the binder are plain recursive functions, which cannot yield. So they hand their long parts to `inSteps`.
 * Beneath `resumable` that unwinds the stack, runs the steps, and calls the whole function again, which then finds the
 * outcome ready. Anywhere else it runs the steps in one go. Short work pays for none of this.
 */
import { countWork, workCount } from './work.ts';

export type Steps<Outcome> = Generator<void, Outcome, void>;

/** By key and purpose, functions that return what the steps returned or throw what they threw. */
type Outcomes = Map<unknown, Map<string, () => unknown>>;

/** A fraction of a millisecond. */
const WORK_PER_STEP = 20_000;
const WORK_PER_ITEM = 20;
const UNSTEPPED_ITEMS_MAX = 8;

/** The innermost function that may be called again, if one is running. */
let running: { outcomes?: Outcomes } | undefined;

/** Work that has more steps to take. */
export class Unfinished<Outcome> {
  readonly steps: Steps<Outcome>;

  constructor(steps: Steps<Outcome>) {
    this.steps = steps;
  }
}

export function finish<Outcome>(steps: Steps<Outcome>): Outcome {
  for (;;) {
    const next = steps.next();
    if (next.done) return next.value;
  }
}

function* remember(steps: Steps<unknown>, byPurpose: Map<string, () => unknown>, purpose: string): Steps<void> {
  try {
    const outcome = yield* steps;
    byPurpose.set(purpose, () => outcome);
  } catch (error) {
    byPurpose.set(purpose, () => {
      throw error;
    });
  }
}

/**
 * What `start`'s steps return. The key and the purpose together name the work, and must be the same when the caller is
 * called again. If the work takes more than one step, that happens once for each name.
 */
export function inSteps<Outcome>(key: unknown, purpose: string, start: () => Steps<Outcome>): Outcome {
  const caller = running;
  if (!caller) return finish(start());
  const known = caller.outcomes?.get(key)?.get(purpose);
  if (known) return known() as Outcome;
  const steps = start();
  const first = steps.next();
  if (first.done) return first.value;
  caller.outcomes ??= new Map();
  const byPurpose = caller.outcomes.get(key) ?? new Map();
  caller.outcomes.set(key, byPurpose);
  throw new Unfinished(remember(steps, byPurpose, purpose));
}

function attempt<Outcome>(work: () => Outcome, caller: typeof running): Outcome | Unfinished<unknown> {
  const outer = running;
  running = caller;
  try {
    return work();
  } catch (thrown) {
    if (thrown instanceof Unfinished) return thrown;
    throw thrown;
  } finally {
    running = outer;
  }
}

function* resume<Outcome>(work: () => Outcome, caller: typeof running, first: Unfinished<unknown>): Steps<Outcome> {
  for (let awaited = first; ; ) {
    yield;
    yield* awaited.steps;
    const outcome = attempt(work, caller);
    if (!(outcome instanceof Unfinished)) return outcome;
    awaited = outcome;
  }
}

/** Calls `work`, which must be safe to call again from its start, and must not catch what `inSteps` throws. */
export function startResumable<Outcome>(work: () => Outcome): Outcome | Unfinished<Outcome> {
  const caller = {};
  const outcome = attempt(work, caller);
  return outcome instanceof Unfinished ? new Unfinished(resume(work, caller, outcome)) : outcome;
}

/** The same, as steps. */
export function* resumable<Outcome>(work: () => Outcome): Steps<Outcome> {
  const outcome = startResumable(work);
  return outcome instanceof Unfinished ? yield* outcome.steps : outcome;
}

/** `visit` may use `inSteps`, and is then called again for the same item. */
export function* visitSteps<Item>(items: readonly Item[], visit: (item: Item, position: number) => void): Steps<void> {
  let position = 0;
  const visitSome = (): void => {
    const stepEnd = workCount() + WORK_PER_STEP;
    for (; position < items.length && workCount() < stepEnd; position++) {
      countWork(WORK_PER_ITEM);
      visit(items[position], position);
    }
  };
  for (yield* resumable(visitSome); position < items.length; yield* resumable(visitSome)) yield;
}

/** `items.map`, through `inSteps`. The array itself is the key. */
export function mapInSteps<Item, Mapped>(
  items: readonly Item[],
  purpose: string,
  map: (item: Item, position: number) => Mapped,
): Mapped[] {
  if (items.length <= UNSTEPPED_ITEMS_MAX) return items.map(map);
  return inSteps(items, purpose, function* (): Steps<Mapped[]> {
    const mapped: Mapped[] = [];
    yield* visitSteps(items, (item, position) => mapped.push(map(item, position)));
    return mapped;
  });
}
