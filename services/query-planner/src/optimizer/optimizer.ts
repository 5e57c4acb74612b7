/**
 * Turns a logical tree into a plan, in one walk. On the way down each node is told what is demanded of it (predicates,
 * slots, an order, a row count) and passes on what it can; on the way up it puts its operator on its input's plan.
 */

import { isDeterministic, isRowIndependent } from '@syndrdb/execution';
import { countWork, type Expression, mapInSteps, type Slot, unreachable } from '@syndrdb/model';
import type { Column, Plan, RowWindow, SortKey } from '@syndrdb/protocol';
import { isLeakproof } from '../binder/barrier.ts';
import { argumentsOf, type Logical, type LogicalOf, type OrderKey, outerExpressionsOf } from '../binder/logical.ts';
import {
  column,
  conjunctsOf,
  constant,
  nodeCount,
  readsOnly,
  readsSlot,
  substitute,
  withSlotsOf,
} from '../expressions.ts';
import { WORK, withinPlanningLimit } from '../planning-limit.ts';
import { planBundle } from './access-path.ts';
import { asAdvice, withoutAdvice } from './advice.ts';
import { distinctCount, knownValue } from './estimates.ts';
import { planJoin } from './join-order.ts';
import { COST, type Demand, type Planned, type Planning, planned } from './planning.ts';
import { withAggregate, withColumns, withFilter, withLimit, withSort, withTop } from './pushdown.ts';
import { asSemiJoin } from './semi-join.ts';

/** Inlining repeats an expression wherever its column was read, so through nested queries it could grow without bound. */
const INLINED_GROWTH_NODES_MAX = 200;
const UNKNOWN_ROW_COUNT = 100;

export function planLogical(node: Logical, demand: Demand, planning: Planning): Planned {
  switch (node.kind) {
    case 'bundle':
      return planBundle(node, demand, planning);
    case 'supplied': {
      const columns = [...node.fields].map(([slot, field]) => ({ slot, field }));
      return withFilter(
        planned({ kind: 'supplied', name: node.name, columns }, UNKNOWN_ROW_COUNT, 0),
        demand.predicates,
        planning,
      );
    }
    case 'values':
      return withFilter(planned(node, node.rows.length, 0), demand.predicates, planning);
    case 'filter':
      return planLogical(
        node.input,
        { ...demand, predicates: [...conjunctsOf(node.predicate), ...demand.predicates] },
        planning,
      );
    case 'barrier':
      return planBarrier(node, demand, planning);
    case 'compute':
      return planCompute(node, demand, planning);
    case 'aggregate':
      return planAggregate(node, demand, planning);
    case 'sort':
      return planSort(node, demand, planning);
    case 'limit':
      return planLimit(node, demand, planning);
    case 'join':
      return planJoin(node, demand, planning);
    case 'setOperation':
      return planSetOperation(node, demand, planning);
    case 'subquery':
      return planSubquery(node, demand, planning);
    default:
      return unreachable(node);
  }
}

function definitionsOf(columns: readonly Column[]): Map<Slot, Expression> {
  return new Map(columns.map(({ slot, expression }) => [slot, expression]));
}

/** `expression` in terms of what lies beneath the definitions, where that means the same. */
function inlined(expression: Expression, definitions: ReadonlyMap<Slot, Expression>): Expression | undefined {
  const result = substitute(expression, definitions);
  return isDeterministic(result) && nodeCount(result) - nodeCount(expression) <= INLINED_GROWTH_NODES_MAX
    ? result
    : undefined;
}

/** Splits predicates into those that `lower` can restate for the input, and those that stay above the node. */
function splitPredicates(
  { predicates }: Demand,
  lower: (predicate: Expression) => Expression | undefined,
): { below: Expression[]; above: Expression[] } {
  const lowered = predicates.map(lower);
  return { below: lowered.flatMap(conjunctsOf), above: predicates.filter((_, position) => !lowered[position]) };
}

