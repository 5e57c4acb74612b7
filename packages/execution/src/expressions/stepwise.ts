/**
 * The slow way to evaluate an expression, for a row whose values are too long for its closures: node by node, with a
 * pause after each and within the functions that need it. It gives the same values and errors as `compile.ts`.
 */
import { type Expression, type ExpressionOf, mapOperands, type Steps, unreachable, type Value } from '@syndrdb/model';
import { DatabaseError } from '@syndrdb/protocol';
import { comparisonInSteps } from '../functions/json-key.ts';
import { overloadOf } from '../functions/table.ts';
import { HELD_LENGTH_MAX } from '../limits.ts';
import { memoize } from '../memoize.ts';
import { attempt, CALL_COST, isPauseDue, lengthOf } from '../pacing/allowance.ts';
import { costOf, hasOpenCost, isDeterministic, isRowIndependent } from './analysis.ts';
import { constantOf } from './build.ts';
import { castInSteps } from './cast-in-steps.ts';
import { compile } from './compile.ts';
import { fixedListOf } from './fixed-list.ts';
import { matchKeyInSteps } from './match-key.ts';
import { NO_ROW, type Row } from './row.ts';

/** Compiling more nodes than this would itself take too long. */
const COMPILED_COST_MAX = 2 ** 19;

const hasFixedList = memoize(({ list }: ExpressionOf<'in'>) => list.every(isRowIndependent));

/** A random value can decide what its row costs, and giving up the costly draws would favour the others. */
export function needsSteps(expressions: readonly Expression[], cost: number): boolean {
  return cost > COMPILED_COST_MAX || expressions.some((each) => !isDeterministic(each) && hasOpenCost(each));
}

export class StepwiseEvaluator {
  readonly #parameters: readonly Value[];
  /** The values of the largest parts that turned out not to depend on the row. */
  readonly #fixed = new Map<Expression, Value>();
  /** Reads of columns and calls of volatile functions. */
  #variationCount = 0;
  #heldLength = 0;
  #fixedLength = 0;

  constructor(parameters: readonly Value[]) {
    this.#parameters = parameters;
  }

