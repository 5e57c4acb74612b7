/** Calls of functions and aggregates. SQL's forms with keywords between the arguments become ordinary calls. */
import { AGGREGATE_NAMES, type AggregateName, type Expression } from '../syntax/expression.ts';
import { DATE_UNIT_POSITIONS, PRECEDENCE, RESERVED_WORDS } from '../syntax/vocabulary.ts';
import type { Cursor } from './cursor.ts';
import { parseExpression, parseFieldExpression, parseValue } from './expression.ts';
import { stringLiteral } from './literals.ts';
import { isName, isString } from './names.ts';
import { parseOptionalOrderBy, parseQuantifier } from './query-clauses.ts';

interface Invocation {
  readonly name: string;
  readonly args: readonly Expression[];
}

const TRIMS_BY_SIDE = { BOTH: 'trim', LEADING: 'ltrim', TRAILING: 'rtrim' } as const;
const TRIM_SIDES = Object.keys(TRIMS_BY_SIDE) as (keyof typeof TRIMS_BY_SIDE)[];

/** call := word ( arguments ) */
export function parseCall(cursor: Cursor, offset: number): Expression {
  const name = cursor.take().toLowerCase();
  const aggregate = AGGREGATE_NAMES.find((each) => each === name);
  cursor.open('(');
  let call: Expression;
  if (aggregate === undefined) {
    call = { kind: 'call', offset, ...parseInvocation(cursor, name) };
    cursor.closeList(')');
  } else call = parseAggregate(cursor, aggregate, offset);
  cursor.close();
  if (cursor.at('OVER') && (cursor.peek().key === '(' || isName(cursor.peek()))) {
    throw cursor.unsupported('window functions');
  }
  return call;
}

/** {* | [DISTINCT | ALL] expression, … [ORDER BY …]} ) [FILTER ( WHERE expression )] */
function parseAggregate(cursor: Cursor, name: AggregateName, offset: number): Expression {
  const isStar = name === 'count' && cursor.accept('*');
  const distinct = !isStar && parseQuantifier(cursor);
  const args = isStar
    ? []
    : cursor.repeat([parseFieldExpression(cursor)], () => (cursor.accept(',') ? parseExpression(cursor) : undefined));
  const orderBy = (isStar ? undefined : parseOptionalOrderBy(cursor)) ?? [];
  cursor.expect(')');
  let filter: Expression | undefined;
  if (cursor.acceptPair('FILTER', '(')) {
    cursor.expect('WHERE');
    filter = parseExpression(cursor);
    cursor.expect(')');
  }
  return { kind: 'aggregate', offset, name, args, distinct, orderBy, filter };
}

function parseInvocation(cursor: Cursor, name: string): Invocation {
  if (cursor.at(')')) return { name, args: [] };
  if (name === 'trim') return parseTrim(cursor);
  if (name === 'position') return parsePosition(cursor);
  const unitPosition = DATE_UNIT_POSITIONS.get(name);
  const parsed = cursor.repeat<Expression>([], ({ length }) => {
    if (length > 0 && !cursor.accept(',')) return undefined;
    return length === unitPosition ? parseDateUnit(cursor) : parseExpression(cursor);
  });
  if (parsed.length > 1) return { name, args: parsed };
  const args = [...parsed];
  if (name === 'extract' && cursor.accept('FROM')) args.push(parseExpression(cursor));
  if (name === 'substring') args.push(...parseSubstringRange(cursor));
  return { name, args };
}

function parseDateUnit(cursor: Cursor): Expression {
  const { token } = cursor;
  const mayBeUnit = isString(token) || (token.kind === 'word' && !RESERVED_WORDS.has(token.key));
  if (!mayBeUnit || ![',', ')', 'FROM'].includes(cursor.peek().key)) return parseValue(cursor);
  return stringLiteral(cursor.offset, cursor.take());
}

/** [FROM expression] [FOR expression] */
function parseSubstringRange(cursor: Cursor): Expression[] {
  const { offset } = cursor;
  const start = cursor.accept('FROM') ? parseExpression(cursor) : undefined;
  if (!cursor.accept('FOR')) return start === undefined ? [] : [start];
  return [start ?? { kind: 'literal', offset, type: 'int', value: 1, doubleQuoted: false }, parseExpression(cursor)];
}

/** [BOTH | LEADING | TRAILING] [[characters] FROM] expression, … */
function parseTrim(cursor: Cursor): Invocation {
  const side = [',', ')'].includes(cursor.peek().key) ? undefined : cursor.acceptOneOf(TRIM_SIDES);
  const name = TRIMS_BY_SIDE[side ?? 'BOTH'];
  const args = cursor.at('FROM') ? [] : cursor.list(parseExpression);
  return { name, args: args.length <= 1 && cursor.accept('FROM') ? [parseExpression(cursor), ...args] : args };
}

/** expression IN expression */
function parsePosition(cursor: Cursor): Invocation {
  const needle = parseExpression(cursor, PRECEDENCE.membership);
  cursor.expect('IN');
  return { name: 'strpos', args: [parseExpression(cursor), needle] };
}
