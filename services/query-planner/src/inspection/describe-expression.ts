/** Bound expressions as text for people: in EXPLAIN, SHOW INDEXES and errors. It is not meant to be parsed again. */
import { allFieldsOf, type BundleRecord, type Expression, formatValue, type Slot, unreachable } from '@syndrdb/model';

const LISTED_ITEMS_MAX = 20;
const INFIX: Readonly<Record<string, string>> = {
  like: 'LIKE',
  ilike: 'ILIKE',
  contains: 'CONTAINS',
  isDistinctFrom: 'IS DISTINCT FROM',
  atTimeZone: 'AT TIME ZONE',
};

export interface Labels {
  slot(slot: Slot): string;
  parameter(index: number): string;
}

function infixOf(expression: Expression): string | undefined {
  if (expression.kind !== 'call' || expression.args.length !== 2) return undefined;
  return /^\w/.test(expression.name) ? INFIX[expression.name] : expression.name;
}

export function describeExpression(expression: Expression, labels: Labels): string {
  const whole = (part: Expression): string => describeExpression(part, labels);
  const operand = (part: Expression): string =>
    infixOf(part) || part.kind === 'and' || part.kind === 'or' ? `(${whole(part)})` : whole(part);
  const list = (parts: readonly Expression[], separator: string, describe = whole): string =>
    [...parts.slice(0, LISTED_ITEMS_MAX).map(describe), ...(parts.length > LISTED_ITEMS_MAX ? ['…'] : [])].join(
      separator,
    );
  switch (expression.kind) {
    case 'constant': {
      const { value, type } = expression;
      if (value === null || type === 'bool') return String(value).toUpperCase();
      return type === 'int' || type === 'float' ? String(value) : `'${formatValue(value, type).replaceAll("'", "''")}'`;
    }
    case 'column':
      return labels.slot(expression.slot);
    case 'parameter':
      return labels.parameter(expression.index);
    case 'call': {
      const { name, args } = expression;
      const infix = infixOf(expression);
      if (name === 'jsonGet') return `${operand(args[0])}[${whole(args[1])}]`;
      if (name === 'negate') return `-${operand(args[0])}`;
      return infix ? list(args, ` ${infix} `, operand) : `${name.toUpperCase()}(${list(args, ', ')})`;
    }
    case 'and':
    case 'or':
      return list(expression.args, ` ${expression.kind.toUpperCase()} `, (part) =>
        part.kind === 'or' ? operand(part) : whole(part),
      );
    case 'not':
      return `NOT (${whole(expression.operand)})`;
    case 'isNull':
      return `${operand(expression.operand)} IS NULL`;
    case 'compare':
      return `${operand(expression.left)} ${expression.operator === '=' ? '==' : expression.operator} ${operand(expression.right)}`;
    case 'in':
      return `${operand(expression.operand)} IN (${list(expression.list, ', ')})`;
    case 'case': {
      const branches = expression.branches.map(({ when, result }) => `WHEN ${whole(when)} THEN ${whole(result)}`);
      return `CASE ${branches.join(' ')} ELSE ${whole(expression.otherwise)} END`;
    }
    case 'cast':
      return `CAST(${whole(expression.operand)} AS ${expression.type.toUpperCase()})`;
    default:
      return unreachable(expression);
  }
}

/** An expression from an index definition, under the fields' current names. */
export function describeStored(expression: Expression, bundle: BundleRecord): string {
  return describeExpression(expression, {
    slot: (slot) => allFieldsOf(bundle).find(({ id }) => id === slot)?.name ?? String(slot),
    parameter: String,
  });
}