  *valueOf(expression: Expression, row: Row): Steps<Value> {
    if (isPauseDue(CALL_COST)) yield;
    if (expression.kind === 'constant') return expression.value;
    if (expression.kind === 'parameter') return this.#parameters[expression.index];
    if (expression.kind === 'column') {
      this.#variationCount++;
      return row.get(expression.slot);
    }
    const known = this.#fixed.get(expression);
    if (known !== undefined) return known;
    const [countBefore, heldBefore] = [this.#variationCount, this.#heldLength];
    const value = yield* this.#compute(expression, row);
    this.#heldLength = heldBefore;
    if (this.#variationCount === countBefore) this.#remember(expression, value);
    if (isPauseDue(0)) yield;
    return value;
  }

  /** As `compileCondition`. */
  *holds(predicate: Expression, wanted: boolean, row: Row): Steps<boolean> {
    if (predicate.kind === 'not') return yield* this.holds(predicate.operand, !wanted, row);
    if (predicate.kind !== 'and' && predicate.kind !== 'or') return (yield* this.valueOf(predicate, row)) === wanted;
    const decisive = (predicate.kind === 'or') === wanted;
    for (const arg of predicate.args) if ((yield* this.holds(arg, wanted, row)) === decisive) return decisive;
    return !decisive;
  }

  /** With constants for what need not be computed again for the next rows. */
  folded(expression: Expression): Expression {
    if (this.#fixed.size === 0) return expression;
    const known = this.#fixed.get(expression);
    if (known !== undefined) return constantOf(known, expression.type);
    // The list's set is kept by its identity.
    if (expression.kind === 'in' && hasFixedList(expression))
      return { ...expression, operand: this.folded(expression.operand) };
    return mapOperands(expression, (operand) => this.folded(operand));
  }

  #remember(expression: Expression, value: Value): void {
    mapOperands(expression, (operand) => {
      this.#fixedLength -= lengthOf(this.#fixed.get(operand));
      this.#fixed.delete(operand);
      return operand;
    });
    if (this.#fixedLength + lengthOf(value) > HELD_LENGTH_MAX / 4) return;
    this.#fixedLength += lengthOf(value);
    this.#fixed.set(expression, value);
  }

  *#compute(expression: Exclude<Expression, { kind: 'constant' | 'parameter' | 'column' }>, row: Row): Steps<Value> {
    switch (expression.kind) {
      case 'call':
        return yield* this.#call(expression, row);
      case 'and':
      case 'or':
        return yield* this.#connective(expression.args, expression.kind === 'or', row);
      case 'not': {
        const value = yield* this.valueOf(expression.operand, row);
        return value === null ? null : !value;
      }
      case 'isNull':
        return (yield* this.valueOf(expression.operand, row)) === null;
      case 'compare': {
        const { operator, left, right } = expression;
        const [first, second] = [yield* this.#held(left, row), yield* this.#held(right, row)];
        return yield* comparisonInSteps(operator, left.type, right.type)(first, second);
      }
      case 'in':
        return yield* hasFixedList(expression) ? this.#inSet(expression, row) : this.#inList(expression, row);
      case 'case':
        for (const { when, result } of expression.branches)
          if (yield* this.holds(when, true, row)) return yield* this.valueOf(result, row);
        return yield* this.valueOf(expression.otherwise, row);
      case 'cast': {
        const { operand, type, mode } = expression;
        const value = yield* this.valueOf(operand, row);
        return value === null ? null : yield* castInSteps(value, operand.type, type, mode);
      }
      default:
        return unreachable(expression);
    }
  }

  /** The value of an operand that is kept while others are computed. */
  *#held(operand: Expression, row: Row): Steps<Value> {
    const value = yield* this.valueOf(operand, row);
    const takesNoRoom = operand.kind === 'column' || operand.kind === 'constant' || operand.kind === 'parameter';
    if (!takesNoRoom) this.#heldLength += lengthOf(value);
    if (this.#heldLength <= HELD_LENGTH_MAX) return value;
    const message = `an expression holds too much at once: the limit is ${HELD_LENGTH_MAX} characters`;
    throw new DatabaseError('ERR_LIMIT_EXCEEDED', message);
  }

  *#call({ name, args }: ExpressionOf<'call'>, row: Row): Steps<Value> {
    const types = args.map(({ type }) => type);
    const overload = overloadOf(name, types);
    if (overload.volatile) this.#variationCount++;
    const values: Value[] = [];
    for (const arg of args) {
      const value = yield* this.#held(arg, row);
      if (overload.stopsAtValue && value !== null) return value;
      values.push(value);
    }
    if (overload.inSteps) return yield* overload.inSteps(values, types);
    const evaluators = values.map((value) => () => value);
    return overload.compile(evaluators, types)(NO_ROW, this.#parameters);
  }

  *#connective(args: readonly Expression[], decisive: boolean, row: Row): Steps<Value> {
    let outcome: Value = !decisive;
    for (const arg of args) {
      const value = yield* this.valueOf(arg, row);
      if (value === decisive) return decisive;
      if (value === null) outcome = null;
    }
    return outcome;
  }

  *#inSet({ operand, list }: ExpressionOf<'in'>, row: Row): Steps<Value> {
    const fixedList = fixedListOf(list)(this.#parameters);
    for (let position = fixedList.addedCount; position < list.length; position = fixedList.addedCount) {
      // An evaluator of its own, since this one would keep every item's value.
      const value = yield* new StepwiseEvaluator(this.#parameters).valueOf(list[position], NO_ROW);
      fixedList.add(position, yield* matchKeyInSteps(value, list[position].type));
    }
    return fixedList.set.includesKey(yield* matchKeyInSteps(yield* this.valueOf(operand, row), operand.type));
  }

  *#inList({ operand, list }: ExpressionOf<'in'>, row: Row): Steps<Value> {
    const value = yield* this.#held(operand, row);
    if (value === null) return null;
    let outcome: Value = false;
    for (const item of list) {
      const equals = yield* comparisonInSteps('=', operand.type, item.type)(value, yield* this.valueOf(item, row));
      if (equals) return true;
      if (equals === null) outcome = null;
    }
    return outcome;
  }
}

const isStepwise = memoize((expression: Expression) => needsSteps([expression], costOf(expression)));

/** Undefined if it would take long. For estimates, which can do without. */
export function evaluateIfQuick(expression: Expression, row: Row, parameters: readonly Value[]): Value | undefined {
  if (expression.kind === 'constant') return expression.value;
  if (expression.kind === 'parameter') return parameters[expression.index];
  return isStepwise(expression) ? undefined : attempt(() => compile(expression)(row, parameters));
}

/** The value of one expression for one row. Short work takes no step, except now and then, so that a loop of calls can pause. */
export function* evaluateInSteps(expression: Expression, row: Row, parameters: readonly Value[]): Steps<Value> {
  const quick = evaluateIfQuick(expression, row, parameters);
  const value = quick === undefined ? yield* new StepwiseEvaluator(parameters).valueOf(expression, row) : quick;
  if (isPauseDue(CALL_COST + lengthOf(value))) yield;
  return value;
}
