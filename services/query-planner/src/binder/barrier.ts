/**
 * A barrier marks where rows are hidden from a reader. The optimizer lets through it only the conditions that cannot
 * fail, since an error would tell of the row that caused it.
 */
import { canFail } from '@syndrdb/execution';
import { type Expression, type Slot, someNode, unreachable } from '@syndrdb/model';
import type { Column } from '@syndrdb/protocol';
import type { Logical } from './logical.ts';

/** Whether it can be evaluated on any row at all, even once its slots are replaced by what defines them. */
export function isLeakproof(expression: Expression, fallibleSlots: ReadonlySet<Slot>): boolean {
  return (
    !canFail(expression) && !someNode(expression, (node) => node.kind === 'column' && fallibleSlots.has(node.slot))
  );
}

/** Adds to `slots` those of the node whose computation can fail. */
function addFallibleSlots(node: Logical, slots: Set<Slot>): Set<Slot> {
  const addDefined = (input: Logical, columns: readonly Column[]): Set<Slot> => {
    addFallibleSlots(input, slots);
    for (const { slot, expression } of columns) if (!isLeakproof(expression, slots)) slots.add(slot);
    return slots;
  };
  switch (node.kind) {
    case 'bundle':
    case 'supplied':
    case 'values':
      return slots;
    case 'barrier':
      for (const slot of node.fallibleSlots) slots.add(slot);
      return slots;
    case 'filter':
    case 'sort':
    case 'limit':
      return addFallibleSlots(node.input, slots);
    case 'compute':
      return addDefined(node.input, node.columns);
    case 'aggregate':
      return addDefined(node.input, node.keys);
    case 'subquery':
      return addFallibleSlots(node.input, slots).add(node.slot);
    case 'join':
      return addFallibleSlots(node.right, addFallibleSlots(node.left, slots));
    case 'setOperation':
      for (const { input, slots: given } of node.inputs) {
        addFallibleSlots(input, slots);
        for (const [position, { slot }] of node.columns.entries()) if (slots.has(given[position])) slots.add(slot);
      }
      return slots;
    default:
      return unreachable(node);
  }
}

function barrierOver(input: Logical): Logical {
  return { kind: 'barrier', input, fallibleSlots: addFallibleSlots(input, new Set()) };
}

/** The same query, with a barrier above each last step that leaves rows out. What follows it sees only visible rows. */
export function withBarriers(node: Logical): Logical {
  switch (node.kind) {
    case 'bundle':
    case 'supplied':
    case 'values':
    case 'barrier':
      return node;
    case 'compute':
    case 'sort':
    case 'aggregate':
    case 'subquery':
      return { ...node, input: withBarriers(node.input) };
    case 'setOperation':
      if (node.operator !== 'union') return barrierOver(node);
      return { ...node, inputs: node.inputs.map(({ input, slots }) => ({ input: withBarriers(input), slots })) };
    case 'filter':
    case 'join':
    case 'limit':
      return barrierOver(node);
    default:
      return unreachable(node);
  }
}
