/** Which expressions can raise an error. Whatever is not known to be harmless counts as able to. */
import { type Expression, type ExpressionOf, operandsOf, someNode } from '@syndrdb/model';
import { type DatabaseError, hasCode } from '@syndrdb/protocol';
import { HELD_LENGTH_MAX, STRING_LENGTH_MAX } from '../limits.ts';
import { HELD_AS_TEXT, lengthOf } from '../pacing/allowance.ts';

/** Each gives a result for any arguments, and builds nothing larger than they are. */
const TOTAL_FUNCTIONS: ReadonlySet<string> = new Set([
  'coalesce',
  'ifnull',
  'nullif',
  'greatest',
  'least',
  'isDistinctFrom',
  'length',
  'jsonGet',
]);

/** With more, it could pass `HELD_LENGTH_MAX`. A parameter can be as long as a command, which is twice a string's limit. */
const HELD_TEXTS_MAX = HELD_LENGTH_MAX / (2 * STRING_LENGTH_MAX) - 1;
const SHORT_LENGTH_MAX = 256;

/** Without an escape it cannot be malformed, and without `_` its search cannot reach a limit. */
const PLAIN_PATTERN = /^[^\\_]{0,64}$/;

function isTotalCall({ name, args }: ExpressionOf<'call'>): boolean {
  if (name !== 'like') return TOTAL_FUNCTIONS.has(name);
  const [, pattern, escaper] = args;
  return !escaper && pattern.kind === 'constant' && PLAIN_PATTERN.test(String(pattern.value));
}

function isTotalCast({ mode, operand, type }: ExpressionOf<'cast'>): boolean {
  const widensInt = operand.type === 'int' && type === 'float' && mode === 'explicit';
  return mode === 'orNull' || widensInt || (operand.type === 'date' && type === 'datetime');
}

/** At most how many values that may be long are held at once while it is computed. */
function heldTextCount(node: Expression): number {
  const isLong = (operand: Expression): boolean =>
    HELD_AS_TEXT.includes(operand.type) &&
    !(operand.kind === 'constant' && lengthOf(operand.value) <= SHORT_LENGTH_MAX);
  const operands = operandsOf(node);
  const held = node.kind === 'in' ? [node.operand] : node.kind === 'call' || node.kind === 'compare' ? operands : [];
  // Very many short constants are long together.
  const ownCount = held.filter(isLong).length + Math.floor(held.length / SHORT_LENGTH_MAX);
  return ownCount + operands.reduce((most, operand) => Math.max(most, heldTextCount(operand)), 0);
}

/** Whether it fails for some values of its columns and parameters. */
export function canFail(expression: Expression): boolean {
  const isPartial = (node: Expression): boolean =>
    (node.kind === 'call' && !isTotalCall(node)) || (node.kind === 'cast' && !isTotalCast(node));
  return someNode(expression, isPartial) || heldTextCount(expression) > HELD_TEXTS_MAX;
}

/** Whether the error comes from the values of a row, and not from a limit on time or memory, or a fault. */
export function isValueFailure(error: unknown): error is DatabaseError {
  return hasCode(error, 'ERR_INVALID_VALUE', 'ERR_TYPE_MISMATCH');
}
