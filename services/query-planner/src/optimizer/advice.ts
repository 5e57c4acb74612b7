/**
 * Advice is a predicate that waits above a barrier, handed down in a wrapper that nothing can evaluate. It travels as any
 * predicate does, may narrow the scan of an index, and is then dropped. That runs nothing on a hidden document.
 */
import type { Expression } from '@syndrdb/model';
import { call, conjunctsOf, isSame } from '../expressions.ts';
import { implies } from './implication.ts';

const WRAPPER = '(advice)';

function isAdvice(predicate: Expression): predicate is Expression & { kind: 'call' } {
  return predicate.kind === 'call' && predicate.name === WRAPPER;
}

export function asAdvice(predicate: Expression): Expression {
  return isAdvice(predicate) ? predicate : call(WRAPPER, [predicate], 'bool');
}

export function withoutAdvice(predicates: readonly Expression[]): Expression[] {
  return predicates.filter((predicate) => !isAdvice(predicate));
}

/** Unwrapped. */
export function adviceIn(predicates: readonly Expression[]): Expression[] {
  return predicates.filter(isAdvice).flatMap(({ args }) => conjunctsOf(args[0]));
}

/**
 * Whether advice lets a partial index be used. That `a + b > 0` implies `a IS NOT NULL` is not enough: the index would
 * drop a part of the group in which `a + b` is NULL, and a HAVING might then let through a group that it hides.
 */
export function adviceImplies(advice: Expression, wanted: Expression): boolean {
  if (wanted.kind !== 'not' || wanted.operand.kind !== 'isNull') return implies(advice, wanted);
  return isSame(advice, wanted) || (advice.kind === 'compare' && isSame(advice.left, wanted.operand.operand));
}
