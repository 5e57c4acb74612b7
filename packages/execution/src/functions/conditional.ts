/** Functions that choose among their arguments, and for which NULL is an argument like any other. */
import { comparatorFor, equalityKey, type Value } from '@syndrdb/model';
import type { Evaluator } from '../expressions/row.ts';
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

function extreme(direction: 1 | -1): Overload {
  return {
    parameters: ['same'],
    variadic: true,
    returns: 'same',
    compile: (args, [type]) => {
      const compare = comparatorFor(type);
      return (row, parameters) => {
        let best: Value = null;
        for (const arg of args) {
          const value = arg(row, parameters);
          if (value !== null && (best === null || compare(value, best) * direction > 0)) best = value;
        }
        return best;
      };
    },
  };
}

export const CONDITIONAL_FUNCTIONS: FunctionTable = {
  coalesce: [{ parameters: ['same'], variadic: true, returns: 'same', compile: firstPresent }],
  ifnull: [{ parameters: ['same', 'same'], returns: 'same', compile: firstPresent }],
  nullif: [
    {
      parameters: ['same', 'same'],
      returns: 'same',
      compile:
        ([kept, unwanted], [type]) =>
        (row, parameters) => {
          const value = kept(row, parameters);
          return equalityKey(value, type) === equalityKey(unwanted(row, parameters), type) ? null : value;
        },
    },
  ],
  greatest: [extreme(1)],
  least: [extreme(-1)],
};
