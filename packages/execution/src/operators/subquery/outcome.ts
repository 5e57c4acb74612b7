/** A subquery is run before it is known whether its value will be read, so a failure is kept as its outcome. */
import type { Value, Vector } from '@syndrdb/model';
import { DatabaseError } from '@syndrdb/protocol';
import { isValueFailure } from '../../expressions/fallibility.ts';

export type Outcome = Value | DatabaseError;

/** Only a failure that comes from the values waits. One such as a timeout or a lost node is thrown again at once. */
export function deferred(error: unknown): DatabaseError {
  if (isValueFailure(error)) return error;
  throw error;
}

/** Throws a row's failure when the row is read. */
export class OutcomeVector implements Vector {
  readonly #outcomes: readonly Outcome[];

  constructor(outcomes: readonly Outcome[]) {
    this.#outcomes = outcomes;
  }

  get(row: number): Value {
    const outcome = this.#outcomes[row];
    if (outcome instanceof DatabaseError) throw outcome;
    return outcome;
  }
}
