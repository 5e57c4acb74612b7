/** The small expressions that operators make up for themselves. */
import type { Expression, Slot, Value, ValueType } from '@syndrdb/model';

export function columnOf(slot: Slot, type: ValueType): Expression {
  return { kind: 'column', slot, type };
}

export function constantOf(value: Value, type: ValueType): Expression {
  return { kind: 'constant', value, type };
}

export function callOf(name: string, type: ValueType, ...args: Expression[]): Expression {
  return { kind: 'call', name, args, type };
}

export function isNull(operand: Expression): Expression {
  return { kind: 'isNull', operand, type: 'bool' };
}

/** NULL, without evaluating `result`, unless `when` is true. */
export function onlyWhen(when: Expression, result: Expression): Expression {
  return { kind: 'case', branches: [{ when, result }], otherwise: constantOf(null, result.type), type: result.type };
}
