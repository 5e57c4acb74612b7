/** One SELECT, in the order in which its clauses take effect: FROM, WHERE, grouping, DISTINCT, ORDER BY, LIMIT, items. */

import { DOCUMENT_ID_FIELD, type Expression } from '@syndrdb/model';
import type { RowWindow } from '@syndrdb/protocol';
import type * as syntax from '@syndrdb/syndrql';
import { ExpressionMap } from '../expression-map.ts';
import { column, readsSlot } from '../expressions.ts';
import { invalidAt } from '../located-error.ts';
import { type Clause, clauseOver, type Surroundings } from './context.ts';
import { bindCondition, bindExpression } from './expression.ts';
import { bindFrom, type From } from './from.ts';
import { Grouping, sortsNullsFirst } from './grouping.ts';
import { type Attachment, ascending, attached, filtered, type Logical, type OrderKey } from './logical.ts';
import { coerceFor } from './operand.ts';
import { Computation, type Relation } from './relation.ts';
import { type Branch, bindRelatedFrom } from './relationship-joins.ts';
import { bindItems, type Item, itemReferredTo } from './select-list.ts';
import { bindStandalone } from './subquery.ts';
import type { Unit } from './unit.ts';

/** A SELECT with every clause bound, up to the point where the outermost query may choose a shape for its result. */
export interface Selection {
  /** The rows after WHERE, grouping and HAVING. */
  readonly input: Logical;
  readonly from: From;
  readonly root?: Branch;
  readonly items: readonly Item[];
  /** Those of the items and of ORDER BY. */
  readonly subqueries: readonly Attachment[];
  /** Present when the rows are groups. */
  readonly groupKeys?: readonly Expression[];
  readonly isDistinct: boolean;
  readonly order: readonly (OrderKey & syntax.Located)[];
  readonly window: RowWindow;
}

/** What becomes of a query's rows. `copied` is an INSERT with no list of fields, which takes only a bundle's own. */
export type QueryUse = 'outermost' | 'nested' | 'inserted' | 'copied';

export function bindWhere(input: Logical, node: syntax.Expression | undefined, clause: Clause): Logical {
  if (!node) return input;
  const predicate = bindCondition(node, { ...clause, hoistsSubqueries: true });
  return filtered(attached(input, clause.subqueries), predicate);
}

export function bindWindow({ limit, skip }: syntax.Query, around: Surroundings): RowWindow {
  const bind = (name: string, node?: syntax.Expression): Expression | undefined =>
    node && coerceFor(name, bindStandalone(name, node, { ...around, outer: undefined }), 'int', node);
  return { limit: bind('LIMIT', limit), offset: bind('OFFSET', skip) };
}

export function bindOrder(query: syntax.Query, items: readonly Item[], clause: Clause): Selection['order'] {
  return query.orderBy.map((item) => ({
    expression:
      itemReferredTo(item.expression, items, clause.name)?.expression ?? bindExpression(item.expression, clause),
    descending: item.descending,
    nullsFirst: sortsNullsFirst(item),
    offset: item.expression.offset,
  }));
}

