/**
 * A predicate over a whole batch: it keeps the rows for which the predicate is true. NOT asks its operand for the rows
 * where it is false, so NULL needs no list of its own. What has no kernel is evaluated row by row.
 */
import {
  type Batch,
  type ComparisonOperator,
  DictionaryVector,
  type Expression,
  type ExpressionOf,
  firstRows,
  MIRRORED,
  NumberVector,
  type Value,
  type Vector,
} from '@syndrdb/model';
import { isRowIndependent, soleSlotOf } from '../expressions/analysis.ts';
import { comparisonFor } from '../expressions/comparison.ts';
import { compileCondition, compileSet, evaluate } from '../expressions/compile.ts';
import { isValueFailure } from '../expressions/fallibility.ts';
import { type Condition, Cursor, NO_ROW } from '../expressions/row.ts';
import { KERNEL_ROWS_MIN } from '../limits.ts';
import { memoize } from '../memoize.ts';
import { computeOperand } from './compute.ts';
import {
  intervalOf,
  NO_ROWS,
  rowsAmong,
  rowsBetween,
  rowsByCode,
  rowsByNullness,
  rowsComparing,
  rowsExcept,
  rowsWhere,
  withPassingLists,
} from './row-lists.ts';
import { pick } from './vectors.ts';

/** There is at least one row. */
type Selector = (batch: Batch, parameters: readonly Value[]) => Int32Array;
type VectorTest = (vector: Vector, rows: Int32Array, parameters: readonly Value[]) => Int32Array;

interface Judged {
  readonly entries: readonly Value[];
  readonly verdicts: Uint8Array;
}

/** A column on one side of a fixed value. */
type Limit = ExpressionOf<'compare'> & { left: ExpressionOf<'column'>; operator: Exclude<ComparisonOperator, '<>'> };

/** Up to here, comparing with each item is faster than hashing. */
const SCANNED_ITEMS_MAX = 8;

type OperatorMap = Readonly<Record<ComparisonOperator, ComparisonOperator>>;
const NEGATED: OperatorMap = { '=': '<>', '<>': '=', '<': '>=', '<=': '>', '>': '<=', '>=': '<' };

const selectorOf = memoize((predicate: Expression) => compileSelector(predicate, true));
const conditionOf = memoize((predicate: Expression) => compileCondition(predicate, true));
const negationOf = memoize((predicate: Expression) => compileCondition(predicate, false));

/** The rows of `batch` for which `predicate` is true, in their order. There may be none. It fails as the first row that fails does. */
export function selectRows(predicate: Expression, batch: Batch, parameters: readonly Value[]): Int32Array {
  try {
    return selectForBranch(predicate, batch, parameters);
  } catch (error) {
    if (batch.rows.length < KERNEL_ROWS_MIN || !isValueFailure(error)) throw error;
    return rowsWhere(batch.rows, rowTest(predicate, true, batch, parameters));
  }
}

/** For use within a kernel: its error may be that of any row. */
export function selectForBranch(predicate: Expression, batch: Batch, parameters: readonly Value[]): Int32Array {
  if (batch.rows.length >= KERNEL_ROWS_MIN) return withPassingLists(() => selectorOf(predicate)(batch, parameters));
  return rowsWhere(batch.rows, rowTest(predicate, true, batch, parameters));
}

function conditionFor(predicate: Expression, wanted: boolean): Condition {
  return wanted ? conditionOf(predicate) : negationOf(predicate);
}

function rowTest(
  predicate: Expression,
  wanted: boolean,
  { columns }: Batch,
  parameters: readonly Value[],
): (row: number) => boolean {
  const condition = conditionFor(predicate, wanted);
  const cursor = new Cursor(columns);
  return (row) => condition(cursor.at(row), parameters);
}

function compileSelector(predicate: Expression, wanted: boolean): Selector {
  const select = selectorByKind(predicate, wanted);
  const slot = soleSlotOf(predicate);
  if (slot === undefined) return select;
  // Each run has its own array of parameters, and the pages of a bundle mostly have the same entries.
  const judgedInRun = memoize((_: readonly Value[]): Judged => ({ entries: [], verdicts: new Uint8Array(0) }));
  return (batch, parameters) => {
    const vector = batch.columns[slot];
    if (!(vector instanceof DictionaryVector)) return select(batch, parameters);
    const judged = judgedInRun(parameters);
    if (judged.entries !== vector.entries)
      Object.assign(judged, { entries: vector.entries, verdicts: new Uint8Array(vector.entries.length) });
    return rowsByCode(batch.rows, vector.codes, judged.verdicts, rowTest(predicate, wanted, batch, parameters));
  };
}

function selectorByKind(predicate: Expression, wanted: boolean): Selector {
  if (isRowIndependent(predicate))
    return ({ rows }, parameters) => (conditionFor(predicate, wanted)(NO_ROW, parameters) ? rows : NO_ROWS);
  if (predicate.kind === 'not') return compileSelector(predicate.operand, !wanted);
  if (predicate.kind === 'and' && wanted) return intersection(conjunctSelectors(predicate.args));
  if (predicate.kind === 'and' || predicate.kind === 'or') {
    const selectors = predicate.args.map((arg) => compileSelector(arg, wanted));
    return (predicate.kind === 'and') === wanted ? intersection(selectors) : union(selectors);
  }
  if (predicate.kind === 'compare') {
    const { operator, left, right } = predicate;
    return comparison(wanted ? operator : NEGATED[operator], left, right);
  }
  if (predicate.kind === 'in' && predicate.list.every(isRowIndependent)) return membership(predicate, wanted);
  if (predicate.kind === 'isNull') {
    return testing(predicate.operand, (vector, rows) =>
      vector instanceof NumberVector
        ? rowsByNullness(rows, vector.numbers, wanted)
        : rowsWhere(rows, (row) => (vector.get(row) === null) === wanted),
    );
  }
  return (batch, parameters) => rowsWhere(batch.rows, rowTest(predicate, wanted, batch, parameters));
}