/** What is not leakproof is tested in a step of its own, on the rows that the input has let through. */
function planBarrier(node: LogicalOf<'barrier'>, demand: Demand, planning: Planning): Planned {
  const passes = (predicate: Expression): boolean => isLeakproof(predicate, node.fallibleSlots);
  const above = demand.predicates.filter((predicate) => !passes(predicate));
  const predicates = [...demand.predicates.filter(passes), ...above.filter(isDeterministic).map(asAdvice)];
  const slots = withSlotsOf(demand.slots, above);
  return withFilter(planLogical(node.input, { ...demand, predicates, slots }, planning), above, planning);
}

function planCompute(node: LogicalOf<'compute'>, demand: Demand, planning: Planning): Planned {
  const definitions = definitionsOf(node.columns);
  const { below, above } = splitPredicates(demand, (predicate) => inlined(predicate, definitions));
  const wanted = withSlotsOf(demand.slots, above);
  const columns = node.columns.filter(({ slot }) => wanted.has(slot));
  const lower = (expression: Expression): Expression => inlined(expression, definitions) ?? expression;
  const input = planLogical(
    node.input,
    {
      predicates: below,
      slots: withSlotsOf(
        wanted,
        columns.map(({ expression }) => expression),
      ),
      order: demand.order?.map((key) => ({ ...key, expression: lower(key.expression) })),
      rowsWanted: above.length === 0 ? demand.rowsWanted : undefined,
      lookup: demand.lookup && { ...demand.lookup, key: lower(demand.lookup.key) },
    },
    planning,
  );
  return withFilter(withColumns(input, columns, wanted), above, planning);
}

function planAggregate(node: LogicalOf<'aggregate'>, demand: Demand, planning: Planning): Planned {
  const { keys } = node;
  const definitions = definitionsOf(keys);
  const keySlots = new Set(definitions.keys());
  const { below, above } = splitPredicates(demand, (predicate) =>
    keys.length > 0 && readsOnly(predicate, keySlots) ? inlined(predicate, definitions) : undefined,
  );
  const wanted = withSlotsOf(demand.slots, above);
  const calls = node.calls.filter(({ slot }) => wanted.has(slot));
  const slots = withSlotsOf([], [...definitions.values(), ...calls.flatMap(argumentsOf)]);
  const input = planLogical(node.input, { predicates: below, slots }, planning);
  const combinations = keys.reduce(
    (count, { expression }) => count * (distinctCount(expression, planning) ?? UNKNOWN_ROW_COUNT),
    1,
  );
  return withFilter(
    withAggregate(input, keys, calls, slots, Math.min(combinations, input.rows), planning),
    above,
    planning,
  );
}

/** `top` is the LIMIT directly above, if there is one. */
function planSort(node: LogicalOf<'sort'>, demand: Demand, planning: Planning, top?: RowWindow): Planned {
  const order: readonly OrderKey[] = node.keys.filter(({ expression }) => !isRowIndependent(expression));
  const { predicates, rowsWanted } = demand;
  const slots = withSlotsOf(
    demand.slots,
    order.map(({ expression }) => expression),
  );
  const input = planLogical(node.input, { predicates, slots, order, rowsWanted }, planning);
  const limited = (sorted: Planned): Planned =>
    top ? withLimit(sorted, top, rowsWanted ?? sorted.rows) : { ...sorted, meetsOrder: false };
  if (input.meetsOrder || order.length === 0) return limited(input);

  const columns: Column[] = [];
  const keys = order.map(({ expression, descending, nullsFirst }): SortKey => {
    const slot = expression.kind === 'column' ? expression.slot : planning.newSlot('(sort key)');
    if (expression.kind !== 'column') columns.push({ slot, expression });
    return { slot, type: expression.type, descending, nullsFirst };
  });
  const keyed = withColumns(input, columns, slots);
  return top?.limit
    ? withTop(keyed, keys, top, rowsWanted ?? keyed.rows)
    : limited(withSort(keyed, keys, demand.slots));
}

