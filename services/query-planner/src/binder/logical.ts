/**
 * What a query means, before any decision on how to run it. The binder makes this tree and the optimizer turns it into
 * a plan. A node offers every slot of its input unless it says otherwise; the optimizer drops those that nobody reads.
 */
import { type BundleRecord, type Expression, type Field, type Slot, unreachable } from '@syndrdb/model';
import type {
  AggregateCall,
  Column,
  JoinType,
  RowWindow,
  SetOperationPlan,
  SubqueryPlan,
  SuppliedPlan,
  ValuesPlan,
} from '@syndrdb/protocol';

export interface OrderKey {
  readonly expression: Expression;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** The fields that the query names. The binder adds to it as it meets them. */
export type FieldSlots = Map<Slot, Field>;

export interface BundleNode {
  readonly kind: 'bundle';
  readonly bundle: BundleRecord;
  readonly fields: FieldSlots;
  readonly forUpdate: boolean;
}

/** A subquery, and the slot in which its outcome is added to each row. */
export interface Attachment extends Pick<SubqueryPlan, 'slot' | 'test' | 'correlation'> {
  readonly subquery: Logical;
}

export type Logical =
  | BundleNode
  | { readonly kind: 'supplied'; readonly name: SuppliedPlan['name']; readonly fields: FieldSlots }
  | ValuesPlan
  | { readonly kind: 'filter'; readonly input: Logical; readonly predicate: Expression }
  /** Its input leaves out rows that the query above may not see. Computing one of `fallibleSlots` can raise an error. */
  | { readonly kind: 'barrier'; readonly input: Logical; readonly fallibleSlots: ReadonlySet<Slot> }
  | { readonly kind: 'compute'; readonly input: Logical; readonly columns: readonly Column[] }
  /** Offers only its keys and calls. */
  | {
      readonly kind: 'aggregate';
      readonly input: Logical;
      readonly keys: readonly Column[];
      readonly calls: readonly AggregateCall[];
    }
  | { readonly kind: 'sort'; readonly input: Logical; readonly keys: readonly OrderKey[] }
  | ({ readonly kind: 'limit'; readonly input: Logical } & RowWindow)
  | {
      readonly kind: 'join';
      readonly type: Exclude<JoinType, 'right'>;
      readonly left: Logical;
      readonly right: Logical;
      readonly condition?: Expression;
    }
  /** Offers only its columns. */
  | (Omit<SetOperationPlan, 'inputs'> & {
      readonly inputs: readonly { readonly input: Logical; readonly slots: readonly Slot[] }[];
    })
  | ({ readonly kind: 'subquery'; readonly input: Logical } & Attachment);

export type LogicalOf<Kind extends Logical['kind']> = Extract<Logical, { readonly kind: Kind }>;

export const ONE_EMPTY_ROW: Logical = { kind: 'values', slots: [], rows: [[]] };

export function ascending(expression: Expression): OrderKey {
  return { expression, descending: false, nullsFirst: false };
}

export function filtered(input: Logical, predicate: Expression | undefined): Logical {
  return predicate ? { kind: 'filter', input, predicate } : input;
}

export function computed(input: Logical, columns: readonly Column[]): Logical {
  return columns.length > 0 ? { kind: 'compute', input, columns } : input;
}

export function attached(input: Logical, attachments: readonly Attachment[]): Logical {
  return attachments.reduce<Logical>((below, attachment) => ({ kind: 'subquery', input: below, ...attachment }), input);
}

/** The expressions that an attachment evaluates on the enclosing query's row. */
export function outerExpressionsOf({ test, correlation }: Attachment): Expression[] {
  return [...correlation.map(({ expression }) => expression), ...(test.kind === 'any' ? [test.operand] : [])];
}

export function argumentsOf(call: AggregateCall): Expression[] {
  const orderColumns = call.order.map(({ slot, type }): Expression => ({ kind: 'column', slot, type }));
  return [...call.args, ...(call.filter ? [call.filter] : []), ...orderColumns];
}

/** Adds the slots that `node` offers to `slots`. */
export function offeredSlots(node: Logical, slots: Set<Slot> = new Set()): Set<Slot> {
  const add = (items: Iterable<Slot | { readonly slot: Slot }>): Set<Slot> => {
    for (const item of items) slots.add(typeof item === 'number' ? item : item.slot);
    return slots;
  };
  switch (node.kind) {
    case 'bundle':
    case 'supplied':
      return add(node.fields.keys());
    case 'values':
      return add(node.slots);
    case 'aggregate':
      return add([...node.keys, ...node.calls]);
    case 'setOperation':
      return add(node.columns);
    case 'compute':
      return offeredSlots(node.input, add(node.columns));
    case 'subquery':
      return offeredSlots(node.input, add([node.slot]));
    case 'join':
      if (node.type !== 'semi' && node.type !== 'anti') offeredSlots(node.right, slots);
      return offeredSlots(node.left, slots);
    default:
      return offeredSlots(node.input, slots);
  }
}

/** Every expression in the tree, its subqueries included. */
export function expressionsIn(node: Logical): Expression[] {
  const present = (...expressions: (Expression | undefined)[]): Expression[] => expressions.filter((one) => !!one);
  const ofColumns = (columns: readonly { expression: Expression }[]): Expression[] =>
    columns.map((one) => one.expression);
  switch (node.kind) {
    case 'bundle':
    case 'supplied':
      return [];
    case 'values':
      return node.rows.flat();
    case 'barrier':
      return expressionsIn(node.input);
    case 'filter':
      return [node.predicate, ...expressionsIn(node.input)];
    case 'compute':
      return [...ofColumns(node.columns), ...expressionsIn(node.input)];
    case 'aggregate':
      return [...ofColumns(node.keys), ...node.calls.flatMap(argumentsOf), ...expressionsIn(node.input)];
    case 'sort':
      return [...ofColumns(node.keys), ...expressionsIn(node.input)];
    case 'limit':
      return [...present(node.limit, node.offset), ...expressionsIn(node.input)];
    case 'join':
      return [...present(node.condition), ...expressionsIn(node.left), ...expressionsIn(node.right)];
    case 'setOperation':
      return node.inputs.flatMap(({ input }) => expressionsIn(input));
    case 'subquery': {
      const own = [...outerExpressionsOf(node), ...(node.test.kind === 'exists' ? [] : [node.test.value])];
      return [...own, ...expressionsIn(node.subquery), ...expressionsIn(node.input)];
    }
    default:
      return unreachable(node);
  }
}
