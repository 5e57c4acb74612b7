/** Which expressions can raise an error. Whatever is not known to be harmless counts as able to. */
import { type Expression, type ExpressionOf, someNode } from '@syndrdb/model';
import { type DatabaseError, hasCode } from '@syndrdb/protocol';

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

/** Whether it fails for some values of its columns and parameters. */
export function canFail(expression: Expression): boolean {
  return someNode(
    expression,
    (node) => (node.kind === 'call' && !isTotalCall(node)) || (node.kind === 'cast' && !isTotalCast(node)),
  );
}

/** Whether the error comes from the values of a row, and not from a limit on time or memory, or a fault. */
export function isValueFailure(error: unknown): error is DatabaseError {
  return hasCode(error, 'ERR_INVALID_VALUE', 'ERR_TYPE_MISMATCH');
}
