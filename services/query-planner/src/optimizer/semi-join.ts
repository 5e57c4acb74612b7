/** EXISTS, NOT EXISTS and IN, standing alone in a WHERE, are joins that keep or drop each row of the enclosing query. */
import { type Expression, someNode } from '@syndrdb/model';
import { expressionsIn, filtered, type Logical, type LogicalOf, offeredSlots } from '../binder/logical.ts';
import { allOf, compare, conjunctsOf, readsSlot, rewrite } from '../expressions.ts';
import { keyPairOf } from './join-method.ts';
import type { Demand } from './planning.ts';

/** Takes the correlated conditions out of the top of a subquery and puts them in `conditions`. */
function withoutCorrelated(
  node: Logical,
  isCorrelated: (expression: Expression) => boolean,
  conditions: Expression[],
): Logical {
  switch (node.kind) {
    case 'sort':
      return withoutCorrelated(node.input, isCorrelated, conditions);
    case 'compute':
    case 'subquery':
      return { ...node, input: withoutCorrelated(node.input, isCorrelated, conditions) };
    case 'filter': {
      const input = withoutCorrelated(node.input, isCorrelated, conditions);
      const terms = conjunctsOf(node.predicate);
      const own = terms.filter((term) => !isCorrelated(term));
      conditions.push(...terms.filter(isCorrelated));
      return filtered(input, own.length > 0 ? allOf(own) : undefined);
    }
    default:
      return node;
  }
}

/** The join, and the predicates that it leaves; undefined when the subquery has to run as one. */
export function asSemiJoin(
  node: LogicalOf<'subquery'>,
  demand: Demand,
): { readonly join: Logical; readonly predicates: readonly Expression[] } | undefined {
  const { slot, test } = node;
  const [reader, ...otherReaders] = demand.predicates.filter((predicate) => readsSlot(predicate, slot));
  if (!reader || otherReaders.length > 0 || demand.slots.has(slot) || test.kind === 'scalar') return undefined;
  // NOT IN is no anti-join: one NULL among the values makes it unknown for every row.
  const isAnti = reader.kind === 'not' && reader.operand.kind === 'column' && test.kind === 'exists';
  if (!isAnti && reader.kind !== 'column') return undefined;

  const outerValues = new Map(node.correlation.map(({ parameter, expression }) => [parameter, expression]));
  const outerValueOf = (part: Expression): Expression | undefined =>
    part.kind === 'parameter' ? outerValues.get(part.index) : undefined;
  const isCorrelated = (expression: Expression): boolean =>
    someNode(expression, (part) => outerValueOf(part) !== undefined);
  const pulled: Expression[] = test.kind === 'any' ? [compare(test.operator, test.operand, test.value)] : [];
  const right = withoutCorrelated(node.subquery, isCorrelated, pulled);
  if (outerValues.size > 0 && expressionsIn(right).some(isCorrelated)) return undefined;

  const conditions = pulled.map((condition) => rewrite(condition, outerValueOf));
  const [leftSlots, rightSlots] = [offeredSlots(node.input), offeredSlots(right)];
  if (!conditions.some((condition) => keyPairOf(condition, leftSlots, rightSlots))) return undefined;
  return {
    join: { kind: 'join', type: isAnti ? 'anti' : 'semi', left: node.input, right, condition: allOf(conditions) },
    predicates: demand.predicates.filter((predicate) => predicate !== reader),
  };
}
