/**
 * Grouping starts with a projection of everything that it reads: keys, arguments, filters and orders. The rest works on
 * those columns alone, so rows that spill are not evaluated again.
 */
import { type Expression, type Slot, type Steps, slotsOf, type ValueType, type Vector } from '@syndrdb/model';
import type { AggregateCall, AggregatePlan, Column, SortKey } from '@syndrdb/protocol';
import type { Accumulator } from '../../aggregates/accumulator.ts';
import { aggregateOverloadOf } from '../../aggregates/table.ts';
import { columnOf, constantOf, isNull, onlyWhen } from '../../expressions/build.ts';
import type { KeyedRows } from '../../hashing/spilling-key-table.ts';
import { memoize } from '../../memoize.ts';

export type Grouping = Pick<AggregatePlan, 'keys' | 'calls' | 'isPartial'>;

/** Holds each row's group id, where rows are deduplicated or sorted before they are accumulated. */
export const GROUP_SLOT = 0;

export interface CallLayout {
  readonly create: () => Accumulator;
  readonly prepare?: (args: readonly Vector[], count: number) => Steps<readonly Vector[]>;
  readonly argSlots: readonly Slot[];
  /** Its arguments and sort keys. */
  readonly slots: readonly Slot[];
  readonly filter?: Expression;
  readonly distinct?: KeyedRows;
  readonly order: readonly SortKey[];
}

export interface Layout extends KeyedRows {
  readonly projection: readonly Column[];
  readonly calls: readonly CallLayout[];
  /** Those of the projection that calls read. */
  readonly callSlots: ReadonlySet<Slot>;
}

type Place = (expression: Expression) => { readonly slot: Slot; readonly type: ValueType };

function layOutCall(call: AggregateCall, hasKeys: boolean, place: Place): CallLayout {
  const { filter } = call;
  const types = call.args.map(({ type }) => type);
  const { create, prepare, isOrdered } = aggregateOverloadOf(call.name, types);
  const args = call.args.map((arg) => place(filter ? onlyWhen(filter, arg) : arg));
  const mark = filter && columnOf(place(onlyWhen(filter, constantOf(1, 'int'))).slot, 'int');
  const givenOrder = isOrdered ? call.order.map((key) => ({ ...key, ...place(columnOf(key.slot, key.type)) })) : [];
  // As in PostgreSQL, DISTINCT values come in ascending order unless another is given.
  const impliedOrder =
    isOrdered && call.distinct ? args.map((arg) => ({ ...arg, descending: false, nullsFirst: false })) : [];
  const order = [...givenOrder, ...impliedOrder];
  const slots = [...new Set([...args, ...order].map(({ slot }) => slot))];
  const keys = hasKeys ? [{ slot: GROUP_SLOT, type: 'int' } as const, ...args] : args;
  return {
    create: () => create(types),
    prepare: prepare && ((vectors, count) => prepare(vectors, types, count)),
    argSlots: args.map(({ slot }) => slot),
    slots,
    filter: mark && { kind: 'not', operand: isNull(mark), type: 'bool' },
    distinct: call.distinct ? { keys, slots: [GROUP_SLOT, ...slots] } : undefined,
    order,
  };
}

export const layoutOf = memoize((grouping: Grouping): Layout => {
  const projection: Column[] = [];
  const placedColumns = new Map<Slot, Slot>();
  const place: Place = (expression) => {
    const known = expression.kind === 'column' ? placedColumns.get(expression.slot) : undefined;
    const slot = known ?? projection.push({ slot: projection.length + 1, expression });
    if (expression.kind === 'column') placedColumns.set(expression.slot, slot);
    return { slot, type: expression.type };
  };
  const keys = grouping.keys.map(({ expression }) => place(expression));
  const calls = grouping.calls.map((call) => layOutCall(call, keys.length > 0, place));
  const callSlots = new Set(calls.flatMap(({ slots, filter }) => [...slots, ...(filter ? slotsOf(filter) : [])]));
  return { projection, keys, calls, callSlots, slots: projection.map(({ slot }) => slot) };
});
