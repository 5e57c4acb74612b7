/** Operators, by precedence climbing. A chain of one precedence is a loop, so its length costs no stack. */
import type { BinaryOperator, ComparisonOperator, Expression, PathStep } from '../syntax/expression.ts';
import { BINARY_PRECEDENCE, PRECEDENCE, rightSideZone, takesFields } from '../syntax/vocabulary.ts';
import { parseCastOf } from './cast.ts';
import type { Cursor } from './cursor.ts';
import { asField, isNumber, parseNumber } from './literals.ts';
import { isString, parseLabel } from './names.ts';
import { parseOperand } from './operand.ts';
import { atQuery, continuesQuery, parseParenthesizedQuery, parseQuery } from './query.ts';

interface Operator {
  readonly precedence: number;
  /** Starts on the operator's first token. */
  readonly parse: (cursor: Cursor, left: Expression) => Expression;
}

type MembershipParser = (cursor: Cursor, operand: Expression, negated: boolean, offset: number) => Expression;

const MEMBERSHIP_PARSERS = {
  IN: parseIn,
  LIKE: parseLike,
  ILIKE: (cursor, operand, negated, offset) => parseLike(cursor, operand, negated, offset, true),
  BETWEEN: parseBetween,
  CONTAINS: parseContains,
} satisfies Record<string, MembershipParser>;

const MEMBERSHIP_WORDS = Object.keys(MEMBERSHIP_PARSERS) as (keyof typeof MEMBERSHIP_PARSERS)[];
const COMPARISON_KEYS = ['=', '==', '!=', '<', '<=', '>', '>='];

function operators(keys: readonly string[], precedence: number, parse: Operator['parse']): [string, Operator][] {
  return keys.map((key) => [key, { precedence, parse }]);
}

const OPERATORS: ReadonlyMap<string, Operator> = new Map([
  ...operators(['OR'], PRECEDENCE.or, (cursor, left) => parseLogical(cursor, left, 'or')),
  ...operators(['AND'], PRECEDENCE.and, (cursor, left) => parseLogical(cursor, left, 'and')),
  ...operators(['IS'], PRECEDENCE.is, parseIs),
  ...operators(['ISNULL', 'NOTNULL'], PRECEDENCE.is, parseNullTest),
  ...operators(COMPARISON_KEYS, PRECEDENCE.comparison, parseComparison),
  ...operators(['NOT', ...MEMBERSHIP_WORDS], PRECEDENCE.membership, parseMembership),
  ...Object.entries(BINARY_PRECEDENCE).flatMap(([key, precedence]) => operators([key], precedence, parseBinary)),
  ...operators(['AT'], PRECEDENCE.timeZone, parseAtTimeZone),
  ...operators(['::'], PRECEDENCE.postfix, parseCast),
  ...operators(['[', '.'], PRECEDENCE.postfix, parsePath),
]);

/** expression := prefixed operator*, taking only operators that bind tighter than `above` */
export function parseExpression(cursor: Cursor, above = 0): Expression {
  const siblingsHeight = cursor.enterExpression();
  const expression = cursor.loop(
    () => raised(cursor, parsePrefixed(cursor)),
    (left) => {
      const operator = OPERATORS.get(cursor.token.key);
      return operator === undefined || operator.precedence <= above
        ? undefined
        : raised(cursor, operator.parse(cursor, left));
    },
  );
  cursor.leaveExpression(siblingsHeight);
  return expression;
}

function raised(cursor: Cursor, expression: Expression): Expression {
  cursor.raiseExpression();
  return expression;
}

/** An expression in which a double-quoted token is a string. */
export function parseValue(cursor: Cursor): Expression {
  return cursor.inZone('value', parseExpression);
}

/** assigned := DEFAULT | value */
export function parseAssignedValue(cursor: Cursor): Expression {
  if (!cursor.at('DEFAULT')) return parseValue(cursor);
  const { offset } = cursor;
  cursor.take();
  return { kind: 'default', offset };
}

