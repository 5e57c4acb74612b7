/** What the optimizer works with: the demands passed down a logical tree, and the costed plans passed back up. */

import { type BundleRecord, countWork, type Expression, type Index, type Slot, type Value } from '@syndrdb/model';
import type { Plan } from '@syndrdb/protocol';
import type { OrderKey } from '../binder/logical.ts';
import type { Unit } from '../binder/unit.ts';
import { WORK } from '../planning-limit.ts';
import type { BundleStatistics } from './bundle-statistics.ts';

/** Roughly microseconds per row, as measured on warm data. Only their ratios matter. */
export const COST = {
  /** Also stands for what a full scan costs a transaction: a conflict with every writer of the bundle. */
  scanStart: 200,
  scanRow: 0.05,
  indexProbe: 5,
  indexRow: 2,
  evaluateRow: 0.02,
  hashBuildRow: 0.2,
  hashBuildUniqueRow: 0.16,
  hashProbeRow: 0.08,
  mergeRow: 0.05,
  groupRow: 0.05,
  compareRow: 0.05,
} as const;

export interface Demand {
  /** Conditions that the rows must meet. */
  readonly predicates: readonly Expression[];
  /** The slots that will be read. It may name slots that the node does not offer. */
  readonly slots: ReadonlySet<Slot>;
  /** An order that would save work above. It need not be met. */
  readonly order?: readonly OrderKey[];
  /** How many rows will be read, if they come in `order`. */
  readonly rowsWanted?: number;
  /** A lookup join will ask for `count` values of `key`. It need not be met. */
  readonly lookup?: { readonly key: Expression; readonly count: number };
}

export interface Planned {
  readonly plan: Plan;
  readonly rows: number;
  readonly cost: number;
  readonly meetsOrder?: boolean;
  readonly meetsLookup?: boolean;
}

export interface Knowledge {
  readonly statistics: ReadonlyMap<BundleRecord, BundleStatistics>;
  /** Undefined where a value is not known yet. They only guide estimates: a plan is right for any values. */
  readonly parameters: readonly (Value | undefined)[];
  readonly canUseIndex: (bundle: BundleRecord, index: Index) => boolean;
}

/** One optimization of a bound statement. It leaves the statement as it was, so that it can be optimized again. */
export class Planning {
  readonly unit: Unit;
  readonly knowledge: Knowledge;
  readonly slotNames: string[];

  constructor(unit: Unit, knowledge: Knowledge) {
    this.unit = unit;
    this.knowledge = knowledge;
    this.slotNames = [...unit.slotNames];
  }

  newSlot(name: string): Slot {
    return this.slotNames.push(name) - 1;
  }
}

export function planned(plan: Plan, rows: number, cost: number): Planned {
  countWork(WORK.planNode);
  return { plan: { ...plan, estimate: { rows, cost } }, rows, cost };
}

export function sortCost(rows: number, rowsWanted = rows): number {
  const kept = Math.min(rows, rowsWanted);
  return COST.compareRow * (rows + kept * Math.log2(kept + 1));
}
