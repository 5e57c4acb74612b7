/** Finds, among a query's predicates, those that narrow the scan of an index. The predicates are still checked afterwards. */
import { isRowIndependent } from '@syndrdb/execution';
import { type Expression, type IndexColumn, MIRRORED } from '@syndrdb/model';
import type { Bound, KeyBounds } from '@syndrdb/protocol';
import { compare, constant, isSame } from '../expressions.ts';

/** Lists on several columns multiply; past this many combinations the later columns are left to the filter. */
const COMBINATIONS_MAX = 10_000;

export interface Narrowing {
  readonly bounds: KeyBounds;
  readonly predicates: readonly Expression[];
  /** How many separate ranges will be read. */
  readonly probeCount: number;
  /** For each column in `bounds.equal`, whether it has just one value. */
  readonly isFixed: readonly boolean[];
}

/** `5 < x` as `x > 5`, and a bare `active` as `active = TRUE`. */
export function normalized(predicate: Expression): Expression {
  if (predicate.kind === 'column') return compare('=', predicate, constant(true, 'bool'));
  if (predicate.kind === 'not' && predicate.operand.kind === 'column')
    return compare('=', predicate.operand, constant(false, 'bool'));
  if (predicate.kind !== 'compare' || !isRowIndependent(predicate.left) || isRowIndependent(predicate.right))
    return predicate;
  return compare(MIRRORED[predicate.operator], predicate.right, predicate.left);
}

/** A JSON value compared with a scalar is first cast to the scalar's type; its index holds the JSON itself. */
function isScalarOf(operand: Expression, key: Expression): boolean {
  const keepsSpelling = operand.type === 'string' || operand.type === 'float' || operand.type === 'bool';
  return operand.kind === 'cast' && operand.mode === 'orNull' && keepsSpelling && isSame(operand.operand, key);
}

function allowedValues(predicate: Expression, key: Expression): readonly Expression[] | 'null' | undefined {
  if (predicate.kind === 'isNull') return isSame(predicate.operand, key) ? 'null' : undefined;
  const isEquality = predicate.kind === 'compare' && predicate.operator === '=';
  if (!isEquality && predicate.kind !== 'in') return undefined;
  const [operand, values] =
    predicate.kind === 'in' ? [predicate.operand, predicate.list] : [predicate.left, [predicate.right]];
  return (isSame(operand, key) || isScalarOf(operand, key)) && values.every(isRowIndependent) ? values : undefined;
}

function narrowRange(key: Expression, predicates: readonly Expression[], used: Expression[]): Omit<KeyBounds, 'equal'> {
  let lower: Bound | undefined;
  let upper: Bound | undefined;
  let likePattern: Expression | undefined;
  for (const predicate of predicates) {
    if (predicate.kind === 'compare' && isSame(predicate.left, key) && isRowIndependent(predicate.right)) {
      const bound = { value: predicate.right, inclusive: predicate.operator.length === 2 };
      if (predicate.operator[0] === '>' && !lower) lower = bound;
      else if (predicate.operator[0] === '<' && predicate.operator !== '<>' && !upper) upper = bound;
      else continue;
    } else if (predicate.kind === 'call' && predicate.name === 'like' && predicate.args.length === 2 && !likePattern) {
      const [text, pattern] = predicate.args;
      const hasNoPrefix = pattern.kind === 'constant' && /^[%_]/.test(String(pattern.value));
      if (!isSame(text, key) || !isRowIndependent(pattern) || hasNoPrefix) continue;
      likePattern = pattern;
    } else continue;
    used.push(predicate);
  }
  return { lower, upper, likePattern };
}

/** `predicates` are normalized, and the columns read the query's slots. */
export function narrow(
  columns: readonly IndexColumn[],
  predicates: readonly Expression[],
  lookupKey?: Expression,
): Narrowing {
  const equal: KeyBounds['equal'][number][] = [];
  const isFixed: boolean[] = [];
  const used: Expression[] = [];
  let probeCount = 1;
  for (const { expression: key } of columns) {
    const options = predicates.flatMap((predicate) => {
      const values = allowedValues(predicate, key);
      return values ? [{ predicate, values, count: values === 'null' ? 1 : values.length }] : [];
    });
    const [fewest] = options.sort((left, right) => left.count - right.count);
    if (lookupKey && fewest?.count !== 1 && !equal.includes('lookup') && probeCount === 1 && isSame(lookupKey, key)) {
      equal.push('lookup');
      isFixed.push(false);
      continue;
    }
    const isMultiplied = probeCount > 1 || equal.includes('lookup');
    if (
      !fewest ||
      (isMultiplied && fewest.count > 1 && (equal.includes('lookup') || probeCount * fewest.count > COMBINATIONS_MAX))
    ) {
      return { bounds: { equal, ...narrowRange(key, predicates, used) }, predicates: used, probeCount, isFixed };
    }
    equal.push(fewest.values);
    isFixed.push(fewest.count === 1);
    used.push(fewest.predicate);
    probeCount *= fewest.count;
  }
  return { bounds: { equal }, predicates: used, probeCount, isFixed };
}
