/** The ways to find a subquery's outcome for each row of a batch. Each lasts for one run of the plan. */
import type { Batch, Expression, Steps, Value, Vector } from '@syndrdb/model';
import type { SubqueryPlan } from '@syndrdb/protocol';
import type { ExecutionContext } from '../../context.ts';
import { comparisonFor } from '../../expressions/comparison.ts';
import { matchKeyInSteps } from '../../expressions/match-key.ts';
import { Cursor, type Row } from '../../expressions/row.ts';
import { evaluateInSteps } from '../../expressions/stepwise.ts';
import { invalidValue } from '../../failures.ts';
import { comparableExpression } from '../../functions/json-key.ts';
import { gather } from '../../kernels/vectors.ts';
import { ALLOWANCE, SUBQUERY_CACHE_BYTES_MAX } from '../../limits.ts';
import { memoize } from '../../memoize.ts';
import { bytesOfValue } from '../../memory/budget.ts';
import { lengthOf } from '../../pacing/allowance.ts';
import { paced } from '../../pacing/paced.ts';
import { Projection } from '../../pacing/slicer.ts';
import { runPlan } from '../../run-plan.ts';
import { Candidates } from './candidates.ts';
import { deferred, type Outcome } from './outcome.ts';

interface Tester {
  /** Where the values are long, only for the first rows. */
  outcomesOf(batch: Batch): Promise<readonly Outcome[]>;
  close?(): Promise<void>;
}

type AnyTest = SubqueryPlan['test'] & { readonly kind: 'any' };

const ERROR_BYTES = 1024;

/** The same test, of sides that are quick to compare. */
const comparableTest = memoize(
  (test: AnyTest): AnyTest => ({
    ...test,
    operand: comparableExpression(test.operand),
    value: comparableExpression(test.value),
  }),
);

const asOnlyColumn = memoize((expression: Expression) => [{ slot: 0, expression }]);

export function testerFor(plan: SubqueryPlan, context: ExecutionContext): Tester {
  if (plan.correlation.length > 0) return correlatedTester(plan, context);
  if (plan.test.kind === 'any') return candidateTester(plan, comparableTest(plan.test), context);
  let outcome: Promise<Outcome> | undefined;
  return {
    async outcomesOf({ rows }) {
      outcome ??= runTest(plan, null, context).catch(deferred);
      return new Array<Outcome>(rows.length).fill(await outcome);
    },
  };
}

/** The values that a subquery offers to its test, in dense and light vectors. */
async function* offeredValues(
  { subquery }: SubqueryPlan,
  { value }: AnyTest,
  context: ExecutionContext,
): AsyncIterable<{ values: Vector; count: number }> {
  const projection = new Projection(asOnlyColumn(value), context);
  for await (const batch of runPlan(subquery, context)) {
    for (const slice of projection.slices(batch)) {
      if (slice) yield { values: gather(slice.output.columns[0], slice.output.rows), count: slice.rowCount };
      if (context.pace.isDue()) await context.pace.pause();
    }
  }
}

/** Runs the subquery, no further than its test needs. */
async function runTest(plan: SubqueryPlan, operand: Value, context: ExecutionContext): Promise<Value> {
  const { subquery, test } = plan;
  if (test.kind === 'exists' || (test.kind === 'any' && operand === null)) {
    for await (const _ of runPlan(subquery, context, 1)) return test.kind === 'exists' || null;
    return false;
  }
  if (test.kind === 'scalar') {
    let value: Value | undefined;
    for await (const { columns, rows } of runPlan(subquery, context, 2)) {
      if (value !== undefined || rows.length > 1) {
        throw invalidValue('more than one row returned by a subquery used as an expression');
      }
      value = await paced(
        evaluateInSteps(test.value, new Cursor(columns).at(rows[0]), context.parameters),
        context.pace,
      );
    }
    return value ?? null;
  }
  const sides = comparableTest(test);
  const holds = comparisonFor(test.operator, sides.operand.type, sides.value.type);
  let outcome: Value = false;
  for await (const { values, count } of offeredValues(plan, sides, context)) {
    for (let row = 0; row < count; row++) {
      const value = values.get(row);
      if (value === null) outcome = null;
      else if (holds(operand, value)) return true;
    }
  }
  return outcome;
}

