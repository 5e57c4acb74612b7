/** Comparing two values whose types may differ: INT with FLOAT, or DATE with DATETIME. */
import { type ComparisonOperator, comparatorFor, hasOneSpelling, type Value, type ValueType } from '@syndrdb/model';
import { CALL_COST, costPerCharacter, HELD_AS_TEXT, lengthOf, spend } from '../pacing/allowance.ts';

/** Neither value is NULL. */
type Comparison = (left: Value, right: Value) => boolean;

/** JSON and intervals are read whole, and other strings only as far as the shorter goes. */
export function comparisonCost(left: Value, right: Value, type: ValueType): number {
  if (hasOneSpelling(type)) return Math.min(lengthOf(left), lengthOf(right));
  return CALL_COST + (lengthOf(left) + lengthOf(right)) * costPerCharacter(type);
}

function plainComparison(operator: ComparisonOperator, leftType: ValueType, rightType: ValueType): Comparison {
  const compare = comparatorFor(leftType);
  const isIdentity = leftType === rightType && hasOneSpelling(leftType);
  switch (operator) {
    case '=':
      return isIdentity ? (left, right) => left === right : (left, right) => compare(left, right) === 0;
    case '<>':
      return isIdentity ? (left, right) => left !== right : (left, right) => compare(left, right) !== 0;
    case '<':
      return (left, right) => compare(left, right) < 0;
    case '<=':
      return (left, right) => compare(left, right) <= 0;
    case '>':
      return (left, right) => compare(left, right) > 0;
    case '>=':
      return (left, right) => compare(left, right) >= 0;
  }
}

export function comparisonFor(operator: ComparisonOperator, leftType: ValueType, rightType: ValueType): Comparison {
  const holds = plainComparison(operator, leftType, rightType);
  if (!HELD_AS_TEXT.includes(leftType)) return holds;
  if (hasOneSpelling(leftType)) {
    return (left, right) => {
      spend(Math.min((left as string).length, (right as string).length));
      return holds(left, right);
    };
  }
  return (left, right) => {
    spend(comparisonCost(left, right, leftType));
    return holds(left, right);
  };
}