function isLimit(predicate: Expression | undefined): predicate is Limit {
  if (predicate?.kind !== 'compare') return false;
  return predicate.operator !== '<>' && predicate.left.kind === 'column' && isConstantInRun(predicate.right);
}

/** Unlike an expression that is merely fixed, it cannot fail, and so may be read before any row needs it. */
function isConstantInRun({ kind }: Expression): boolean {
  return kind === 'constant' || kind === 'parameter';
}

function conjunctSelectors(conjuncts: readonly Expression[]): Selector[] {
  const selectors: Selector[] = [];
  for (let position = 0; position < conjuncts.length; position++) {
    const [first, second] = [conjuncts[position], conjuncts.at(position + 1)];
    if (isLimit(first) && isLimit(second) && first.left.slot === second.left.slot) {
      selectors.push(between(first, second));
      position++;
    } else selectors.push(compileSelector(first, true));
  }
  return selectors;
}

/** Two limits on one column of numbers take one pass. */
function between(first: Limit, second: Limit): Selector {
  const oneByOne = intersection([compileSelector(first, true), compileSelector(second, true)]);
  return (batch, parameters) => {
    const vector = batch.columns[first.left.slot];
    const [firstBound, secondBound] = [evaluate(first.right, parameters), evaluate(second.right, parameters)];
    if (!(vector instanceof NumberVector) || typeof firstBound !== 'number' || typeof secondBound !== 'number')
      return oneByOne(batch, parameters);
    const [one, other] = [intervalOf(first.operator, firstBound), intervalOf(second.operator, secondBound)];
    const [low, high] = [Math.max(one[0], other[0]), Math.min(one[1], other[1])];
    const [least, greatest] = (vector.extremes ?? [low, high]) as readonly number[];
    return greatest < low || least > high ? NO_ROWS : rowsBetween(batch.rows, vector.numbers, low, high);
  };
}

function intersection(selectors: readonly Selector[]): Selector {
  return ({ columns, rows }, parameters) => {
    let passed = rows;
    for (const select of selectors) if (passed.length > 0) passed = select({ columns, rows: passed }, parameters);
    return passed;
  };
}

function union(selectors: readonly Selector[]): Selector {
  return ({ columns, rows }, parameters) => {
    let failed = rows;
    for (const select of selectors) {
      if (failed.length > 0) failed = rowsExcept(failed, select({ columns, rows: failed }, parameters));
    }
    return failed === rows ? NO_ROWS : rowsExcept(rows, failed);
  };
}

/** Tests a column in place, and any other operand once it is computed. */
function testing(operand: Expression, test: VectorTest): Selector {
  if (operand.kind === 'column')
    return ({ columns, rows }, parameters) => test(columns[operand.slot], rows, parameters);
  return (batch, parameters) =>
    pick(batch.rows, test(computeOperand(operand, batch, parameters), firstRows(batch.rows.length), parameters));
}

function comparison(operator: ComparisonOperator, left: Expression, right: Expression): Selector {
  if (isRowIndependent(left)) return comparison(MIRRORED[operator], right, left);
  const holds = comparisonFor(operator, left.type, right.type);
  const passes = (first: Value, second: Value): boolean => first !== null && second !== null && holds(first, second);
  if (isRowIndependent(right)) {
    return testing(left, (vector, rows, parameters) => {
      const bound = evaluate(right, parameters);
      const extremes = left.type === 'json' || operator === '=' || operator === '<>' ? undefined : vector.extremes;
      if (extremes && !passes(extremes[0], bound) && !passes(extremes[1], bound)) return NO_ROWS;
      if (vector instanceof NumberVector && typeof bound === 'number')
        return rowsComparing(rows, vector.numbers, operator, bound);
      const test = (row: number): boolean => passes(vector.get(row), bound);
      return vector instanceof DictionaryVector
        ? rowsByCode(rows, vector.codes, new Uint8Array(vector.entries.length), test)
        : rowsWhere(rows, test);
    });
  }
  return (batch, parameters) => {
    const [lefts, rights] = [computeOperand(left, batch, parameters), computeOperand(right, batch, parameters)];
    const all = firstRows(batch.rows.length);
    const indexes =
      lefts instanceof NumberVector && rights instanceof NumberVector
        ? rowsComparing(all, differences(lefts.numbers, rights.numbers, all.length), operator, 0)
        : rowsWhere(all, (row) => passes(lefts.get(row), rights.get(row)));
    return pick(batch.rows, indexes);
  };
}

/** The sign of a difference of doubles is always right, even if it overflows. */
function differences(lefts: Float64Array, rights: Float64Array, count: number): Float64Array {
  const result = new Float64Array(count);
  for (let index = 0; index < count; index++) result[index] = lefts[index] - rights[index];
  return result;
}

function membership({ operand, list }: ExpressionOf<'in'>, wanted: boolean): Selector {
  const setOf = compileSet(list);
  return testing(operand, (vector, rows, parameters) => {
    if (vector instanceof NumberVector && list.length > 0 && list.length <= SCANNED_ITEMS_MAX) {
      const items = list.map((item) => evaluate(item, parameters));
      if (items.every((item) => typeof item === 'number')) {
        return rowsAmong(rows, vector.numbers, Float64Array.from(items), wanted);
      }
    }
    const set = setOf(parameters);
    return rowsWhere(rows, (row) => set.includes(vector.get(row), operand.type) === wanted);
  });
}
