/** What an expression's value depends on. */
import { type Expression, operandsOf, type Slot, slotsOf, someNode } from '@syndrdb/model';
import { isVolatile } from '../functions/table.ts';

export function isDeterministic(expression: Expression): boolean {
  return !someNode(expression, (node) => node.kind === 'call' && isVolatile(node.name));
}

/** Whether the value is the same for every row of one run. */
export function isRowIndependent(expression: Expression): boolean {
  return !someNode(expression, (node) => node.kind === 'column') && isDeterministic(expression);
}

/** Whether its cost grows with the length of its values, which no plan can know. */
export function hasOpenCost(expression: Expression): boolean {
  return someNode(
    expression,
    (node) => node.kind === 'call' && node.args.some(({ type }) => type === 'string' || type === 'json'),
  );
}

export function readsParameters(expression: Expression): boolean {
  return someNode(expression, (node) => node.kind === 'parameter');
}

/** The one column that decides the value within a run, if there is just one. */
export function soleSlotOf(expression: Expression): Slot | undefined {
  const slots = [...slotsOf(expression)];
  return slots.length === 1 && isDeterministic(expression) ? slots[0] : undefined;
}

/** About how many nodes are evaluated for one row. */
export function costOf(expression: Expression): number {
  const isSet = expression.kind === 'in' && expression.list.every(isRowIndependent);
  return (isSet ? [expression.operand] : operandsOf(expression)).reduce((total, operand) => total + costOf(operand), 1);
}
