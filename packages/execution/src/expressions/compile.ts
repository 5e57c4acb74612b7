/** What an expression means: each node becomes a closure over its operands' closures. Kernels must agree with these. */
import { type Expression, type ExpressionOf, unreachable, type Value } from '@syndrdb/model';
import { overloadOf } from '../functions/table.ts';
import { memoize } from '../memoize.ts';
import { CALL_COST, spend } from '../pacing/allowance.ts';
import { isRowIndependent } from './analysis.ts';
import { castFor } from './cast.ts';
import { comparisonFor } from './comparison.ts';
import { fixedListOf } from './fixed-list.ts';
import { matchKey } from './match-key.ts';
import { type Condition, type Evaluator, NO_ROW } from './row.ts';
import type { ValueSet } from './value-set.ts';

export const compile: (expression: Expression) => Evaluator = memoize(compileNode);

/** The value of an expression that reads no column. */
export function evaluate(expression: Expression, parameters: readonly Value[]): Value {
  if (expression.kind === 'constant') return expression.value;
  if (expression.kind === 'parameter') return parameters[expression.index];
  return compile(expression)(NO_ROW, parameters);
}

/**
 * Whether a predicate has the truth value `wanted`. It stops as soon as that is settled, which can be before the value is:
 * an AND is not true once an operand is NULL. So `a > 0 AND 10 / b > 1` divides only where `a` is above 0.
 */
export function compileCondition(predicate: Expression, wanted: boolean): Condition {
  if (predicate.kind === 'not') return compileCondition(predicate.operand, !wanted);
  if (predicate.kind !== 'and' && predicate.kind !== 'or') {
    const evaluator = compile(predicate);
    return (row, parameters) => evaluator(row, parameters) === wanted;
  }
  const conditions = predicate.args.map((arg) => compileCondition(arg, wanted));
  const decisive = (predicate.kind === 'or') === wanted;
  return (row, parameters) => {
    for (const condition of conditions) if (condition(row, parameters) === decisive) return decisive;
    return !decisive;
  };
}

function compileNode(expression: Expression): Evaluator {
  switch (expression.kind) {
    case 'constant': {
      const { value } = expression;
      return () => value;
    }
    case 'column': {
      const { slot } = expression;
      return (row) => row.get(slot);
    }
    case 'parameter': {
      const { index } = expression;
      return (_, parameters) => parameters[index];
    }
    case 'call': {
      const types = expression.args.map((arg) => arg.type);
      return overloadOf(expression.name, types).compile(expression.args.map(compileNode), types);
    }
    case 'and':
    case 'or':
      return connective(expression.args.map(compileNode), expression.kind === 'or');
    case 'not':
      return unlessNull(compileNode(expression.operand), (value) => !value);
    case 'isNull': {
      const operand = compileNode(expression.operand);
      return (row, parameters) => operand(row, parameters) === null;
    }
    case 'compare':
      return compileComparison(expression);
    case 'in':
      return expression.list.every(isRowIndependent) ? compileInSet(expression) : compileInList(expression);
    case 'case':
      return compileCase(expression);
    case 'cast': {
      const { operand, type, mode } = expression;
      return unlessNull(compileNode(operand), castFor(operand.type, type, mode));
    }
    default:
      return unreachable(expression);
  }
}

function unlessNull(operand: Evaluator, apply: (value: Value) => Value): Evaluator {
  return (row, parameters) => {
    const value = operand(row, parameters);
    return value === null ? null : apply(value);
  };
}

/** AND stops at the first false, and OR at the first true. */
function connective(args: readonly Evaluator[], decisive: boolean): Evaluator {
  return (row, parameters) => {
    let outcome: Value = !decisive;
    for (const arg of args) {
      const value = arg(row, parameters);
      if (value === decisive) return decisive;
      if (value === null) outcome = null;
    }
    return outcome;
  };
}

function compileComparison(expression: ExpressionOf<'compare'>): Evaluator {
  const holds = comparisonFor(expression.operator, expression.left.type, expression.right.type);
  const left = compileNode(expression.left);
  const right = compileNode(expression.right);
  return (row, parameters) => {
    const leftValue = left(row, parameters);
    const rightValue = right(row, parameters);
    return leftValue === null || rightValue === null ? null : holds(leftValue, rightValue);
  };
}

/** The set of a list whose items are all fixed: built once, or once per run if it reads parameters. */
export function compileSet(list: readonly Expression[]): (parameters: readonly Value[]) => ValueSet {
  const fixedListFor = fixedListOf(list);
  return (parameters) => {
    const fixedList = fixedListFor(parameters);
    for (let position = fixedList.addedCount; position < list.length; position++) {
      spend(CALL_COST);
      fixedList.add(position, matchKey(evaluate(list[position], parameters), list[position].type));
    }
    return fixedList.set;
  };
}

function compileInSet({ operand, list }: ExpressionOf<'in'>): Evaluator {
  const sought = compileNode(operand);
  const setOf = compileSet(list);
  return (row, parameters) => setOf(parameters).includes(sought(row, parameters), operand.type);
}

function compileInList({ operand, list }: ExpressionOf<'in'>): Evaluator {
  const sought = compileNode(operand);
  const items = list.map((item) => ({ read: compileNode(item), equals: comparisonFor('=', operand.type, item.type) }));
  return (row, parameters) => {
    const value = sought(row, parameters);
    if (value === null) return null;
    let outcome: Value = false;
    for (const { read, equals } of items) {
      const item = read(row, parameters);
      if (item === null) outcome = null;
      else if (equals(value, item)) return true;
    }
    return outcome;
  };
}

function compileCase(expression: ExpressionOf<'case'>): Evaluator {
  const branches = expression.branches.map(({ when, result }) => ({
    when: compileCondition(when, true),
    result: compileNode(result),
  }));
  const otherwise = compileNode(expression.otherwise);
  return (row, parameters) => {
    for (const { when, result } of branches) if (when(row, parameters)) return result(row, parameters);
    return otherwise(row, parameters);
  };
}
