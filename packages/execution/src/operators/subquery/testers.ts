/** The ways to find a subquery's outcome for each row of a batch. Each lasts for one run of the plan. */
import type { Batch, Value } from '@syndrdb/model';
import type { SubqueryPlan, SubqueryTest } from '@syndrdb/protocol';
import type { ExecutionContext } from '../../context.ts';
import { comparisonFor } from '../../expressions/comparison.ts';
import { compile } from '../../expressions/compile.ts';
import { Cursor, type Row } from '../../expressions/row.ts';
import { invalidValue } from '../../failures.ts';
import { computeColumn } from '../../kernels/compute.ts';
import { SUBQUERY_CACHE_BYTES_MAX } from '../../limits.ts';
import { bytesOfValue } from '../../memory/budget.ts';
import { runPlan } from '../../run-plan.ts';
import { Candidates } from './candidates.ts';
import { deferred, type Outcome } from './outcome.ts';

interface Tester {
  outcomesOf(batch: Batch): Promise<readonly Outcome[]>;
  close?(): Promise<void>;
}

type AnyTest = SubqueryTest & { readonly kind: 'any' };

const ERROR_BYTES = 1024;

export function testerFor(plan: SubqueryPlan, context: ExecutionContext): Tester {
  if (plan.correlation.length > 0) return correlatedTester(plan, context);
  if (plan.test.kind === 'any') return candidateTester(plan, plan.test, context);
  let outcome: Promise<Outcome> | undefined;
  return {
    async outcomesOf({ rows }) {
      outcome ??= runTest(plan, null, context).catch(deferred);
      return new Array<Outcome>(rows.length).fill(await outcome);
    },
  };
}

/** Runs the subquery, no further than its test needs. */
async function runTest({ subquery, test }: SubqueryPlan, operand: Value, context: ExecutionContext): Promise<Value> {
  if (test.kind === 'exists') {
    for await (const _ of runPlan(subquery, context, 1)) return true;
    return false;
  }
  if (test.kind === 'scalar') {
    let value: Value | undefined;
    for await (const batch of runPlan(subquery, context, 2)) {
      if (value !== undefined || batch.rows.length > 1) {
        throw invalidValue('more than one row returned by a subquery used as an expression');
      }
      value = computeColumn(test.value, batch, context.parameters).get(0);
    }
    return value ?? null;
  }
  const holds = comparisonFor(test.operator, test.operand.type, test.value.type);
  let outcome: Value = false;
  for await (const batch of runPlan(subquery, context)) {
    if (operand === null) return null;
    const values = computeColumn(test.value, batch, context.parameters);
    for (let row = 0; row < batch.rows.length; row++) {
      const value = values.get(row);
      if (value === null) outcome = null;
      else if (holds(operand, value)) return true;
    }
    if (context.pace.isDue()) await context.pace.pause();
  }
  return outcome;
}

function candidateTester({ subquery }: SubqueryPlan, test: AnyTest, context: ExecutionContext): Tester {
  const { parameters, pace } = context;
  const candidates = new Candidates(test.operator, test.value.type, context);
  const operandOf = compile(test.operand);
  const load = async (): Promise<undefined> => {
    for await (const batch of runPlan(subquery, context)) {
      await candidates.add(computeColumn(test.value, batch, parameters), batch.rows.length);
      if (pace.isDue()) await pace.pause();
    }
  };
  let loading: Promise<Outcome | undefined> | undefined;
  return {
    async outcomesOf({ columns, rows }) {
      loading ??= load().catch(deferred);
      const failure = await loading;
      if (failure) return new Array<Outcome>(rows.length).fill(failure);
      const cursor = new Cursor(columns);
      const failures: Outcome[] = [];
      const operands = Array.from(rows, (row, index) => {
        try {
          return operandOf(cursor.at(row), parameters);
        } catch (error) {
          failures[index] = deferred(error);
          return null;
        }
      });
      return (await candidates.test(operands, test.operand.type)).map((value, index) => failures[index] ?? value);
    },
    close: () => candidates.close(),
  };
}

/** Remembers outcomes by the values that the subquery sees, and forgets them all when they grow too large. */
function correlatedTester(plan: SubqueryPlan, context: ExecutionContext): Tester {
  const { correlation, test } = plan;
  const inputs = correlation.map(({ expression }) => compile(expression));
  if (test.kind === 'any') inputs.push(compile(test.operand));
  const cache = new Map<string, Outcome>();
  let cacheBytes = 0;

  const outcomeOf = async (row: Row): Promise<Outcome> => {
    const values = inputs.map((input) => input(row, context.parameters));
    const key = JSON.stringify(values.map((value) => (value === null ? null : String(value))));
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
      for (const row of rows) {
        outcomes.push(await outcomeOf(cursor.at(row)).catch(deferred));
        if (context.pace.isDue()) await context.pace.pause();
      }
      return outcomes;
    },
  };
}