/** An expression that is a field if it is a lone double-quoted token. */
export function parseFieldExpression(cursor: Cursor): Expression {
  return asField(parseExpression(cursor));
}

/** [WHERE expression] */
export function parseOptionalWhere(cursor: Cursor): Expression | undefined {
  return cursor.accept('WHERE') ? parseExpression(cursor) : undefined;
}

/** prefixed := NOT expression | {+ | -} expression | operand */
function parsePrefixed(cursor: Cursor): Expression {
  const { key } = cursor.token;
  if (key !== 'NOT' && key !== '+' && key !== '-') return parseOperand(cursor);
  if (key === '-' && isNumber(cursor.peek())) return parseNumber(cursor);
  const { offset } = cursor;
  cursor.open(key);
  const operand = parseExpression(cursor, key === 'NOT' ? PRECEDENCE.not : PRECEDENCE.sign);
  cursor.close();
  if (key === 'NOT') return { kind: 'not', offset, operand };
  return { kind: 'unary', offset, operator: key, operand: asField(operand) };
}

function parseRightSide(cursor: Cursor, above: number = PRECEDENCE.membership): Expression {
  return cursor.inZone(rightSideZone(cursor.zone), () => parseExpression(cursor, above));
}

/** (AND expression)+ | (OR expression)+ */
function parseLogical(cursor: Cursor, first: Expression, operator: 'and' | 'or'): Expression {
  const { offset } = cursor;
  const { key } = cursor.token;
  const operands = cursor.repeat([first], () =>
    cursor.accept(key) ? parseExpression(cursor, PRECEDENCE[operator]) : undefined,
  );
  return { kind: 'logical', offset, operator, operands };
}

/** IS [NOT] {NULL | UNKNOWN | TRUE | FALSE | DISTINCT FROM expression} */
function parseIs(cursor: Cursor, left: Expression): Expression {
  const { offset } = cursor;
  const operand = asField(left);
  cursor.take();
  const negated = cursor.accept('NOT');
  const word = cursor.expectOneOf(['NULL', 'TRUE', 'FALSE', 'UNKNOWN', 'DISTINCT']);
  if (word !== 'DISTINCT') {
    const value = word === 'NULL' || word === 'UNKNOWN' ? null : word === 'TRUE';
    return { kind: 'is', offset, operand, negated, value };
  }
  cursor.expect('FROM');
  return { kind: 'distinctFrom', offset, operand, negated, other: parseRightSide(cursor, PRECEDENCE.is) };
}

/** ISNULL | NOTNULL */
function parseNullTest(cursor: Cursor, left: Expression): Expression {
  const { offset } = cursor;
  return {
    kind: 'is',
    offset,
    operand: asField(left),
    negated: cursor.take().toUpperCase() === 'NOTNULL',
    value: null,
  };
}

/** comparator {expression | {ANY | SOME | ALL} ( query )} */
function parseComparison(cursor: Cursor, first: Expression): Expression {
  const { offset } = cursor;
  const left = asField(first);
  const symbol = cursor.take();
  const operator = (symbol === '==' ? '=' : symbol) as ComparisonOperator;
  const { key } = cursor.token;
  if ((key === 'ANY' || key === 'SOME' || key === 'ALL') && cursor.peek().key === '(') {
    cursor.take();
    const quantifier = key === 'ALL' ? 'all' : 'any';
    return { kind: 'quantified', offset, operator, quantifier, operand: left, query: parseParenthesizedQuery(cursor) };
  }
  const right = parseRightSide(cursor, PRECEDENCE.comparison);
  if (COMPARISON_KEYS.includes(cursor.token.key)) {
    throw cursor.syntaxError('comparisons cannot be chained', cursor.offset, 'Join them with AND, or use BETWEEN.');
  }
  return { kind: 'comparison', offset, operator, left, right };
}

