/**
 * Expressions as text that parses back to the same tree. The printer tracks the zone as the parser does, and keeps a
 * token's double quotes only where they would be read the same way again; elsewhere it uses unambiguous quotes.
 */
import { unreachable } from '@syndrdb/model';
import { quoted } from '../lexer/quoting.ts';
import type { Aggregate, Binary, Call, Case, Expression, Literal, Path } from '../syntax/expression.ts';
import type { OrderItem } from '../syntax/query.ts';
import {
  BINARY_PRECEDENCE,
  DATE_UNIT_POSITIONS,
  EXPRESSION_WORDS,
  PRECEDENCE,
  rightSideZone,
  takesFields,
  type Zone,
} from '../syntax/vocabulary.ts';
import { printQuery } from './query.ts';
import { commaList, listClause, phrase, printIdentifier } from './text.ts';

type Predicate = Extract<Expression, { readonly negated: boolean }>;

export function printExpression(node: Expression): string {
  return printIn('open', node);
}

export function printValue(node: Expression): string {
  return printIn('value', node);
}

/** In parentheses unless the node binds tighter than `above`. */
export function printIn(zone: Zone, node: Expression, above = 0): string {
  const text = printBare(zone, node);
  return precedenceOf(node) > above ? text : `(${text})`;
}

/** For a place where a lone double-quoted token is a field. */
export function printField(zone: Zone, node: Expression, above = 0): string {
  if (node.kind === 'name' && node.doubleQuoted && node.parts.length === 1) return quoted(node.parts[0].text, '"');
  return node.kind === 'literal' ? printLiteral(node) : printIn(zone, node, above);
}

export function printOrderBy(zone: Zone, items: readonly OrderItem[]): string {
  return listClause('ORDER BY', items, ({ expression, descending, nulls }) =>
    phrase(printField(zone, expression), descending && 'DESC', nulls && `NULLS ${nulls.toUpperCase()}`),
  );
}

function precedenceOf(node: Expression): number {
  switch (node.kind) {
    case 'logical':
      return PRECEDENCE[node.operator];
    case 'not':
      return PRECEDENCE.not;
    case 'is':
    case 'distinctFrom':
      return PRECEDENCE.is;
    case 'comparison':
    case 'quantified':
      return PRECEDENCE.comparison;
    case 'between':
    case 'like':
    case 'contains':
    case 'inList':
    case 'inQuery':
      return PRECEDENCE.membership;
    case 'binary':
      return BINARY_PRECEDENCE[node.operator];
    case 'atTimeZone':
      return PRECEDENCE.timeZone;
    case 'unary':
      return PRECEDENCE.sign;
    default:
      return PRECEDENCE.postfix;
  }
}

function printBare(zone: Zone, node: Expression): string {
  switch (node.kind) {
    case 'literal':
      return node.type === 'string' && node.doubleQuoted && zone === 'value'
        ? quoted(node.value, '"')
        : printLiteral(node);
    case 'name':
      return node.parts.map((part) => printIdentifier(part.text)).join('.');
    case 'fieldOrString':
      return quoted(node.text, '"');
    case 'parameter':
      return `$${node.index + 1}`;
    case 'default':
      return 'DEFAULT';
    case 'unary': {
      const operand = printField(zone, node.operand, PRECEDENCE.timeZone);
      // A minus would fold into a number, and two of them begin a comment.
      if (node.operator === '-' && /^\d/.test(operand)) return `-(${operand})`;
      return operand.startsWith('-') ? `${node.operator} ${operand}` : node.operator + operand;
    }
    case 'not':
      return `NOT ${printIn(zone, node.operand, PRECEDENCE.and)}`;
    case 'logical':
      return node.operands
        .map((operand) => printIn(zone, operand, PRECEDENCE[node.operator]))
        .join(` ${node.operator.toUpperCase()} `);
    case 'binary':
      return printBinary(zone, node);
    case 'comparison': {
      const right = printIn(rightSideZone(zone), node.right, PRECEDENCE.comparison);
      return `${printField(zone, node.left, PRECEDENCE.comparison)} ${node.operator} ${right}`;
    }
    case 'quantified': {
      const operand = printField(zone, node.operand, PRECEDENCE.comparison);
      return `${operand} ${node.operator} ${node.quantifier.toUpperCase()} (${printQuery(node.query)})`;
    }
    case 'is':
    case 'distinctFrom':
    case 'between':
    case 'like':
    case 'contains':
    case 'inList':
    case 'inQuery':
      return `${printField(zone, node.operand, precedenceOf(node) - 1)} ${printTest(rightSideZone(zone), node)}`;
    case 'exists':
      return `EXISTS (${printQuery(node.query)})`;
    case 'subquery':
      return `(${printQuery(node.query)})`;
    case 'case':
      return printCase(zone, node);
    case 'cast':
      return `${printIn(zone, node.operand, PRECEDENCE.sign)}::${node.type.toUpperCase()}`;
    case 'call':
      return printCall(zone, node);
    case 'aggregate':
      return printAggregate(zone, node);
    case 'interval':
      return phrase('INTERVAL', printIn('open', node.amount), node.unit?.toUpperCase());
    case 'atTimeZone': {
      const operand = printIn(zone, node.operand, PRECEDENCE.product);
      return `${operand} AT TIME ZONE ${printIn(zone, node.zone, PRECEDENCE.timeZone)}`;
    }
    case 'path':
      return printPath(zone, node);
    case 'array':
      return `[${commaList(node.items, (item) => printIn(zone, item))}]`;
    case 'object':
      return `{${commaList(node.entries, ({ key, value }) => `${quoted(key, '"')}: ${printIn(zone, value)}`)}}`;
    default:
      return unreachable(node);
  }
}

