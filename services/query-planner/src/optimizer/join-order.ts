/**
 * Inner joins, whether written with JOIN or with commas, are taken apart into their inputs and predicates, and put
 * together again greedily: always the two connected inputs with the smallest result. Outer joins keep their place.
 */

import { isDeterministic } from '@syndrdb/execution';
import { countWork, type Expression, type Slot, slotsOf } from '@syndrdb/model';
import { type Logical, type LogicalOf, offeredSlots } from '../binder/logical.ts';
import { allOf, anyOf, conjunctsOf, isSame, readsOnly, withSlotsOf } from '../expressions.ts';
import { WORK } from '../planning-limit.ts';
import { withoutAdvice } from './advice.ts';
import { rejectsPadding } from './implication.ts';
import { type JoinInput, joinInput, joinPair, matchCount } from './join-method.ts';
import type { Demand, Planned, Planning } from './planning.ts';
import { withFilter } from './pushdown.ts';

interface Link {
  readonly predicate: Expression;
  readonly slots: readonly Slot[];
}

function takeApart(node: Logical, inputs: Logical[], predicates: Expression[]): void {
  if (node.kind === 'filter' && isDeterministic(node.predicate)) {
    takeApart(node.input, inputs, predicates);
    predicates.push(...conjunctsOf(node.predicate));
  } else if (node.kind === 'join' && node.type === 'inner') {
    takeApart(node.left, inputs, predicates);
    takeApart(node.right, inputs, predicates);
    predicates.push(...conjunctsOf(node.condition));
  } else inputs.push(node);
}

/** `(k AND a) OR (k AND b)` is `k AND (a OR b)`, which shows a join key that every branch repeats. */
function factored(predicate: Expression): Expression[] {
  if (predicate.kind !== 'or') return [predicate];
  const branches = predicate.args.map(conjunctsOf);
  const shared = branches[0].filter((term) => branches.every((branch) => branch.some((other) => isSame(term, other))));
  if (shared.length === 0) return [predicate];
  const rest = branches.map((branch) => allOf(branch.filter((term) => !shared.some((other) => isSame(term, other)))));
  return [...shared, anyOf(rest)];
}

/** Removes from `list` the items that pass, and returns them. */
function extract<Item>(list: Item[], test: (item: Item) => boolean): Item[] {
  const [taken, left]: Item[][] = [[], []];
  for (const item of list) (test(item) ? taken : left).push(item);
  countWork(WORK.column * list.length);
  list.length = 0;
  for (const item of left) list.push(item);
  return taken;
}

function nextPair(
  inputs: readonly JoinInput[],
  links: readonly Link[],
  planning: Planning,
): readonly [JoinInput, JoinInput] {
  const owners = new Map(
    inputs.flatMap((input, position) => [...input.offered].map((slot) => [slot, position] as const)),
  );
  countWork(WORK.joinLink * links.length + WORK.column * owners.size);
  const connections = new Map<string, { pair: readonly [JoinInput, JoinInput]; predicates: Expression[] }>();
  for (const { predicate, slots } of links) {
    const touched = [...new Set(slots.map((slot) => owners.get(slot) ?? 0))].sort((left, right) => left - right);
    if (touched.length !== 2) continue;
    const connection = connections.get(touched.join()) ?? {
      pair: [inputs[touched[0]], inputs[touched[1]]],
      predicates: [],
    };
    connections.set(touched.join(), connection);
    connection.predicates.push(predicate);
  }
  const ranked = [...connections.values()]
    .map(({ pair, predicates }) => ({ pair, rows: matchCount(...pair, predicates, planning) }))
    .sort((left, right) => left.rows - right.rows);
  if (ranked.length > 0) return ranked[0].pair;
  const [smallest, second] = [...inputs].sort((left, right) => left.planned.rows - right.planned.rows);
  return [smallest, second];
}

function planInnerJoins(node: Logical, demand: Demand, planning: Planning): Planned {
  const nodes: Logical[] = [];
  const written: Expression[] = [];
  takeApart(node, nodes, written);
  const predicates = [...written, ...demand.predicates].flatMap(factored);
  const volatile = extract(predicates, (predicate) => !isDeterministic(predicate));
  const own = nodes.map((input) => {
    const offered = offeredSlots(input);
    return extract(predicates, (predicate) => readsOnly(predicate, offered));
  });
  const links: Link[] = withoutAdvice(predicates).map((predicate) => ({ predicate, slots: [...slotsOf(predicate)] }));
  const wantedAbove = withSlotsOf(demand.slots, volatile);
  const stillWanted = (): Set<Slot> => new Set([...wantedAbove, ...links.flatMap(({ slots }) => slots)]);

  const slots = stillWanted();
  const inputs = nodes.map((input, position) => joinInput(input, { predicates: own[position], slots }, planning));
  while (inputs.length > 1) {
    const [left, right] = nextPair(inputs, links, planning);
    const usable = extract(links, (link) =>
      link.slots.every((slot) => left.offered.has(slot) || right.offered.has(slot)),
    );
    extract(inputs, (input) => input === left || input === right);
    inputs.push(
      joinPair(
        'inner',
        left,
        right,
        usable.map(({ predicate }) => predicate),
        stillWanted(),
        planning,
      ),
    );
  }
  return withFilter(inputs[0].planned, volatile, planning);
}

/** An outer join whose padded rows cannot pass the predicates above it is a plainer join. */
function simplified(node: LogicalOf<'join'>, predicates: readonly Expression[]): LogicalOf<'join'> {
  const needs = (side: Logical): boolean => {
    const offered = offeredSlots(side);
    return predicates.some((predicate) => rejectsPadding(predicate, offered));
  };
  if (node.type === 'left' && needs(node.right)) return { ...node, type: 'inner' };
  if (node.type !== 'full') return node;
  if (needs(node.left)) return simplified({ ...node, type: 'left' }, predicates);
  return needs(node.right) ? { ...node, type: 'left', left: node.right, right: node.left } : node;
}

export function planJoin(written: LogicalOf<'join'>, demand: Demand, planning: Planning): Planned {
  const node = simplified(written, demand.predicates);
  if (node.type === 'inner') return planInnerJoins(node, demand, planning);
  const above = [...demand.predicates];
  const conditions = conjunctsOf(node.condition).flatMap(factored);
  const pushedTo = (side: Logical, predicates: Expression[]): Expression[] => {
    const offered = offeredSlots(side);
    return extract(
      predicates,
      (predicate) => node.type !== 'full' && isDeterministic(predicate) && readsOnly(predicate, offered),
    );
  };
  const [leftPredicates, rightPredicates] = [pushedTo(node.left, above), pushedTo(node.right, conditions)];
  const wanted = withSlotsOf(demand.slots, above);
  const slots = withSlotsOf(wanted, conditions);
  const left = joinInput(node.left, { predicates: leftPredicates, slots }, planning);
  const right = joinInput(node.right, { predicates: rightPredicates, slots }, planning);
  return withFilter(joinPair(node.type, left, right, conditions, wanted, planning).planned, above, planning);
}
