/** Chooses how to join two inputs: by hashing one, by merging both, or by looking each row up in an index. */

import { isDeterministic, isRowIndependent } from '@syndrdb/execution';
import { countWork, type Expression, type Slot } from '@syndrdb/model';
import type { JoinPlan, JoinType } from '@syndrdb/protocol';
import { ascending, type Logical, offeredSlots } from '../binder/logical.ts';
import { allOf, readsOnly, withSlotsOf } from '../expressions.ts';
import { WORK } from '../planning-limit.ts';
import { distinctCount, guessFraction } from './estimates.ts';
import { planLogical } from './optimizer.ts';
import { COST, type Demand, type Planned, type Planning, planned } from './planning.ts';
import { pruned } from './pushdown.ts';

export interface JoinInput {
  readonly planned: Planned;
  readonly offered: ReadonlySet<Slot>;
  /** Present when the input reads one bundle, and so can be planned again to use an index. */
  readonly replan?: (wishes: Pick<Demand, 'order' | 'lookup'>) => Planned;
}

type KeyPair = JoinPlan['keys'][number];

/** A larger table is not in the processor's cache, and then each chain of equal keys costs a trip to memory. */
const CACHED_ROWS_MAX = 50_000;
const SWAPPED: Partial<Record<JoinType, JoinType>> = { inner: 'inner', left: 'right', full: 'full' };

function readsOneBundle(node: Logical): boolean {
  const isRowByRow = node.kind === 'filter' || node.kind === 'compute' || node.kind === 'barrier';
  return isRowByRow ? readsOneBundle(node.input) : node.kind === 'bundle';
}

export function joinInput(node: Logical, demand: Demand, planning: Planning): JoinInput {
  const replan: JoinInput['replan'] = (wishes) => planLogical(node, { ...demand, ...wishes }, planning);
  return {
    planned: planLogical(node, demand, planning),
    offered: offeredSlots(node),
    replan: readsOneBundle(node) ? replan : undefined,
  };
}

export function keyPairOf(
  predicate: Expression,
  leftSlots: ReadonlySet<Slot>,
  rightSlots: ReadonlySet<Slot>,
): KeyPair | undefined {
  if (predicate.kind !== 'compare' || predicate.operator !== '=' || !isDeterministic(predicate)) return undefined;
  const { left, right } = predicate;
  if (isRowIndependent(left) || isRowIndependent(right)) return undefined;
  if (readsOnly(left, leftSlots) && readsOnly(right, rightSlots)) return { left, right };
  return readsOnly(right, leftSlots) && readsOnly(left, rightSlots) ? { left: right, right: left } : undefined;
}

/** The number of pairs that match. */
export function matchCount(
  left: JoinInput,
  right: JoinInput,
  conditions: readonly Expression[],
  planning: Planning,
): number {
  const pairCount = conditions.reduce((count, condition) => {
    const keys = keyPairOf(condition, left.offered, right.offered);
    if (!keys) return count * guessFraction([condition], planning);
    const leftValues = distinctCount(keys.left, planning) ?? left.planned.rows;
    return count / Math.max(leftValues, distinctCount(keys.right, planning) ?? right.planned.rows, 1);
  }, left.planned.rows * right.planned.rows);
  return Math.min(Math.max(pairCount, 1), Number.MAX_SAFE_INTEGER);
}

function resultCount(type: JoinType, matches: number, leftRows: number, rightRows: number): number {
  switch (type) {
    case 'inner':
      return matches;
    case 'semi':
      return Math.min(matches, leftRows);
    case 'anti':
      return Math.max(leftRows - matches, leftRows / 10);
    default:
      return Math.max(matches, leftRows, type === 'full' ? rightRows : 0);
  }
}

interface Option extends Pick<JoinPlan, 'method' | 'type' | 'keys'> {
  readonly left: Planned;
  readonly right: Planned;
  readonly cost: number;
}

function buildRowCost({ rows }: Planned, keys: readonly KeyPair[], { unit }: Planning): number {
  const isUnique = keys.some(({ right }) => right.kind === 'column' && unit.origins.get(right.slot)?.field.unique);
  return isUnique && rows > CACHED_ROWS_MAX ? COST.hashBuildUniqueRow : COST.hashBuildRow;
}

function optionsFor(
  type: JoinType,
  left: JoinInput,
  right: JoinInput,
  keys: readonly KeyPair[],
  planning: Planning,
): Option[] {
  const [probe, build] = [left.planned, right.planned];
  const probeCost = keys.length > 0 ? COST.hashProbeRow : build.rows * COST.evaluateRow;
  const hashCost = probe.cost + build.cost + build.rows * buildRowCost(build, keys, planning) + probe.rows * probeCost;
  const options: Option[] = [{ method: 'hash', type, keys, left: probe, right: build, cost: hashCost }];
  if (!right.replan || type === 'right' || type === 'full') return options;

  for (const first of keys) {
    const found = right.replan({ lookup: { key: first.right, count: probe.rows } });
    const ordered = [first, ...keys.filter((pair) => pair !== first)];
    if (found.meetsLookup)
      options.push({ method: 'lookup', type, keys: ordered, left: probe, right: found, cost: probe.cost + found.cost });
  }
  if (left.replan && keys.length > 0 && (type === 'inner' || type === 'left')) {
    const sortedLeft = left.replan({ order: keys.map((pair) => ascending(pair.left)) });
    const sortedRight = sortedLeft.meetsOrder
      ? right.replan({ order: keys.map((pair) => ascending(pair.right)) })
      : undefined;
    if (sortedRight?.meetsOrder) {
      const cost = sortedLeft.cost + sortedRight.cost + (probe.rows + build.rows) * COST.mergeRow;
      options.push({ method: 'merge', type, keys, left: sortedLeft, right: sortedRight, cost });
    }
  }
  return options;
}

/** `wanted` is the slots read above the join. */
export function joinPair(
  type: JoinType,
  left: JoinInput,
  right: JoinInput,
  conditions: readonly Expression[],
  wanted: ReadonlySet<Slot>,
  planning: Planning,
): JoinInput {
  const pairs = conditions.map((condition) => keyPairOf(condition, left.offered, right.offered));
  const keys = pairs.filter((pair) => pair !== undefined);
  const residual = conditions.filter((_, position) => !pairs[position]);
  const swappedType = SWAPPED[type];
  const swappedKeys = keys.map((pair) => ({ left: pair.right, right: pair.left }));
  const options = [
    ...optionsFor(type, left, right, keys, planning),
    ...(swappedType ? optionsFor(swappedType, right, left, swappedKeys, planning) : []),
  ];
  const best = options.reduce((cheapest, option) => (option.cost < cheapest.cost ? option : cheapest));

  const offered = type === 'semi' || type === 'anti' ? left.offered : new Set([...left.offered, ...right.offered]);
  countWork(WORK.column * offered.size);
  const read = withSlotsOf(wanted, conditions);
  const rows = resultCount(type, matchCount(left, right, conditions, planning), left.planned.rows, right.planned.rows);
  const plan: JoinPlan = {
    kind: 'join',
    method: best.method,
    type: best.type,
    left: pruned(best.left, read).plan,
    right: pruned(best.right, read).plan,
    keys: best.keys,
    condition: residual.length > 0 ? allOf(residual) : undefined,
    slots: [...wanted].filter((slot) => offered.has(slot)),
  };
  return { planned: planned(plan, rows, best.cost + rows * COST.evaluateRow), offered };
}
