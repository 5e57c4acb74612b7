/** What every join method needs to know about its plan. */
import { type Expression, type Slot, slotsOf, type ValueType } from '@syndrdb/model';
import type { Column, JoinPlan, JoinType, Plan } from '@syndrdb/protocol';
import { comparableExpression } from '../../functions/json-key.ts';
import { memoize } from '../../memoize.ts';
import { outputSlots } from '../../plan-tree.ts';

export interface Side {
  /** Each key's slot is its position. */
  readonly keyColumns: readonly Column[];
  readonly keyTypes: readonly ValueType[];
  readonly outputSlots: readonly Slot[];
  readonly conditionSlots: readonly Slot[];
  /** All that the join reads or yields. */
  readonly slots: readonly Slot[];
  /** Rows without a match are yielded too, beside NULLs. */
  readonly isPreserved: boolean;
}

export interface JoinShape {
  readonly type: JoinType;
  readonly condition?: Expression;
  readonly left: Side;
  readonly right: Side;
}

function sideOf(plan: JoinPlan, input: Plan, keys: readonly Expression[], isPreserved: boolean): Side {
  const own = new Set(outputSlots(input));
  const yielded = plan.slots.filter((slot) => own.has(slot));
  const conditionSlots = plan.condition ? [...slotsOf(plan.condition)].filter((slot) => own.has(slot)) : [];
  const slots = new Set([...yielded, ...conditionSlots]);
  for (const key of keys) slotsOf(key, slots);
  const keyColumns = keys.map((key, slot) => ({ slot, expression: comparableExpression(key) }));
  const keyTypes = keyColumns.map(({ expression }) => expression.type);
  return { keyColumns, keyTypes, outputSlots: yielded, conditionSlots, slots: [...slots], isPreserved };
}

export const shapeOf = memoize((plan: JoinPlan): JoinShape => {
  const { type, condition } = plan;
  const [leftKeys, rightKeys] = [plan.keys.map(({ left }) => left), plan.keys.map(({ right }) => right)];
  return {
    type,
    condition,
    left: sideOf(plan, plan.left, leftKeys, type === 'left' || type === 'full'),
    right: sideOf(plan, plan.right, rightKeys, type === 'right' || type === 'full'),
  };
});