export function bindSelection(
  query: syntax.Query,
  block: syntax.SelectBlock,
  around: Surroundings,
  use: QueryUse,
): Selection {
  const { from, root } =
    block.relationships.length > 0
      ? bindRelatedFrom(block, around, query.forUpdate)
      : { from: bindFrom(block.from, around, query.forUpdate), root: undefined };
  const { scope } = from;
  const rows = bindWhere(from.input, block.where, clauseOver('WHERE', around, scope));

  const grouping = new Grouping(rows, scope, around);
  const itemClause = {
    ...clauseOver('the select list', around, scope),
    bindAggregate: grouping.bindAggregate.bind(grouping),
  };
  // Groups seldom fix the fields that the server keeps, so `*` leaves those out unless they are grouped by.
  const isGroupedById = block.groupBy.some(
    (key) => key.kind === 'name' && key.parts.at(-1)?.text === DOCUMENT_ID_FIELD.name,
  );
  const items = bindItems(block.items, itemClause, {
    isBySource: use === 'outermost' && (root !== undefined || block.items.length === 1),
    omitsServerFields: use === 'copied' || (block.groupBy.length > 0 && !isGroupedById),
  });
  for (const key of block.groupBy) grouping.bindKey(key, items, itemClause.subqueries);
  const aliases = new Map(
    block.items.flatMap((item) =>
      item.kind === 'expression' && item.alias ? [[item.alias.text, item.expression] as const] : [],
    ),
  );
  const havingClause: Clause = { ...itemClause, name: 'HAVING', aliases, subqueries: [] };
  const having = block.having && bindCondition(block.having, havingClause);
  const order = bindOrder(query, items, { ...itemClause, name: 'ORDER BY', aliases });

  const common = { from, root, isDistinct: block.distinct, window: bindWindow(query, around) };
  if (block.groupBy.length === 0 && !having && !grouping.hasCalls) {
    return { ...common, input: rows, items, order, subqueries: itemClause.subqueries };
  }
  const lift = <Part extends { expression: Expression; offset: number }>(part: Part): Part => ({
    ...part,
    expression: grouping.lift(part.expression, part),
  });
  const liftAll = ({ subqueries }: Clause): Attachment[] =>
    subqueries.map((one) => grouping.liftAttachment(one, block));
  const lifted = { items: items.map(lift), order: order.map(lift), subqueries: liftAll(itemClause) };
  const liftedHaving = having && grouping.lift(having, block.having ?? block);
  return {
    ...common,
    ...lifted,
    input: filtered(attached(grouping.node(), liftAll(havingClause)), liftedHaving),
    groupKeys: grouping.keys.map(({ slot, expression }) => column(slot, expression.type)),
  };
}

export function withoutDuplicates(input: Logical, values: readonly Expression[]): Logical {
  const keys = new Map(values.flatMap((value) => (value.kind === 'column' ? [[value.slot, value] as const] : [])));
  return { kind: 'aggregate', input, keys: [...keys].map(([slot, expression]) => ({ slot, expression })), calls: [] };
}

function byExpression<Part extends { readonly expression: Expression }>(parts: readonly Part[]): ExpressionMap<Part> {
  const map = new ExpressionMap<Part>();
  for (const part of parts) map.add(part.expression, part);
  return map;
}

/**
 * Applies DISTINCT, ORDER BY and LIMIT, and computes the items. Wherever order matters it is made total, so that ties
 * break the same way whatever the plan. `keepsDocumentOrder` asks for that even with no ORDER BY or LIMIT.
 */
export function finishSelection(selection: Selection, unit: Unit, keepsDocumentOrder = false): Relation {
  const { items, order, subqueries, window, from, groupKeys, isDistinct } = selection;
  const computation = new Computation(unit);
  const columnOf = ({ expression, name }: Item): Expression =>
    column(computation.slotOf(expression, name), expression.type);
  // Items that DISTINCT and ORDER BY do not need are computed last, for the rows that LIMIT lets through.
  const needsSubqueries =
    isDistinct || order.some((key) => subqueries.some(({ slot }) => readsSlot(key.expression, slot)));
  const distinctValues = isDistinct ? items.map(columnOf) : undefined;
  const itemsByExpression = byExpression(order.length > 0 ? items : []);
  const keys = order.map((key): OrderKey => {
    const item = itemsByExpression.get(key.expression);
    if (!item && isDistinct) throw invalidAt(key, 'with DISTINCT, ORDER BY can use only what is in the select list');
    return item ? { ...key, expression: columnOf(item) } : key;
  });

  let input = computation.applyTo(attached(selection.input, needsSubqueries ? subqueries : []));
  if (distinctValues) input = withoutDuplicates(input, distinctValues);
  const isLimited = window.limit !== undefined || window.offset !== undefined;
  const { sources } = from.scope;
  const isPlainScan = sources.length === 1 && sources[0].bundle !== undefined && !groupKeys && !isDistinct;
  if (keys.length > 0 || (isPlainScan && (isLimited || keepsDocumentOrder))) {
    const tieBreakers = distinctValues ?? groupKeys ?? sources.flatMap((source) => source.identity());
    const keysByExpression = byExpression(keys);
    const unused = tieBreakers.filter((value) => !keysByExpression.get(value));
    input = { kind: 'sort', input, keys: [...keys, ...unused.map(ascending)] };
  }
  if (isLimited) input = { kind: 'limit', input, ...window };

  const outputs = items.map(({ name, expression, flexible }) => ({
    name,
    slot: computation.slotOf(expression, name),
    type: expression.type,
    flexible,
  }));
  return { input: computation.applyTo(attached(input, needsSubqueries ? [] : subqueries)), outputs };
}