function candidateTester(plan: SubqueryPlan, test: AnyTest, context: ExecutionContext): Tester {
  const candidates = new Candidates(test.operator, test.value.type, context);
  const load = async (): Promise<undefined> => {
    for await (const { values, count } of offeredValues(plan, test, context)) await candidates.add(values, count);
  };
  function* operandsOf({ columns, rows }: Batch, failures: Outcome[]): Steps<Value[]> {
    const cursor = new Cursor(columns);
    const operands: Value[] = [];
    for (let index = 0, length = 0; index < rows.length && length < ALLOWANCE; index++) {
      try {
        const row = cursor.at(rows[index]);
        const { operand } = test;
        operands.push(
          operand.kind === 'column' ? row.get(operand.slot) : yield* evaluateInSteps(operand, row, context.parameters),
        );
      } catch (error) {
        failures[index] = deferred(error);
        operands.push(null);
      }
      length += lengthOf(operands[index]);
    }
    return operands;
  }
  let loading: Promise<Outcome | undefined> | undefined;
  return {
    async outcomesOf(batch) {
      loading ??= load().catch(deferred);
      const failure = await loading;
      if (failure) return new Array<Outcome>(batch.rows.length).fill(failure);
      const failures: Outcome[] = [];
      const operands = await paced(operandsOf(batch, failures), context.pace);
      return (await candidates.test(operands, test.operand.type)).map((value, index) => failures[index] ?? value);
    },
    close: () => candidates.close(),
  };
}

/** Remembers outcomes by the values that the subquery sees, and forgets them all when they grow too large. */
function correlatedTester(plan: SubqueryPlan, context: ExecutionContext): Tester {
  const { correlation, test } = plan;
  const inputs = correlation.map(({ expression }) => expression);
  if (test.kind === 'any') inputs.push(comparableTest(test).operand);
  const cache = new Map<Value, Outcome>();
  let cacheBytes = 0;

  function* inputsOf(row: Row): Steps<{ values: Value[]; key: Value }> {
    const values: Value[] = [];
    const parts: Value[] = [];
    for (const input of inputs) {
      const value = yield* evaluateInSteps(input, row, context.parameters);
      values.push(value);
      parts.push(value === null ? null : yield* matchKeyInSteps(String(value), 'string'));
    }
    return { values, key: yield* matchKeyInSteps(JSON.stringify(parts), 'string') };
  }

  const outcomeOf = async (row: Row): Promise<Outcome> => {
    const { values, key } = await paced(inputsOf(row), context.pace);
    const known = cache.get(key);
    if (known !== undefined) return known;
    const parameters = context.parameters.slice();
    for (const [position, { parameter }] of correlation.entries()) parameters[parameter] = values[position];
    const outcome = await runTest(plan, values[correlation.length] ?? null, { ...context, parameters }).catch(deferred);
    if (cacheBytes > SUBQUERY_CACHE_BYTES_MAX) {
      cache.clear();
      cacheBytes = 0;
    }
    cache.set(key, outcome);
    cacheBytes += bytesOfValue(key) + (outcome instanceof Error ? ERROR_BYTES : bytesOfValue(outcome));
    return outcome;
  };

  return {
    async outcomesOf({ columns, rows }) {
      const cursor = new Cursor(columns);
      const outcomes: Outcome[] = [];
      for (let length = 0; outcomes.length < rows.length && length < ALLOWANCE; ) {
        const outcome = await outcomeOf(cursor.at(rows[outcomes.length])).catch(deferred);
        outcomes.push(outcome);
        if (typeof outcome === 'string') length += outcome.length;
        if (context.pace.isDue()) await context.pace.pause();
      }
      return outcomes;
    },
  };
}
