/** Building and inspecting bound expressions. */
import {
  type ComparisonOperator,
  countWork,
  type Expression,
  mapOperands,
  operandsOf,
  type Slot,
  slotsOf,
  someNode,
  type Value,
  type ValueType,
} from '@syndrdb/model';

const WORK_PER_SET_MEMBER = 4;

export function constant(value: Value, type: ValueType): Expression {
  return { kind: 'constant', type, value };
}

export function column(slot: Slot, type: ValueType): Expression {
  return { kind: 'column', type, slot };
}

export function call(name: string, args: readonly Expression[], type: ValueType): Expression {
  return { kind: 'call', type, name, args };
}

export function compare(operator: ComparisonOperator, left: Expression, right: Expression): Expression {
  return { kind: 'compare', type: 'bool', operator, left, right };
}

export function not(operand: Expression): Expression {
  return { kind: 'not', type: 'bool', operand };
}

export function isNull(operand: Expression): Expression {
  return { kind: 'isNull', type: 'bool', operand };
}

export function allOf(args: readonly Expression[]): Expression {
  return args.length > 1 ? { kind: 'and', type: 'bool', args } : (args[0] ?? constant(true, 'bool'));
}

export function anyOf(args: readonly Expression[]): Expression {
  return args.length > 1 ? { kind: 'or', type: 'bool', args } : (args[0] ?? constant(false, 'bool'));
}

export function conjunctsOf(expression: Expression | undefined): Expression[] {
  if (!expression) return [];
  countWork(WORK_PER_SET_MEMBER);
  return expression.kind === 'and' ? expression.args.flatMap(conjunctsOf) : [expression];
}

export function nodeCount(expression: Expression): number {
  return operandsOf(expression).reduce((count, operand) => count + nodeCount(operand), 1);
}

export function readsOnly(expression: Expression, slots: ReadonlySet<Slot>): boolean {
  return !someNode(expression, (node) => node.kind === 'column' && !slots.has(node.slot));
}

export function readsSlot(expression: Expression, slot: Slot): boolean {
  return someNode(expression, (node) => node.kind === 'column' && node.slot === slot);
}

/** `slots`, and those that the expressions read. */
export function withSlotsOf(slots: Iterable<Slot>, expressions: Iterable<Expression>): Set<Slot> {
  const all = new Set(slots);
  countWork(WORK_PER_SET_MEMBER * all.size);
  for (const expression of expressions) slotsOf(expression, all);
  return all;
}

/** Replaces, from the top down, each node for which `replace` gives something. */
export function rewrite(expression: Expression, replace: (node: Expression) => Expression | undefined): Expression {
  return replace(expression) ?? mapOperands(expression, (operand) => rewrite(operand, replace));
}

export function substitute(expression: Expression, bySlot: ReadonlyMap<Slot, Expression>): Expression {
  return rewrite(expression, (node) => (node.kind === 'column' ? bySlot.get(node.slot) : undefined));
}

/** What tells a node from others of its kind and type, apart from its operands. */
export function labelOf(node: Expression): Value {
  switch (node.kind) {
    case 'constant':
      return node.value;
    case 'column':
      return node.slot;
    case 'parameter':
      return node.index;
    case 'call':
      return node.name;
    case 'compare':
      return node.operator;
    case 'cast':
      return node.mode;
    default:
      return null;
  }
}

export function isSame(left: Expression, right: Expression): boolean {
  countWork(1);
  if (left === right) return true;
  if (left.kind !== right.kind || left.type !== right.type || labelOf(left) !== labelOf(right)) return false;
  const [leftOperands, rightOperands] = [operandsOf(left), operandsOf(right)];
  return (
    leftOperands.length === rightOperands.length &&
    leftOperands.every((operand, index) => isSame(operand, rightOperands[index]))
  );
}
