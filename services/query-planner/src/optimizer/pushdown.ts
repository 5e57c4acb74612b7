/**
 * Puts an operator on top of a plan. Where the plan is a gather of rows, as much of the operator as can be goes into
 * the fragment, to run on the storage nodes, and only what combines their results stays in the planner.
 */
import { outputSlots, splitAggregate } from '@syndrdb/execution';
import type { Expression, Slot } from '@syndrdb/model';
import type { AggregateCall, Column, GatherPlan, Plan, RowWindow, SortKey } from '@syndrdb/protocol';
import { allOf, column, withSlotsOf } from '../expressions.ts';
import { withoutAdvice } from './advice.ts';
import { guessFraction } from './estimates.ts';
import { COST, type Planned, type Planning, planned, sortCost } from './planning.ts';

/** A gather for FOR UPDATE stays as it is, since the planner must see each document's id. */
function openGather({ plan }: Planned): GatherPlan | undefined {
  return plan.kind === 'gather' && plan.order.length > 0 && !plan.forUpdate ? plan : undefined;
}

function regather(gather: GatherPlan, top: Plan, rows: number, cost: number, order = gather.order): Planned {
  return planned({ ...gather, fragment: planned(top, rows, cost).plan, order }, rows, cost);
}

export function withFilter(input: Planned, demanded: readonly Expression[], planning: Planning): Planned {
  const predicates = withoutAdvice(demanded);
  if (predicates.length === 0) return input;
  const rows = Math.max(1, input.rows * guessFraction(predicates, planning));
  const cost = input.cost + input.rows * COST.evaluateRow;
  const predicate = allOf(predicates);
  const gather = openGather(input);
  const result = gather
    ? regather(gather, { kind: 'filter', input: gather.fragment, predicate }, rows, cost)
    : planned({ kind: 'filter', input: input.plan, predicate }, rows, cost);
  return { ...input, ...result };
}

/** A slot passed through a projection. Nothing is computed on it, so its type plays no part. */
function carried(slot: Slot): Column {
  return { slot, expression: column(slot, 'string') };
}

function keptColumns(input: Planned, kept: ReadonlySet<Slot>): Column[] {
  return outputSlots(input.plan)
    .filter((slot) => kept.has(slot))
    .map(carried);
}

/** Adds `columns`, and of the input's slots keeps those in `kept`. */
export function withColumns(input: Planned, columns: readonly Column[], kept: ReadonlySet<Slot>): Planned {
  if (columns.length === 0) return input;
  const cost = input.cost + input.rows * COST.evaluateRow;
  const gather = openGather(input);
  if (!gather) {
    const project: Plan = { kind: 'project', input: input.plan, columns: [...keptColumns(input, kept), ...columns] };
    return { ...input, ...planned(project, input.rows, cost) };
  }
  const passed = keptColumns(input, new Set([...kept, ...gather.order.map(({ slot }) => slot)]));
  const project: Plan = { kind: 'project', input: gather.fragment, columns: [...passed, ...columns] };
  return { ...input, ...regather(gather, project, input.rows, cost) };
}

/** Drops, in the planner, the slots that an operator which holds its rows would hold for nothing. */
export function pruned(input: Planned, kept: ReadonlySet<Slot>): Planned {
  const columns = keptColumns(input, kept);
  if (columns.length === outputSlots(input.plan).length) return input;
  return { ...input, ...planned({ kind: 'project', input: input.plan, columns }, input.rows, input.cost) };
}

export function withSort(input: Planned, keys: readonly SortKey[], kept: ReadonlySet<Slot>): Planned {
  // The sort is stable, so a last key by which the input is already ordered comes for free.
  const [inputKey] = input.plan.kind === 'gather' ? input.plan.order : [];
  const lastKey = keys[keys.length - 1];
  const isLastFree =
    keys.length > 1 &&
    inputKey?.slot === lastKey.slot &&
    inputKey.descending === lastKey.descending &&
    inputKey.nullsFirst === lastKey.nullsFirst;
  const needed = isLastFree ? keys.slice(0, -1) : keys;
  const { plan } = pruned(input, new Set([...kept, ...needed.map(({ slot }) => slot)]));
  return planned({ kind: 'sort', input: plan, keys: needed }, input.rows, input.cost + sortCost(input.rows));
}

