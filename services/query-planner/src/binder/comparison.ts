/** Comparisons: which types meet, and what a literal becomes beside a field. */

import { isRowIndependent } from '@syndrdb/execution';
import {
  type ComparisonOperator,
  convertExactly,
  countWork,
  type Expression,
  isNumeric,
  MIRRORED,
  type ValueType,
} from '@syndrdb/model';
import type { Located } from '@syndrdb/syndrql';
import { anyOf, compare, constant, isNull, isSame, nodeCount, not } from '../expressions.ts';
import { mismatchAt } from '../located-error.ts';
import { WORK } from '../planning-limit.ts';
import { areComparable, cast, coerce, type Flexible, type Operand, settle } from './operand.ts';
import type { Unit } from './unit.ts';

/** `INT field 'age'` */
function describe(expression: Expression, unit: Unit): string {
  const field = expression.kind === 'column' ? unit.origins.get(expression.slot)?.field : undefined;
  return `${expression.type.toUpperCase()} ${field ? `field '${field.name}'` : 'value'}`;
}

/** The type that a flexible value takes beside an expression of type `other`. */
function typeBeside(flexible: Flexible, other: ValueType): ValueType {
  const { type, value } = flexible;
  if (type === undefined) return other;
  if (other === 'json') return typeof value === 'string' && /^[[{]/.test(value) ? 'json' : type;
  if (isNumeric(other) && isNumeric(type)) return typeof value === 'number' && other === 'float' ? other : type;
  const fitsOther = value !== undefined && convertExactly(value, type, other) !== undefined;
  if (other === 'date' && !fitsOther) return 'datetime';
  const isFraction = other === 'int' && !fitsOther && value !== undefined;
  return isFraction && convertExactly(value, type, 'float') !== undefined ? 'float' : other;
}

function typedBeside(operand: Operand, other: Expression, at: Located, unit: Unit): Expression {
  if (operand.kind !== 'flexible') return operand;
  const complain = (described: string): string => `cannot compare ${describe(other, unit)} with ${described}`;
  return coerce(operand, typeBeside(operand, other.type), at, complain);
}

/** Of two flexible values the one that is not text says more about the type, so it is settled first. */
function typedPair(left: Operand, right: Operand, at: Located, unit: Unit): readonly [Expression, Expression] {
  const isVague = (operand: Operand): boolean =>
    operand.kind === 'flexible' && (operand.isText || operand.type === undefined || operand.type === 'string');
  if (left.kind === 'flexible' && (right.kind !== 'flexible' || (isVague(left) && !isVague(right)))) {
    const anchor = settle(right);
    return [typedBeside(left, anchor, at, unit), anchor];
  }
  const anchor = settle(left);
  return [anchor, typedBeside(right, anchor, at, unit)];
}

/** NULL when the JSON value is of another kind. */
function compareJson(operator: ComparisonOperator, json: Expression, other: Expression, unit: Unit): Expression {
  if (other.type !== 'int') return compare(operator, cast(json, other.type, 'orNull'), other);
  const number = cast(json, 'float', 'orNull');
  if (other.kind === 'constant' && typeof other.value === 'number') return compare(operator, number, other);
  // Beyond 53 bits a FLOAT is not exact, but JSON's own order of numbers is.
  unit.countRepeatedNodes(nodeCount(json));
  const branches = [{ when: not(isNull(number)), result: compare(operator, json, cast(other, 'json', 'exact')) }];
  return { kind: 'case', type: 'bool', branches, otherwise: constant(null, 'bool') };
}

function requireComparable(left: Expression, right: Expression, at: Located, unit: Unit): void {
  if (areComparable(left.type, right.type)) return;
  throw mismatchAt(at, `cannot compare ${describe(left, unit)} with ${describe(right, unit)}`);
}

export function bindComparison(
  operator: ComparisonOperator,
  leftOperand: Operand,
  rightOperand: Operand,
  at: Located,
  unit: Unit,
): Expression {
  countWork(WORK.bindNode);
  const [left, right] = typedPair(leftOperand, rightOperand, at, unit);
  if (left.type === 'json' && right.type !== 'json') return compareJson(operator, left, right, unit);
  if (right.type === 'json' && left.type !== 'json') return compareJson(MIRRORED[operator], right, left, unit);
  requireComparable(left, right, at, unit);
  return compare(operator, left, right);
}

/** Two sides that compare as they stand, for a test against each row of a subquery. */
export function comparablePair(
  leftOperand: Operand,
  rightOperand: Operand,
  at: Located,
  unit: Unit,
): readonly [Expression, Expression] {
  const [left, right] = typedPair(leftOperand, rightOperand, at, unit);
  if (left.type === 'json' || right.type === 'json') return [cast(left, 'json', 'exact'), cast(right, 'json', 'exact')];
  requireComparable(left, right, at, unit);
  return [left, right];
}

/** OR. Equalities on one operand become an IN, which is one probe of a set or an index however long it is. */
export function disjunction(terms: readonly Expression[]): Expression {
  const [first] = terms;
  const isEquality = (term: Expression): term is Expression & { kind: 'compare' } =>
    term.kind === 'compare' && term.operator === '=' && isRowIndependent(term.right);
  if (terms.length < 2 || !isEquality(first)) return anyOf(terms);
  const list: Expression[] = [];
  for (const term of terms) {
    if (!isEquality(term) || !isSame(term.left, first.left)) return anyOf(terms);
    list.push(term.right);
  }
  return { kind: 'in', type: 'bool', operand: first.left, list };
}

export function bindMembership(operand: Operand, items: readonly Operand[], at: Located, unit: Unit): Expression {
  const terms = items.map((item) => bindComparison('=', operand, item, at, unit));
  const membership = disjunction(terms);
  if (membership.kind === 'or' && operand.kind !== 'flexible') {
    unit.countRepeatedNodes((items.length - 1) * nodeCount(operand));
  }
  return membership;
}