function planLimit(node: LogicalOf<'limit'>, demand: Demand, planning: Planning): Planned {
  const count = (expression: Expression): number | undefined => {
    const value = knownValue(expression, planning);
    return value === undefined ? UNKNOWN_ROW_COUNT : value === null ? undefined : Math.max(Number(value), 0);
  };
  const limit = node.limit && count(node.limit);
  const rowsWanted = limit === undefined ? undefined : limit + ((node.offset && count(node.offset)) ?? 0);
  const below: Demand = { predicates: [], slots: withSlotsOf(demand.slots, demand.predicates), rowsWanted };
  if (node.input.kind === 'sort')
    return withFilter(planSort(node.input, below, planning, node), demand.predicates, planning);
  const input = planLogical(node.input, below, planning);
  return withFilter(withLimit(input, node, rowsWanted ?? input.rows), demand.predicates, planning);
}

function planSetOperation(node: LogicalOf<'setOperation'>, demand: Demand, planning: Planning): Planned {
  // Advice that only some inputs took would change what EXCEPT, or a HAVING above, lets through.
  const { below, above } = splitPredicates({ ...demand, predicates: withoutAdvice(demand.predicates) }, (predicate) =>
    isDeterministic(predicate) ? predicate : undefined,
  );
  const wanted = withSlotsOf(demand.slots, above);
  // INTERSECT and EXCEPT compare whole rows, whichever columns are read afterwards.
  const isKept = (_: unknown, position: number): boolean =>
    node.operator !== 'union' || wanted.has(node.columns[position].slot);
  const planInput = ({ input, slots: allSlots }: (typeof node.inputs)[number]): Planned & { slots: Slot[] } => {
    countWork(WORK.column * allSlots.length);
    const definitions = new Map(
      node.columns.map(({ slot, type }, position) => [slot, column(allSlots[position], type)]),
    );
    const predicates = below.map((predicate) => substitute(predicate, definitions));
    const slots = allSlots.filter(isKept);
    return { slots, ...planLogical(input, { predicates, slots: new Set(slots) }, planning) };
  };
  // A set operation is planned once in an optimization, so its inputs name the work.
  const inputs = mapInSteps(node.inputs, 'plans', (input) => withinPlanningLimit(() => planInput(input)));
  const inputRows = inputs.reduce((total, input) => total + input.rows, 0);
  const cost = inputs.reduce(
    (total, input) => total + input.cost,
    node.operator === 'union' ? 0 : inputRows * COST.hashBuildRow,
  );
  const plan: Plan = {
    ...node,
    columns: node.columns.filter(isKept),
    inputs: inputs.map(({ plan, slots }) => ({ plan, slots })),
  };
  return withFilter(planned(plan, node.operator === 'union' ? inputRows : inputs[0].rows, cost), above, planning);
}

function planSubquery(node: LogicalOf<'subquery'>, demand: Demand, planning: Planning): Planned {
  const semiJoin = asSemiJoin(node, demand);
  if (semiJoin) return planLogical(semiJoin.join, { predicates: semiJoin.predicates, slots: demand.slots }, planning);
  const { slot, test, correlation } = node;
  const { below, above } = splitPredicates(demand, (predicate) => (readsSlot(predicate, slot) ? undefined : predicate));
  if (above.length === 0 && !demand.slots.has(slot)) return planLogical(node.input, demand, planning);

  const slots = withSlotsOf(demand.slots, [...above, ...outerExpressionsOf(node)]);
  const input = planLogical(node.input, { predicates: below, slots, order: demand.order }, planning);
  const inner: Logical =
    test.kind === 'exists' ? { kind: 'limit', input: node.subquery, limit: constant(1, 'int') } : node.subquery;
  const subquery = planLogical(
    inner,
    { predicates: [], slots: withSlotsOf([], test.kind === 'exists' ? [] : [test.value]) },
    planning,
  );
  const cost = input.cost + subquery.cost * (correlation.length > 0 ? input.rows : 1);
  const plan: Plan = { kind: 'subquery', input: input.plan, slot, subquery: subquery.plan, test, correlation };
  return withFilter({ ...planned(plan, input.rows, cost), meetsOrder: input.meetsOrder }, above, planning);
}
