/**
 * Binding and optimizing pause only in long lists of values. The rest of their work is counted, and a statement that
 * needs too much of it is refused before other clients have waited long.
 */
import { limitWork } from '@syndrdb/model';
import { DatabaseError } from '@syndrdb/protocol';

/** For binding, and again for optimizing. It is about a quarter of a second. */
const PLANNING_WORK_MAX = 16_000_000;

/** After a phase that took more, others get a turn before the next. */
export const WORK_BEFORE_PAUSE = 500_000;

/** In visits to a node of an expression, which count as one each. */
export const WORK = {
  bindNode: 40,
  bindQuery: 400,
  selectItem: 300,
  /** Of a column, each time that a source or `*` offers it. */
  column: 10,
  planNode: 100,
  /** Of each way to read a bundle, and again of each of its columns. */
  accessPath: 100,
  joinLink: 60,
  charactersPerUnit: 16,
} as const;

export function tooComplex(limit: string): DatabaseError {
  return new DatabaseError('ERR_LIMIT_EXCEEDED', `the statement is too complex to plan: ${limit}`, {
    hint: 'Split it, or nest fewer subqueries, views and set operations.',
  });
}

function refuse(): DatabaseError {
  return tooComplex(`the limit is ${PLANNING_WORK_MAX} steps`);
}

export function withinPlanningLimit<Outcome>(work: () => Outcome): Outcome {
  return limitWork(PLANNING_WORK_MAX, refuse, work);
}
