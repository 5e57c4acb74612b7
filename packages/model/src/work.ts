/**
 * Work that cannot pause is counted, in units of about one visit to a node of an expression, so that it can be given up
 * before it keeps others waiting. A count, unlike a clock, refuses the same statements on every machine.
 */
const state: { count: number; countMax: number; refuse?: () => Error } = {
  count: 0,
  countMax: Number.POSITIVE_INFINITY,
};

/** Since the process began. */
export function workCount(): number {
  return state.count;
}

export function countWork(units: number): void {
  state.count += units;
  if (state.count > state.countMax) throw state.refuse?.();
}

export function isWorkLimited(): boolean {
  return state.refuse !== undefined;
}

/** Throws what `refuse` returns once `work` has counted more than `unitsMax`. Inside another limit, only that one holds. */
export function limitWork<Outcome>(unitsMax: number, refuse: () => Error, work: () => Outcome): Outcome {
  if (state.refuse) return work();
  state.refuse = refuse;
  state.countMax = state.count + unitsMax;
  try {
    return work();
  } finally {
    state.refuse = undefined;
    state.countMax = Number.POSITIVE_INFINITY;
  }
}
