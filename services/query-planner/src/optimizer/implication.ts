/** What can be concluded from the fact that a predicate is true. */
import { evaluate } from '@syndrdb/execution';
import type { Expression, Slot } from '@syndrdb/model';
import { compare, isSame } from '../expressions.ts';

const STRICT_CALLS: ReadonlySet<string> = new Set([
  '+',
  '-',
  '*',
  '/',
  '%',
  'negate',
  '||',
  'like',
  'ilike',
  'lower',
  'upper',
]);

/** Whether `expression` is NULL whenever a part for which `isNullPart` holds is. */
function passesNullOn(expression: Expression, isNullPart: (part: Expression) => boolean): boolean {
  if (isNullPart(expression)) return true;
  switch (expression.kind) {
    case 'compare':
      return passesNullOn(expression.left, isNullPart) || passesNullOn(expression.right, isNullPart);
    case 'in':
    case 'not':
    case 'cast':
      return passesNullOn(expression.operand, isNullPart);
    case 'call':
      return STRICT_CALLS.has(expression.name) && expression.args.some((arg) => passesNullOn(arg, isNullPart));
    default:
      return false;
  }
}

function failsOnNull(predicate: Expression, isNullPart: (part: Expression) => boolean): boolean {
  if (predicate.kind === 'and') return predicate.args.some((term) => failsOnNull(term, isNullPart));
  if (predicate.kind === 'or') return predicate.args.every((term) => failsOnNull(term, isNullPart));
  const isNotNullTest = predicate.kind === 'not' && predicate.operand.kind === 'isNull';
  return passesNullOn(isNotNullTest ? predicate.operand.operand : predicate, isNullPart);
}

/** Whether the predicate rejects a row that an outer join padded with NULLs in `slots`. */
export function rejectsPadding(predicate: Expression, slots: ReadonlySet<Slot>): boolean {
  return failsOnNull(predicate, (part) => part.kind === 'column' && slots.has(part.slot));
}

/** Recognises the same predicate, IS NOT NULL, and a narrower comparison with a constant. */
export function implies(known: Expression, wanted: Expression): boolean {
  if (isSame(known, wanted)) return true;
  if (wanted.kind === 'not' && wanted.operand.kind === 'isNull') {
    const subject = wanted.operand.operand;
    return failsOnNull(known, (part) => isSame(part, subject));
  }
  if (known.kind !== 'compare' || wanted.kind !== 'compare' || !isSame(known.left, wanted.left)) return false;
  if (known.right.kind !== 'constant' || wanted.right.kind !== 'constant') return false;
  const isSameDirection =
    known.operator !== '<>' && wanted.operator !== '<>' && known.operator[0] === wanted.operator[0];
  if (known.operator !== '=' && !isSameDirection) return false;
  return evaluate(compare(wanted.operator, known.right, wanted.right), []) === true;
}
