/** The leaves of an expression: numbers, strings, placeholders and intervals. */
import { toInt } from '@syndrdb/model';
import type { Lexer } from '../lexer/lexer.ts';
import {
  type Expression,
  INTERVAL_UNITS,
  type Interval,
  type IntervalUnit,
  type Literal,
  type Parameter,
} from '../syntax/expression.ts';
import { type Cursor, excerpt } from './cursor.ts';
import { isString } from './names.ts';

/** Bounds the list of parameters that a short text such as `$999999999` could make its reader allocate. */
const PARAMETER_COUNT_MAX = 1_000_000;
/** Whole numbers with up to this many digits are exact as doubles. */
const SAFE_DIGITS_MAX = 15;

export function isNumber(token: Lexer): boolean {
  return token.kind === 'integer' || token.kind === 'decimal';
}

export function stringLiteral(offset: number, value: string, doubleQuoted = false): Literal {
  return { kind: 'literal', offset, type: 'string', value, doubleQuoted };
}

/** Settles a double-quoted token that turns out to stand where only a field can. */
export function asField(expression: Expression): Expression {
  const { offset } = expression;
  let text: string;
  if (expression.kind === 'fieldOrString') text = expression.text;
  else if (expression.kind === 'literal' && expression.type === 'string' && expression.doubleQuoted) {
    text = expression.value;
  } else return expression;
  return { kind: 'name', offset, parts: [{ offset, text }], doubleQuoted: true };
}

/** number := [-] digits. The sign is part of it, since the least INT has no positive twin. */
export function parseNumber(cursor: Cursor): Literal {
  const { offset } = cursor;
  const isNegative = cursor.accept('-');
  const isWhole = cursor.token.kind === 'integer';
  const digits = cursor.take();
  const magnitude = Number(digits);
  if (!Number.isFinite(magnitude)) {
    throw cursor.error('ERR_INVALID_VALUE', `the number ${excerpt(digits)} is out of range`, offset);
  }
  // Subtracting from zero never gives -0.
  const value = isNegative ? 0 - magnitude : magnitude;
  if (isWhole) {
    const int = digits.length <= SAFE_DIGITS_MAX ? value : toInt(isNegative ? -BigInt(digits) : BigInt(digits));
    if (int !== undefined) return { kind: 'literal', offset, type: 'int', value: int, doubleQuoted: false };
  }
  const isRounded = magnitude > Number.MAX_SAFE_INTEGER && !/e/i.test(digits);
  const written = isRounded ? (isNegative ? '-' : '') + digits : undefined;
  return { kind: 'literal', offset, type: 'float', value, doubleQuoted: false, digits: written };
}

/** parameter := $n | ? */
export function parseParameter(cursor: Cursor): Parameter {
  const { offset } = cursor;
  const digits = cursor.take();
  cursor.parameterOffset = offset;
  const index = digits === '' ? cursor.placeholderCount++ : Number(digits) - 1;
  if (index < 0 || index >= PARAMETER_COUNT_MAX) {
    throw cursor.syntaxError(`parameters are numbered from $1 to $${PARAMETER_COUNT_MAX}`, offset);
  }
  return { kind: 'parameter', offset, index };
}

function intervalUnitOf(token: Lexer): IntervalUnit | undefined {
  if (token.kind !== 'word' && !isString(token)) return undefined;
  const text = token.text.toLowerCase();
  return INTERVAL_UNITS.find((unit) => text === unit || text === `${unit}s`);
}

/** Otherwise the word is a field, as in `interval - 3`. */
export function atInterval(cursor: Cursor): boolean {
  const next = cursor.peek();
  if (next.key === '-') return isNumber(cursor.peek(2)) && intervalUnitOf(cursor.peek(3)) !== undefined;
  return isNumber(next) || isString(next) || next.kind === 'parameter';
}

/** interval := INTERVAL {number unit | string [unit] | parameter [unit]} */
export function parseInterval(cursor: Cursor): Interval {
  const { offset } = cursor;
  cursor.expect('INTERVAL');
  let amount: Literal | Parameter;
  if (isString(cursor.token)) amount = stringLiteral(cursor.offset, cursor.take());
  else amount = cursor.token.kind === 'parameter' ? parseParameter(cursor) : parseNumber(cursor);
  let unit = intervalUnitOf(cursor.token);
  if (unit !== undefined) cursor.take();
  else if (amount.kind === 'literal' && amount.type !== 'string') unit = cursor.expectOneOf(INTERVAL_UNITS);
  return { kind: 'interval', offset, amount, unit };
}
