/**
 * Expressions. Parentheses leave no node. Lists (AND, OR, IN, CASE) are flat, and no tree is deeper than
 * `TREE_DEPTH_MAX`, so a consumer may recurse into children but must loop over lists.
 */
import type { FieldType, Int } from '@syndrdb/model';
import type { OrderItem, Query } from './query.ts';

export interface Located {
  /** Where the node starts, as a UTF-16 index into the command. For an infix or postfix operation, its operator. */
  readonly offset: number;
}

/** The name of a bundle, field, alias or the like, without its quotes. */
export interface Name extends Located {
  readonly text: string;
}

interface LiteralOf<Type, Content> extends Located {
  readonly kind: 'literal';
  readonly type: Type;
  readonly value: Content;
  /** Only a string can be. */
  readonly doubleQuoted: boolean;
}

export type Literal =
  | LiteralOf<'null', null>
  | LiteralOf<'bool', boolean>
  | LiteralOf<'int', Int>
  /** `digits` is the number as written, where it is too long for its whole part to be exact as a FLOAT. */
  | (LiteralOf<'float', number> & { readonly digits?: string })
  | LiteralOf<'string', string>;

/** `a`, `a.b` or `a.b.c`. Only the scope can tell which parts are an alias, a field and JSON keys. */
export interface NameReference extends Located {
  readonly kind: 'name';
  readonly parts: readonly Name[];
  /** Whether it was a single double-quoted token. */
  readonly doubleQuoted: boolean;
}

/** A double-quoted token that is the field if one in scope has this name, and else a string. */
export interface FieldOrString extends Located {
  readonly kind: 'fieldOrString';
  readonly text: string;
}

export interface Parameter extends Located {
  readonly kind: 'parameter';
  /** From 0: `$1` is 0. */
  readonly index: number;
}

/** `DEFAULT`. It appears only as a whole assigned value or a whole item of a VALUES row. */
export interface DefaultValue extends Located {
  readonly kind: 'default';
}

export interface Unary extends Located {
  readonly kind: 'unary';
  readonly operator: '+' | '-';
  readonly operand: Expression;
}

export interface Not extends Located {
  readonly kind: 'not';
  readonly operand: Expression;
}

export interface Logical extends Located {
  readonly kind: 'logical';
  readonly operator: 'and' | 'or';
  /** Two or more. */
  readonly operands: readonly Expression[];
}

export type BinaryOperator = '+' | '-' | '*' | '/' | '%' | '||';

export interface Binary extends Located {
  readonly kind: 'binary';
  readonly operator: BinaryOperator;
  readonly left: Expression;
  readonly right: Expression;
}

export type ComparisonOperator = '=' | '!=' | '<' | '<=' | '>' | '>=';

export interface Comparison extends Located {
  readonly kind: 'comparison';
  readonly operator: ComparisonOperator;
  readonly left: Expression;
  readonly right: Expression;
}

/** `operand operator ANY (query)`; SOME is ANY. */
export interface Quantified extends Located {
  readonly kind: 'quantified';
  readonly operator: ComparisonOperator;
  readonly quantifier: 'any' | 'all';
  readonly operand: Expression;
  readonly query: Query;
}

/** A predicate that has a NOT form. */
interface Negatable extends Located {
  readonly operand: Expression;
  readonly negated: boolean;
}

/** `IS [NOT] NULL | TRUE | FALSE`; UNKNOWN is NULL. */
export interface Is extends Negatable {
  readonly kind: 'is';
  readonly value: null | boolean;
}

export interface DistinctFrom extends Negatable {
  readonly kind: 'distinctFrom';
  readonly other: Expression;
}

export interface Between extends Negatable {
  readonly kind: 'between';
  readonly low: Expression;
  readonly high: Expression;
}

/** ILIKE and `LIKE N"…"` both set `ignoreCase`. */
export interface Like extends Negatable {
  readonly kind: 'like';
  readonly pattern: Expression;
  readonly escape?: Expression;
  readonly ignoreCase: boolean;
}

