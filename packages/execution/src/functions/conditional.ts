/** Functions that choose among their arguments, and for which NULL is an argument like any other. */
import { equalityKey, type Value } from '@syndrdb/model';
import { comparisonCost, comparisonFor } from '../expressions/comparison.ts';
import type { Evaluator } from '../expressions/row.ts';
import { isPauseDue, spend } from '../pacing/allowance.ts';
import { comparableType, comparableValue, equalityKeyInSteps } from './json-key.ts';
import type { FunctionTable, Overload } from './signature.ts';

function firstPresent(args: readonly Evaluator[]): Evaluator {
  return (row, parameters) => {
    for (const arg of args) {
      const value = arg(row, parameters);
      if (value !== null) return value;
    }
    return null;
  };
}

function extreme(operator: '<' | '>'): Overload {
  return {
    parameters: ['same'],
    variadic: true,
    returns: 'same',
    compile: (args, [type]) => {
      const isBetter = comparisonFor(operator, type, type);
      return (row, parameters) => {
        let best: Value = null;
        for (const arg of args) {
          const value = arg(row, parameters);
          if (value !== null && (best === null || isBetter(value, best))) best = value;
        }
        return best;
      };
    },
    *inSteps(values, [type]) {
      const isBetter = comparisonFor(operator, comparableType(type), comparableType(type));
      let [best, bestKey]: Value[] = [null, null];
      for (const value of values) {
        const key = yield* comparableValue(value, type);
        if (key !== null && (bestKey === null || isBetter(key, bestKey))) [best, bestKey] = [value, key];
        if (isPauseDue(1)) yield;
      }
      return best;
    },
  };
}

/** A function of two values, and of whether they are the same. */
function bySameness(returns: 'same' | 'bool', decide: (first: Value, isSame: boolean) => Value): Overload {
  return {
    parameters: ['same', 'same'],
    returns,
    compile:
      ([left, right], [type]) =>
      (row, parameters) => {
        const first = left(row, parameters);
        const second = right(row, parameters);
        spend(comparisonCost(first, second, type));
        return decide(first, equalityKey(first, type) === equalityKey(second, type));
      },
    *inSteps([first, second], [type]) {
      spend(comparisonCost(first, second, type));
      return decide(first, (yield* equalityKeyInSteps(first, type)) === (yield* equalityKeyInSteps(second, type)));
    },
  };
}

export const IS_DISTINCT_FROM: Overload = bySameness('bool', (_, isSame) => !isSame);

export const CONDITIONAL_FUNCTIONS: FunctionTable = {
  coalesce: [{ parameters: ['same'], variadic: true, returns: 'same', stopsAtValue: true, compile: firstPresent }],
  ifnull: [{ parameters: ['same', 'same'], returns: 'same', stopsAtValue: true, compile: firstPresent }],
  nullif: [bySameness('same', (first, isSame) => (isSame ? null : first))],
  greatest: [extreme('>')],
  least: [extreme('<')],
};
