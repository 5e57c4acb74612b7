/**
 * A physical plan, as plain data. The planner runs the top of it; beneath each `gather` is a fragment that storage
 * nodes run over their own documents, with the same operators.
 */
import type { ComparisonOperator, Expression, Slot, StoredField, ValueType } from '@syndrdb/model';

export interface Column {
  readonly slot: Slot;
  readonly expression: Expression;
}

export interface SortKey {
  readonly slot: Slot;
  readonly type: ValueType;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/**
 * The one leaf of a fragment. It yields the documents in the request's key ranges: in DocumentID order, or in the
 * order of the index. With `reverse`, ids or indexed values descend. Equal values come by id, as `tiesDescend` says.
 */
export interface ScanPlan {
  readonly kind: 'scan';
  readonly databaseId: number;
  readonly bundleId: number;
  readonly indexId?: number;
  readonly reverse: boolean;
  readonly tiesDescend?: boolean;
  /**
   * For one key of an index that much of the bundle has. The node may give every document instead, from its column
   * pages: they come in the same order, and the filter above keeps the same ones.
   */
  readonly prefersPages?: boolean;
  /** No field appears twice. */
  readonly columns: readonly { readonly slot: Slot; readonly field: StoredField }[];
  /** The consumer will probably stop after this many documents, so the first batch should hold no more. */
  readonly expectedRows?: number;
}

export interface Bound {
  readonly value: Expression;
  readonly inclusive: boolean;
}

/** Which keys a scan reads. The expressions read no column; the planner makes key ranges of them for each run. */
export interface KeyBounds {
  /** For each leading column, the values that it may have. `lookup` means those that a lookup join asks for. */
  readonly equal: readonly (readonly Expression[] | 'lookup' | 'null')[];
  /** These limit the next column. */
  readonly lower?: Bound;
  readonly upper?: Bound;
  readonly likePattern?: Expression;
}

/** Runs a fragment wherever the bundle's documents are, the transaction's own writes included, and merges the results. */
export interface GatherPlan {
  readonly kind: 'gather';
  readonly fragment: Plan;
  readonly bounds?: KeyBounds;
  /** The total order that each result has, and the merge keeps. Empty when the fragment aggregates. */
  readonly order: readonly SortKey[];
  /** The documents read count as conflicts at every isolation level. */
  readonly forUpdate: boolean;
}

/** Documents that the running statement supplies: NEW and OLD in a statement trigger. */
export interface SuppliedPlan {
  readonly kind: 'supplied';
  readonly name: 'NEW' | 'OLD';
  readonly columns: ScanPlan['columns'];
}

export interface ValuesPlan {
  readonly kind: 'values';
  readonly slots: readonly Slot[];
  readonly rows: readonly (readonly Expression[])[];
}

export interface FilterPlan {
  readonly kind: 'filter';
  readonly input: Plan;
  readonly predicate: Expression;
}

/** Yields exactly `columns`. */
export interface ProjectPlan {
  readonly kind: 'project';
  readonly input: Plan;
  readonly columns: readonly Column[];
}

export interface AggregateCall {
  readonly slot: Slot;
  /** From the aggregate table. `count` with no argument counts rows. */
  readonly name: string;
  readonly args: readonly Expression[];
  readonly type: ValueType;
  readonly distinct: boolean;
  readonly filter?: Expression;
  /** The order in which the values are taken; the slots are the input's. */
  readonly order: readonly SortKey[];
}

/** One row per distinct `keys`, in no promised order; with no keys, always exactly one. DISTINCT has no `calls`. */
export interface AggregatePlan {
  readonly kind: 'aggregate';
  readonly input: Plan;
  readonly keys: readonly Column[];
  readonly calls: readonly AggregateCall[];
  /** Another aggregate combines the results, so a group may be yielded more than once instead of spilling. */
  readonly isPartial: boolean;
}

/** `limit` and `offset` are INT expressions that read no column. NULL means none, and a negative one is an error. */
export interface RowWindow {
  readonly limit?: Expression;
  readonly offset?: Expression;
}

/** A stable sort. With `top`, only the first `offset + limit` rows are kept and yielded. */
export interface SortPlan {
  readonly kind: 'sort';
  readonly input: Plan;
  readonly keys: readonly SortKey[];
  readonly top?: RowWindow;
}

export interface LimitPlan extends RowWindow {
  readonly kind: 'limit';
  readonly input: Plan;
  /** Yield the first `offset + limit` rows and skip none: a limit above this one does the skipping. */
  readonly isPartial: boolean;
}

/** `semi` and `anti` yield each left row that has, or lacks, a match. */
export type JoinType = 'inner' | 'left' | 'right' | 'full' | 'semi' | 'anti';

/** Rows match when every pair of keys is equal and not NULL, and `condition` is true. */
export interface JoinPlan {
  readonly kind: 'join';
  /**
   * - `hash` holds the right input and streams the left. With no keys it is a nested loop.
   * - `merge` needs both inputs ascending by their keys, NULL last; inner and left joins only.
   * - `lookup` runs the right input once per left batch, for the distinct values of the first left key; the right
   *   input's one `gather` has a `lookup` bound. Not for right and full joins.
   */
  readonly method: 'hash' | 'merge' | 'lookup';
  readonly type: JoinType;
  readonly left: Plan;
  readonly right: Plan;
  /** The two sides of a pair compare as in a `compare` expression. */
  readonly keys: readonly { readonly left: Expression; readonly right: Expression }[];
  readonly condition?: Expression;
  /** The slots of the inputs to yield. */
  readonly slots: readonly Slot[];
}

export interface SetOperationPlan {
  readonly kind: 'setOperation';
  /** A `union` always has `all`; an aggregate above it removes duplicates. The others have two inputs. */
  readonly operator: 'union' | 'intersect' | 'except';
  readonly all: boolean;
  /** Each input's slots, position by position, become `columns`. */
  readonly inputs: readonly { readonly plan: Plan; readonly slots: readonly Slot[] }[];
  readonly columns: readonly { readonly slot: Slot; readonly type: ValueType }[];
}

export type SubqueryTest =
  | { readonly kind: 'exists' }
  /** NULL for no rows, and an error for several. */
  | { readonly kind: 'scalar'; readonly value: Expression }
  /** `operand operator ANY (values)`, in three-valued logic. `operand` reads the input's row. */
  | {
      readonly kind: 'any';
      readonly operator: ComparisonOperator;
      readonly operand: Expression;
      readonly value: Expression;
    };

/**
 * Adds to each input row, as `slot`, the outcome of a test on the subquery's rows. A failure surfaces only when that
 * value is read, so CASE can guard a subquery.
 */
export interface SubqueryPlan {
  readonly kind: 'subquery';
  readonly input: Plan;
  readonly slot: Slot;
  readonly subquery: Plan;
  readonly test: SubqueryTest;
  /** The parameters through which the subquery sees the input's row. With none, it runs once. */
  readonly correlation: readonly { readonly parameter: number; readonly expression: Expression }[];
}

export type LeafPlan = ScanPlan | GatherPlan | SuppliedPlan;

export type Plan = (
  | LeafPlan
  | ValuesPlan
  | FilterPlan
  | ProjectPlan
  | AggregatePlan
  | SortPlan
  | LimitPlan
  | JoinPlan
  | SetOperationPlan
  | SubqueryPlan
) & {
  /** The optimizer's guess, for EXPLAIN. */
  readonly estimate?: { readonly rows: number; readonly cost: number };
};

/** What EXPLAIN ANALYZE learns about one node. The time includes that of its inputs. */
export interface NodeProfile {
  rows: number;
  timeMs: number;
}
