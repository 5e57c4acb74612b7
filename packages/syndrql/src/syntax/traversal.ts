/** Walking and rewriting expressions without changing them. A subquery has a scope of its own, and is not entered. */
import { inSteps, type Steps, unreachable } from '@syndrdb/model';
import type { Expression } from './expression.ts';
import type { Query } from './query.ts';

const NODES_PER_STEP = 65_536;

type Rewrite<Node> = (node: Node) => Node;

/** A copy of the node with each direct child replaced, in the order of the text. A leaf is returned as it is. */
function mapChildren(
  node: Expression,
  map: Rewrite<Expression>,
  mapQuery: Rewrite<Query> = (query) => query,
): Expression {
  const mapEach = (children: readonly Expression[]): Expression[] => children.map((child) => map(child));
  switch (node.kind) {
    case 'literal':
    case 'name':
    case 'fieldOrString':
    case 'parameter':
    case 'default':
      return node;
    case 'unary':
    case 'not':
    case 'is':
    case 'cast':
      return { ...node, operand: map(node.operand) };
    case 'logical':
      return { ...node, operands: mapEach(node.operands) };
    case 'binary':
    case 'comparison':
      return { ...node, left: map(node.left), right: map(node.right) };
    case 'quantified':
    case 'inQuery':
      return { ...node, operand: map(node.operand), query: mapQuery(node.query) };
    case 'exists':
    case 'subquery':
      return { ...node, query: mapQuery(node.query) };
    case 'distinctFrom':
      return { ...node, operand: map(node.operand), other: map(node.other) };
    case 'between':
      return { ...node, operand: map(node.operand), low: map(node.low), high: map(node.high) };
    case 'like':
      return {
        ...node,
        operand: map(node.operand),
        pattern: map(node.pattern),
        escape: node.escape && map(node.escape),
      };
    case 'contains':
      return { ...node, operand: map(node.operand), member: map(node.member) };
    case 'inList':
      return { ...node, operand: map(node.operand), items: mapEach(node.items) };
    case 'case':
      return {
        ...node,
        operand: node.operand && map(node.operand),
        branches: node.branches.map(({ when, result }) => ({ when: map(when), result: map(result) })),
        otherwise: node.otherwise && map(node.otherwise),
      };
    case 'call':
      return { ...node, args: mapEach(node.args) };
    case 'aggregate':
      return {
        ...node,
        args: mapEach(node.args),
        orderBy: node.orderBy.map((item) => ({ ...item, expression: map(item.expression) })),
        filter: node.filter && map(node.filter),
      };
    case 'interval':
      return { ...node, amount: map(node.amount) };
    case 'atTimeZone':
      return { ...node, operand: map(node.operand), zone: map(node.zone) };
    case 'path':
      return {
        ...node,
        operand: map(node.operand),
        steps: node.steps.map((step) => (step.kind === 'index' ? { ...step, index: map(step.index) } : step)),
      };
    case 'array':
      return { ...node, items: mapEach(node.items) };
    case 'object':
      return { ...node, entries: node.entries.map(({ key, value }) => ({ key, value: map(value) })) };
    default:
      return unreachable(node);
  }
}

/** Rewrites every node, children first. */
export function mapExpression(node: Expression, rewrite: Rewrite<Expression>, mapQuery?: Rewrite<Query>): Expression {
  return rewrite(mapChildren(node, (child) => mapExpression(child, rewrite, mapQuery), mapQuery));
}

export function childExpressions(node: Expression): readonly Expression[] {
  // These can have millions of members, so the node is not copied.
  if (node.kind === 'array') return node.items;
  if (node.kind === 'object') return node.entries.map(({ value }) => value);
  const children: Expression[] = [];
  mapChildren(node, (child) => {
    children.push(child);
    return child;
  });
  return children;
}

function* highestPlaceholder(root: object): Steps<number> {
  const open: { readonly children: readonly unknown[]; next: number }[] = [{ children: [root], next: 0 }];
  let count = 0;
  for (let visits = 1; open.length > 0; visits++) {
    if (visits % NODES_PER_STEP === 0) yield;
    const parent = open[open.length - 1];
    const node = parent.children[parent.next++];
    if (parent.next >= parent.children.length) open.pop();
    if (typeof node !== 'object' || node === null) continue;
    const { kind, index } = node as { kind?: string; index?: number };
    if (kind === 'parameter') count = Math.max(count, (index ?? 0) + 1);
    else if (kind !== 'prepare' && kind !== 'literal')
      open.push({ children: Array.isArray(node) ? node : Object.values(node), next: 0 });
  }
  return count;
}

/** The highest placeholder beneath a syntax node. Those in a PREPARE belong to it, and not to the command. */
export function placeholderCount(node: object): number {
  return inSteps(node, 'placeholders', () => highestPlaceholder(node));
}
