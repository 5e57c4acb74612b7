/**
 * A bound expression: names resolved, every node typed, every conversion explicit. It is plain data, so it travels in
 * plan fragments and is stored in index definitions. A change to these shapes is a change to the stored format.
 */

import { unreachable, type Value, type ValueType } from './value.ts';
import { countWork } from './work.ts';

/** Names one column throughout a plan. In an index definition it is a field id. */
export type Slot = number;

export type ComparisonOperator = '=' | '<>' | '<' | '<=' | '>' | '>=';

/** `a < b` is `b > a`. */
export const MIRRORED: Readonly<Record<ComparisonOperator, ComparisonOperator>> = {
  '=': '=',
  '<>': '<>',
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
};

export type CastMode =
  /** CAST: may round or truncate, and fails on what it cannot read. */
  | 'explicit'
  /** `convertExactly`, or a type mismatch. */
  | 'exact'
  /** From JSON only: the scalar if it is of the wanted kind (text for dates and times), else NULL. */
  | 'orNull';

type Node =
  | { readonly kind: 'constant'; readonly value: Value }
  | { readonly kind: 'column'; readonly slot: Slot }
  /** Fixed for one run of a plan: a placeholder, NOW(), or a value of an enclosing query's row. */
  | { readonly kind: 'parameter'; readonly index: number }
  /** An operator or function from the function table. The argument types match one of its signatures exactly. */
  | { readonly kind: 'call'; readonly name: string; readonly args: readonly Expression[] }
  | { readonly kind: 'and' | 'or'; readonly args: readonly Expression[] }
  | { readonly kind: 'not' | 'isNull'; readonly operand: Expression }
  /** The sides have one type, or are INT and FLOAT (compared by exact value), or DATE and DATETIME. */
  | {
      readonly kind: 'compare';
      readonly operator: ComparisonOperator;
      readonly left: Expression;
      readonly right: Expression;
    }
  /** Each item compares with the operand as in `compare`. */
  | { readonly kind: 'in'; readonly operand: Expression; readonly list: readonly Expression[] }
  | {
      readonly kind: 'case';
      readonly branches: readonly { readonly when: Expression; readonly result: Expression }[];
      readonly otherwise: Expression;
    }
  | { readonly kind: 'cast'; readonly mode: CastMode; readonly operand: Expression };

export type Expression = Node & { readonly type: ValueType };
export type ExpressionOf<Kind extends Expression['kind']> = Expression & { readonly kind: Kind };

const NO_OPERANDS: readonly Expression[] = [];
/** Making a node takes longer than visiting one. */
const WORK_PER_COPY = 4;
const WORK_PER_PARENT = 2;

export function operandsOf(expression: Expression): readonly Expression[] {
  countWork(1);
  switch (expression.kind) {
    case 'constant':
    case 'column':
    case 'parameter':
      return NO_OPERANDS;
    case 'call':
    case 'and':
    case 'or':
      return expression.args;
    case 'not':
    case 'isNull':
    case 'cast':
      return [expression.operand];
    case 'compare':
      return [expression.left, expression.right];
    case 'in':
      countWork(expression.list.length >> 3);
      return [expression.operand].concat(expression.list);
    case 'case': {
      const operands: Expression[] = [];
      for (const { when, result } of expression.branches) operands.push(when, result);
      countWork(operands.push(expression.otherwise));
      return operands;
    }
    default:
      return unreachable(expression);
  }
}

/** A copy with `map` applied to each direct operand. */
export function mapOperands(expression: Expression, map: (operand: Expression) => Expression): Expression {
  countWork(WORK_PER_COPY);
  switch (expression.kind) {
    case 'constant':
    case 'column':
    case 'parameter':
      return expression;
    case 'call':
    case 'and':
    case 'or':
      return { ...expression, args: expression.args.map((arg) => map(arg)) };
    case 'not':
    case 'isNull':
    case 'cast':
      return { ...expression, operand: map(expression.operand) };
    case 'compare':
      return { ...expression, left: map(expression.left), right: map(expression.right) };
    case 'in':
      return { ...expression, operand: map(expression.operand), list: expression.list.map((item) => map(item)) };
    case 'case':
      return {
        ...expression,
        branches: expression.branches.map(({ when, result }) => ({ when: map(when), result: map(result) })),
        otherwise: map(expression.otherwise),
      };
    default:
      return unreachable(expression);
  }
}

/** Adds the slots that `expression` reads to `slots`. */
export function slotsOf(expression: Expression, slots: Set<Slot> = new Set()): Set<Slot> {
  if (expression.kind === 'column') slots.add(expression.slot);
  for (const operand of operandsOf(expression)) slotsOf(operand, slots);
  return slots;
}

export function someNode(expression: Expression, test: (node: Expression) => boolean): boolean {
  if (test(expression)) return true;
  const operands = operandsOf(expression);
  if (operands.length > 0) countWork(WORK_PER_PARENT);
  for (const operand of operands) if (someNode(operand, test)) return true;
  return false;
}