/** [NOT] {IN | LIKE | ILIKE | BETWEEN | CONTAINS} … */
function parseMembership(cursor: Cursor, left: Expression): Expression {
  const { offset } = cursor;
  const negated = cursor.accept('NOT');
  return MEMBERSHIP_PARSERS[cursor.expectOneOf(MEMBERSHIP_WORDS)](cursor, asField(left), negated, offset);
}

/** [N] ( [query | expression, …] ) */
function parseIn(cursor: Cursor, operand: Expression, negated: boolean, offset: number): Expression {
  const common = { offset, operand, negated, ignoreCase: cursor.accept('N') };
  cursor.open('(');
  let result: Expression;
  if (atQuery(cursor)) result = { kind: 'inQuery', ...common, query: parseQuery(cursor) };
  else {
    const items = cursor.at(')') ? [] : cursor.list(() => parseRightSide(cursor, 0));
    const [first] = items;
    if (items.length === 1 && first.kind === 'subquery' && (cursor.at(')') || continuesQuery(cursor))) {
      result = { kind: 'inQuery', ...common, query: parseQuery(cursor, first.query) };
    } else result = { kind: 'inList', ...common, items };
  }
  cursor.closeList(')');
  cursor.close();
  return result;
}

/** [N] expression [ESCAPE expression] */
function parseLike(cursor: Cursor, operand: Expression, negated: boolean, offset: number, isIlike = false): Expression {
  const next = cursor.at('N') ? cursor.peek() : undefined;
  const hasPrefix = next !== undefined && (isString(next) || next.kind === 'parameter' || next.key === '(');
  if (hasPrefix) cursor.take();
  const pattern = parseRightSide(cursor);
  const escapeCharacter = cursor.accept('ESCAPE') ? parseRightSide(cursor) : undefined;
  return { kind: 'like', offset, operand, negated, pattern, escape: escapeCharacter, ignoreCase: isIlike || hasPrefix };
}

/** expression AND expression */
function parseBetween(cursor: Cursor, operand: Expression, negated: boolean, offset: number): Expression {
  const low = parseRightSide(cursor);
  cursor.expect('AND');
  return { kind: 'between', offset, operand, negated, low, high: parseRightSide(cursor) };
}

function parseContains(cursor: Cursor, operand: Expression, negated: boolean, offset: number): Expression {
  return { kind: 'contains', offset, operand, negated, member: parseRightSide(cursor) };
}

function parseBinary(cursor: Cursor, left: Expression): Expression {
  const { offset } = cursor;
  const operator = cursor.take() as BinaryOperator;
  const right = parseExpression(cursor, BINARY_PRECEDENCE[operator]);
  if (!takesFields(operator, left, right)) return { kind: 'binary', offset, operator, left, right };
  return { kind: 'binary', offset, operator, left: asField(left), right: asField(right) };
}

/** AT TIME ZONE expression */
function parseAtTimeZone(cursor: Cursor, operand: Expression): Expression {
  const { offset } = cursor;
  cursor.acceptPhrase('AT', 'TIME', 'ZONE');
  return { kind: 'atTimeZone', offset, operand, zone: parseExpression(cursor, PRECEDENCE.timeZone) };
}

/** :: castType */
function parseCast(cursor: Cursor, operand: Expression): Expression {
  const { offset } = cursor;
  cursor.take();
  return parseCastOf(cursor, operand, offset);
}

/** (`[` expression `]` | . label)+ */
function parsePath(cursor: Cursor, operand: Expression): Expression {
  const { offset } = cursor;
  const steps = cursor.repeat<PathStep>([], () => {
    if (cursor.accept('.')) return { kind: 'key', key: parseLabel(cursor).text };
    if (!cursor.at('[')) return undefined;
    cursor.open('[');
    const index = parseExpression(cursor);
    cursor.close(']');
    return { kind: 'index', index };
  });
  return { kind: 'path', offset, operand: asField(operand), steps };
}
