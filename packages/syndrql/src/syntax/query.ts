/**
 * Queries. A `Query` is a body plus the clauses that cover all of it. Chains of joins and of set operations are flat
 * lists, to be applied from left to right, and may be thousands long.
 */
import type { Expression, Located, Name } from './expression.ts';

export interface Query extends Located {
  readonly kind: 'query';
  readonly commonTables: readonly CommonTable[];
  readonly body: QueryBody;
  readonly orderBy: readonly OrderItem[];
  /** LIMIT, TOP or FETCH FIRST. */
  readonly limit?: Expression;
  /** The OFFSET clause. */
  readonly skip?: Expression;
  readonly forUpdate: boolean;
}

/** A body is itself a `Query` only where it has a WITH, ORDER BY, LIMIT, OFFSET or FOR UPDATE of its own. */
export type QueryBody = SelectBlock | SetOperation | Values | Query;

export interface CommonTable {
  readonly name: Name;
  readonly columns?: readonly Name[];
  readonly query: Query;
}

export interface OrderItem {
  readonly expression: Expression;
  readonly descending: boolean;
  readonly nulls?: 'first' | 'last';
}

export interface SelectBlock extends Located {
  readonly kind: 'selectBlock';
  readonly distinct: boolean;
  readonly items: readonly SelectItem[];
  /** The comma-separated sources; empty with no FROM. */
  readonly from: readonly Source[];
  readonly where?: Expression;
  /** WITH RELATIONSHIP. */
  readonly relationships: readonly Name[];
  readonly groupBy: readonly Expression[];
  readonly having?: Expression;
}

/** `*`, `DOCUMENTS` or `qualifier.*`. */
export interface StarItem extends Located {
  readonly kind: 'star';
  readonly qualifier?: Name;
}

export interface ExpressionItem extends Located {
  readonly kind: 'expression';
  readonly expression: Expression;
  readonly alias?: Name;
}

export type SelectItem = StarItem | ExpressionItem;

/** INTERSECT binds tighter, so among UNIONs and EXCEPTs a run of INTERSECTs is one nested operand. */
export interface SetOperation extends Located {
  readonly kind: 'setOperation';
  readonly first: QueryBody;
  readonly steps: readonly SetStep[];
}

export interface SetStep extends Located {
  readonly operator: 'union' | 'intersect' | 'except';
  readonly all: boolean;
  readonly operand: QueryBody;
}

export interface Values extends Located {
  readonly kind: 'values';
  /** One or more, all of the same length. */
  readonly rows: readonly (readonly Expression[])[];
}

/** A bundle, a view, a common table, or NEW or OLD in a statement trigger. */
export interface NamedSource extends Located {
  readonly kind: 'named';
  readonly name: Name;
  readonly alias?: Name;
  readonly columns?: readonly Name[];
}

export interface DerivedSource extends Located {
  readonly kind: 'derived';
  readonly query: Query;
  readonly alias?: Name;
  readonly columns?: readonly Name[];
}

/** `first` or a step's `source` is itself a `JoinedSource` only where the text has parentheses. */
export interface JoinedSource extends Located {
  readonly kind: 'joined';
  readonly first: Source;
  readonly steps: readonly JoinStep[];
}

export type JoinType = 'inner' | 'left' | 'right' | 'full' | 'cross';

export type JoinCondition =
  | { readonly kind: 'on'; readonly expression: Expression }
  | { readonly kind: 'using'; readonly fields: readonly Name[] }
  | { readonly kind: 'natural' };

export interface JoinStep extends Located {
  readonly type: JoinType;
  readonly source: Source;
  /** Never present on a cross join, and optional on the others. */
  readonly condition?: JoinCondition;
}

export type Source = NamedSource | DerivedSource | JoinedSource;
