/** Guesses at how many rows pass a condition, and how many different values an expression has. */
import { evaluateIfQuick, isDeterministic, isRowIndependent, NO_ROW } from '@syndrdb/execution';
import {
  DOCUMENT_ID_FIELD_ID,
  type Expression,
  type Field,
  type Slot,
  slotsOf,
  someNode,
  type Value,
} from '@syndrdb/model';
import { DatabaseError } from '@syndrdb/protocol';
import type { BundleNode } from '../binder/logical.ts';
import { allOf, isSame, nodeCount } from '../expressions.ts';
import { BundleStatistics } from './bundle-statistics.ts';
import type { Planning } from './planning.ts';

const EQUALITY_FRACTION = 0.01;
const INEQUALITY_FRACTION = 1 / 3;
const CLOSED_RANGE_FRACTION = 0.005;
const SAMPLED_NODES_MAX = 200;
const ALL_SAMPLED_NODES_MAX = 2000;
/** About how many documents a sample has. */
const SAMPLE_DOCUMENTS = 500;
/** In nodes evaluated. Past this much for one statement, guesses will do. */
const SAMPLING_WORK_MAX = 2_000_000;
const SAMPLING_WORK = new WeakMap<Planning, number>();
/** Trying the sample cannot pause, and matching can take the product of two lengths. */
const SAMPLED_TEXT_LENGTH_MAX = 128;

export function statisticsOf({ bundle }: BundleNode, { knowledge }: Planning): BundleStatistics {
  return knowledge.statistics.get(bundle) ?? BundleStatistics.EMPTY;
}

function hasKnownParameters(expression: Expression, { knowledge }: Planning): boolean {
  return !someNode(expression, (node) => node.kind === 'parameter' && knowledge.parameters[node.index] === undefined);
}

/** The value of an expression that reads no column, if it can be told now. */
export function knownValue(expression: Expression, planning: Planning): Value | undefined {
  if (!isRowIndependent(expression) || !hasKnownParameters(expression, planning)) return undefined;
  try {
    return evaluateIfQuick(expression, NO_ROW, planning.knowledge.parameters as readonly Value[]);
  } catch (error) {
    if (error instanceof DatabaseError) return undefined;
    throw error;
  }
}

export function distinctCount(expression: Expression, planning: Planning): number | undefined {
  const origin = expression.kind === 'column' ? planning.unit.origins.get(expression.slot) : undefined;
  return origin && statisticsOf(origin.node, planning).distinctCount(origin.field);
}

function equalityFraction(sides: readonly Expression[], planning: Planning): number {
  const counts = sides.map((side) => distinctCount(side, planning)).filter((count) => count !== undefined);
  return counts.length > 0 ? 1 / Math.max(...counts) : EQUALITY_FRACTION;
}

function guessOne(predicate: Expression, planning: Planning): number {
  switch (predicate.kind) {
    case 'compare': {
      if (predicate.operator !== '=' && predicate.operator !== '<>') return INEQUALITY_FRACTION;
      const equal = equalityFraction([predicate.left, predicate.right], planning);
      return predicate.operator === '=' ? equal : 1 - equal;
    }
    case 'in':
      return Math.min(1, predicate.list.length * equalityFraction([predicate.operand], planning));
    case 'and':
      return guessFraction(predicate.args, planning);
    case 'or':
      return 1 - predicate.args.reduce((failing, term) => failing * (1 - guessOne(term, planning)), 1);
    case 'not':
      return 1 - guessOne(predicate.operand, planning);
    case 'isNull':
    case 'call':
      return EQUALITY_FRACTION;
    default:
      return 0.5;
  }
}

function closesRange(previous: Expression | undefined, predicate: Expression): boolean {
  if (previous?.kind !== 'compare' || predicate.kind !== 'compare' || !isSame(previous.left, predicate.left))
    return false;
  const directions = previous.operator[0] + predicate.operator[0];
  return (directions === '><' || directions === '<>') && previous.operator !== '<>' && predicate.operator !== '<>';
}

/** From the shapes of the predicates alone. */
export function guessFraction(predicates: readonly Expression[], planning: Planning): number {
  return predicates.reduce((fraction, predicate, position) => {
    const isClosing = closesRange(predicates[position - 1], predicate);
    return fraction * (isClosing ? CLOSED_RANGE_FRACTION / INEQUALITY_FRACTION : guessOne(predicate, planning));
  }, 1);
}

function isUniqueEquality(predicate: Expression, node: BundleNode): boolean {
  if (predicate.kind !== 'compare' || predicate.operator !== '=' || predicate.left.kind !== 'column') return false;
  return node.fields.get(predicate.left.slot)?.unique === true;
}

function hasLongText(predicate: Expression, { knowledge }: Planning): boolean {
  return someNode(predicate, (node) => {
    const value = node.kind === 'constant' ? node.value : node.kind === 'parameter' && knowledge.parameters[node.index];
    return typeof value === 'string' && value.length > SAMPLED_TEXT_LENGTH_MAX;
  });
}

/** For predicates on one bundle. Those that can be are tried together on the sample, which sees how they correlate. */
export function bundleFraction(predicates: readonly Expression[], node: BundleNode, planning: Planning): number {
  const readsId = (predicate: Expression): boolean =>
    someNode(predicate, (part) => part.kind === 'column' && node.fields.get(part.slot)?.id === DOCUMENT_ID_FIELD_ID);
  const tried = predicates.filter(
    (predicate) =>
      !isUniqueEquality(predicate, node) &&
      nodeCount(predicate) <= SAMPLED_NODES_MAX &&
      hasKnownParameters(predicate, planning) &&
      !hasLongText(predicate, planning) &&
      isDeterministic(predicate) &&
      !readsId(predicate),
  );
  const triedNodeCount = nodeCount(allOf(tried));
  if (tried.length === 0 || triedNodeCount > ALL_SAMPLED_NODES_MAX) return guessFraction(predicates, planning);
  const slots = slotsOf(allOf(tried));
  const fields = new Map<Slot, Field>([...node.fields].filter(([slot]) => slots.has(slot)));
  const parameters = planning.knowledge.parameters as readonly Value[];
  const statistics = statisticsOf(node, planning);
  const work =
    (SAMPLING_WORK.get(planning) ?? 0) + triedNodeCount * Math.min(statistics.documentCount, SAMPLE_DOCUMENTS);
  SAMPLING_WORK.set(planning, work);
  if (work > SAMPLING_WORK_MAX) return guessFraction(predicates, planning);
  const sampled = statistics.fractionPassing(allOf(tried), fields, parameters);
  if (sampled === undefined) return guessFraction(predicates, planning);
  return (
    sampled *
    guessFraction(
      predicates.filter((predicate) => !tried.includes(predicate)),
      planning,
    )
  );
}