function limitAbove(input: Planned, { limit, offset }: RowWindow, rowsWanted: number): Planned {
  const plan: Plan = { kind: 'limit', input: input.plan, limit, offset, isPartial: false };
  return planned(plan, Math.min(input.rows, rowsWanted), input.cost);
}

export function withLimit(input: Planned, window: RowWindow, rowsWanted: number): Planned {
  const gather = window.limit && openGather(input);
  if (!gather) return limitAbove(input, window, rowsWanted);
  const partial: Plan = {
    kind: 'limit',
    input: gather.fragment,
    limit: window.limit,
    offset: window.offset,
    isPartial: true,
  };
  return limitAbove(regather(gather, partial, Math.min(input.rows, rowsWanted), input.cost), window, rowsWanted);
}

/** ORDER BY with LIMIT. */
export function withTop(input: Planned, keys: readonly SortKey[], window: RowWindow, rowsWanted: number): Planned {
  const top = { limit: window.limit, offset: window.offset };
  const rows = Math.min(input.rows, rowsWanted);
  const cost = input.cost + sortCost(input.rows, rowsWanted);
  const gather = openGather(input);
  if (!gather) return limitAbove(planned({ kind: 'sort', input: input.plan, keys, top }, rows, cost), top, rowsWanted);
  // Ending in the DocumentID makes the order total, as a gather's must be.
  const id = gather.order[gather.order.length - 1];
  const order = keys.some(({ slot }) => slot === id.slot) ? keys : [...keys, id];
  return limitAbove(
    regather(gather, { kind: 'sort', input: gather.fragment, keys: order, top }, rows, cost, order),
    top,
    rowsWanted,
  );
}

/** A fragment that aggregates no longer needs the columns that ordered its rows. */
function withoutUnreadColumns(fragment: Plan, read: ReadonlySet<Slot>): Plan {
  switch (fragment.kind) {
    case 'scan':
      return { ...fragment, columns: fragment.columns.filter(({ slot }) => read.has(slot)) };
    case 'filter':
      return { ...fragment, input: withoutUnreadColumns(fragment.input, withSlotsOf(read, [fragment.predicate])) };
    case 'project': {
      const columns = fragment.columns.filter(({ slot }) => read.has(slot));
      const below = withSlotsOf(
        [],
        columns.map(({ expression }) => expression),
      );
      return { ...fragment, columns, input: withoutUnreadColumns(fragment.input, below) };
    }
    default:
      return fragment;
  }
}

/** `read` is the slots that the keys and calls read. */
export function withAggregate(
  input: Planned,
  keys: readonly Column[],
  calls: readonly AggregateCall[],
  read: ReadonlySet<Slot>,
  groupCount: number,
  planning: Planning,
): Planned {
  const cost = input.cost + input.rows * COST.groupRow;
  const gather = openGather(input);
  const splits = calls.map(
    (call) => gather && splitAggregate(call, () => planning.newSlot(planning.slotNames[call.slot])),
  );
  if (!gather || !splits.every((split) => split !== undefined)) {
    return planned({ kind: 'aggregate', input: input.plan, keys, calls, isPartial: false }, groupCount, cost);
  }
  const fragment = withoutUnreadColumns(gather.fragment, read);
  const partial: Plan = {
    kind: 'aggregate',
    input: fragment,
    keys,
    calls: splits.flatMap((split) => split.partial),
    isPartial: true,
  };
  const groupKeys = keys.map(({ slot, expression }) => ({ slot, expression: column(slot, expression.type) }));
  const final: Plan = {
    kind: 'aggregate',
    input: regather(gather, partial, groupCount, cost, []).plan,
    keys: groupKeys,
    calls: splits.flatMap((split) => split.final),
    isPartial: false,
  };
  const results = calls.map(({ slot }, position) => ({ slot, expression: splits[position].result }));
  return planned(
    { kind: 'project', input: planned(final, groupCount, cost).plan, columns: [...groupKeys, ...results] },
    groupCount,
    cost,
  );
}