function printLiteral(node: Literal): string {
  if (node.type === 'string') return quoted(node.value, "'");
  const text = String(node.value);
  if (node.type === 'float' && Math.abs(node.value) > Number.MAX_SAFE_INTEGER)
    return node.digits ?? node.value.toExponential();
  if (node.type === 'float') return /[.e]/.test(text) ? text : `${text}.0`;
  return text.toUpperCase();
}

function printBinary(zone: Zone, { operator, left, right }: Binary): string {
  const print = takesFields(operator, left, right) ? printField : printIn;
  const precedence = BINARY_PRECEDENCE[operator];
  return `${print(zone, left, precedence - 1)} ${operator} ${print(zone, right, precedence)}`;
}

/** What follows a predicate's left side. */
function printTest(zone: Zone, node: Predicate): string {
  const not = node.negated && 'NOT';
  const side = (child: Expression): string => printIn(zone, child, precedenceOf(node));
  switch (node.kind) {
    case 'is':
      return phrase('IS', not, String(node.value).toUpperCase());
    case 'distinctFrom':
      return phrase('IS', not, 'DISTINCT FROM', side(node.other));
    case 'between':
      return phrase(not, 'BETWEEN', side(node.low), 'AND', side(node.high));
    case 'like': {
      const escapeClause = node.escape && `ESCAPE ${side(node.escape)}`;
      return phrase(not, node.ignoreCase ? 'ILIKE' : 'LIKE', side(node.pattern), escapeClause);
    }
    case 'contains':
      return phrase(not, 'CONTAINS', side(node.member));
    case 'inList':
    case 'inQuery': {
      const members =
        node.kind === 'inQuery' ? printQuery(node.query) : commaList(node.items, (item) => printIn(zone, item));
      return phrase(not, 'IN', `${node.ignoreCase ? 'N' : ''}(${members})`);
    }
    default:
      return unreachable(node);
  }
}

function printCase(zone: Zone, { operand, branches, otherwise }: Case): string {
  const whenZone = operand === undefined ? zone : 'value';
  return phrase(
    'CASE',
    operand && printField(zone, operand),
    branches.map(({ when, result }) => `WHEN ${printIn(whenZone, when)} THEN ${printValue(result)}`).join(' '),
    otherwise && `ELSE ${printValue(otherwise)}`,
    'END',
  );
}

function printCall(zone: Zone, { name, args }: Call): string {
  const unitPosition = DATE_UNIT_POSITIONS.get(name);
  const texts = args.map((arg, position) => (position === unitPosition ? printDateUnit(arg) : printIn(zone, arg)));
  const upperCase = name.replace(/[a-z]+/g, (letters) => letters.toUpperCase());
  const needsPrefix = upperCase === 'N' || (EXPRESSION_WORDS.has(upperCase) && !upperCase.startsWith('CURRENT_'));
  return `${needsPrefix ? 'F:' : ''}${upperCase}(${texts.join(', ')})`;
}

/** Here a lone word or string is read as the name of a unit. */
function printDateUnit(node: Expression): string {
  if (node.kind === 'name' && node.parts.length === 1) return quoted(node.parts[0].text, '`');
  return node.kind === 'literal' && node.doubleQuoted ? `(${printValue(node)})` : printValue(node);
}

function printAggregate(zone: Zone, { name, args, distinct, orderBy, filter }: Aggregate): string {
  const texts = args.map((arg, position) => (position === 0 ? printField(zone, arg) : printIn(zone, arg)));
  const inner = phrase(distinct && 'DISTINCT', texts.join(', ') || '*', printOrderBy(zone, orderBy));
  return phrase(`${name.toUpperCase()}(${inner})`, filter && `FILTER (WHERE ${printIn(zone, filter)})`);
}

function printPath(zone: Zone, { operand, steps }: Path): string {
  // A dot would join a name or a number, and any step would join a path.
  const staysApart = operand.kind === 'name' && steps[0]?.kind === 'index';
  const base = staysApart ? printField(zone, operand) : `(${printField(zone, operand)})`;
  const texts = steps.map((step) =>
    step.kind === 'key' ? `.${printIdentifier(step.key)}` : `[${printIn(zone, step.index)}]`,
  );
  return base + texts.join('');
}