export interface Contains extends Negatable {
  readonly kind: 'contains';
  readonly member: Expression;
}

export interface InList extends Negatable {
  readonly kind: 'inList';
  /** May be empty. */
  readonly items: readonly Expression[];
  readonly ignoreCase: boolean;
}

export interface InQuery extends Negatable {
  readonly kind: 'inQuery';
  readonly query: Query;
  readonly ignoreCase: boolean;
}

/** NOT EXISTS is a `Not` around this. */
export interface Exists extends Located {
  readonly kind: 'exists';
  readonly query: Query;
}

export interface Subquery extends Located {
  readonly kind: 'subquery';
  readonly query: Query;
}

export interface CaseBranch {
  readonly when: Expression;
  readonly result: Expression;
}

/** With an operand each `when` is a value to compare it with; without, a condition. */
export interface Case extends Located {
  readonly kind: 'case';
  readonly operand?: Expression;
  readonly branches: readonly CaseBranch[];
  readonly otherwise?: Expression;
}

export interface Cast extends Located {
  readonly kind: 'cast';
  readonly operand: Expression;
  readonly type: FieldType | 'interval';
}

/** A scalar function, known or not. A date unit among its arguments is a string literal, as written. */
export interface Call extends Located {
  readonly kind: 'call';
  /** In lower case, without `F:`. */
  readonly name: string;
  readonly args: readonly Expression[];
}

export const AGGREGATE_NAMES = [
  'count',
  'sum',
  'avg',
  'min',
  'max',
  'array_agg',
  'string_agg',
  'bool_and',
  'bool_or',
  'stddev',
  'stddev_samp',
  'stddev_pop',
  'variance',
  'var_samp',
  'var_pop',
] as const;

export type AggregateName = (typeof AGGREGATE_NAMES)[number];

export interface Aggregate extends Located {
  readonly kind: 'aggregate';
  readonly name: AggregateName;
  /** Empty for `COUNT(*)`, and only then. */
  readonly args: readonly Expression[];
  readonly distinct: boolean;
  readonly orderBy: readonly OrderItem[];
  readonly filter?: Expression;
}

export const INTERVAL_UNITS = [
  'millisecond',
  'second',
  'minute',
  'hour',
  'day',
  'week',
  'month',
  'quarter',
  'year',
] as const;

export type IntervalUnit = (typeof INTERVAL_UNITS)[number];

/** `INTERVAL 3 DAY`, `INTERVAL $1 DAY`, `INTERVAL '3' DAY`; with no unit the amount is text such as `'2 months'`. */
export interface Interval extends Located {
  readonly kind: 'interval';
  readonly amount: Expression;
  readonly unit?: IntervalUnit;
}

export interface AtTimeZone extends Located {
  readonly kind: 'atTimeZone';
  readonly operand: Expression;
  readonly zone: Expression;
}

export type PathStep =
  { readonly kind: 'key'; readonly key: string } | { readonly kind: 'index'; readonly index: Expression };

/** Steps into a JSON value. In `a.b[0].c` the operand is the name `a.b`. */
export interface Path extends Located {
  readonly kind: 'path';
  readonly operand: Expression;
  readonly steps: readonly PathStep[];
}

export interface ArrayLiteral extends Located {
  readonly kind: 'array';
  readonly items: readonly Expression[];
}

export interface ObjectEntry {
  readonly key: string;
  readonly value: Expression;
}

export interface ObjectLiteral extends Located {
  readonly kind: 'object';
  readonly entries: readonly ObjectEntry[];
}

export type Expression =
  | Literal
  | NameReference
  | FieldOrString
  | Parameter
  | DefaultValue
  | Unary
  | Not
  | Logical
  | Binary
  | Comparison
  | Quantified
  | Is
  | DistinctFrom
  | Between
  | Like
  | Contains
  | InList
  | InQuery
  | Exists
  | Subquery
  | Case
  | Cast
  | Call
  | Aggregate
  | Interval
  | AtTimeZone
  | Path
  | ArrayLiteral
  | ObjectLiteral;
