/** Comparing two values whose types may differ: INT with FLOAT, or DATE with DATETIME. */
import {
  type ComparisonOperator,
  comparatorFor,
  equalityKey,
  hasOneSpelling,
  type Value,
  type ValueType,
} from '@syndrdb/model';

/** Neither value is NULL. */
type Comparison = (left: Value, right: Value) => boolean;

export function comparisonFor(operator: ComparisonOperator, leftType: ValueType, rightType: ValueType): Comparison {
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

/** A primitive that is `===` for values that compare equal, also when one is an INT and the other a FLOAT. */
export function matchKey(value: Value, type: ValueType): Value {
  if (typeof value !== 'bigint') return equalityKey(value, type);
  const nearest = Number(value);
  return BigInt(nearest) === value ? nearest : value;
}

/** The right side of IN. */
export class ValueSet {
  readonly #keys = new Set<Value>();

  /** Whether the value is new. */
  add(value: Value, type: ValueType): boolean {
    const sizeBefore = this.#keys.size;
    return this.#keys.add(matchKey(value, type)).size > sizeBefore;
  }

  /** In three-valued logic. */
  includes(value: Value, type: ValueType): boolean | null {
    if (value === null) return this.#keys.size === 0 ? false : null;
    return this.#keys.has(matchKey(value, type)) || (this.#keys.has(null) ? null : false);
  }
}
