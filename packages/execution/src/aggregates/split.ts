/** How an aggregate splits into work on each storage node and work that combines the nodes' rows. */
import type { Expression, Slot, ValueType } from '@syndrdb/model';
import type { AggregateCall } from '@syndrdb/protocol';
import { callOf, columnOf, constantOf } from '../expressions/build.ts';

export interface SplitAggregate {
  readonly partial: readonly AggregateCall[];
  readonly final: readonly AggregateCall[];
  /** Reads the final calls' slots. */
  readonly result: Expression;
}

/** Undefined for an aggregate that needs all its values in one place. */
export function splitAggregate(call: AggregateCall, newSlot: () => Slot): SplitAggregate | undefined {
  if (call.distinct || call.order.length > 0) return undefined;
  const partial: AggregateCall[] = [];
  const final: AggregateCall[] = [];
  const inTwoSteps = (partialName: string, partialType: ValueType, name: string, type: ValueType): Expression => {
    const [partialSlot, slot] = [newSlot(), newSlot()];
    partial.push({ ...call, slot: partialSlot, name: partialName, type: partialType });
    final.push({ slot, name, type, args: [columnOf(partialSlot, partialType)], distinct: false, order: [] });
    return columnOf(slot, type);
  };
  const count = (): Expression => inTwoSteps('count', 'int', 'sum', 'int');
  const sum = (): Expression =>
    call.args[0].type === 'int'
      ? inTwoSteps('sumAsDigits', 'string', call.type === 'int' ? 'intSumOfDigits' : 'floatSumOfDigits', call.type)
      : inTwoSteps('sum', 'float', 'sum', 'float');

  switch (call.name) {
    case 'count':
      return { partial, final, result: callOf('coalesce', 'int', count(), constantOf(0, 'int')) };
    case 'sum':
      return { partial, final, result: sum() };
    case 'avg': {
      const divisor: Expression = { kind: 'cast', mode: 'explicit', operand: count(), type: 'float' };
      return { partial, final, result: callOf('/', 'float', sum(), divisor) };
    }
    case 'min':
    case 'max':
    case 'bool_and':
    case 'bool_or':
      return { partial, final, result: inTwoSteps(call.name, call.type, call.name, call.type) };
    default:
      return undefined;
  }
}
