/**
 * Subqueries in expressions. Each becomes an attachment, which adds its outcome to the enclosing query's rows, and the
 * expression reads that column. The optimizer makes joins of those that it can.
 */
import type { ComparisonOperator, Expression, ValueType } from '@syndrdb/model';
import type { SubqueryTest } from '@syndrdb/protocol';
import type * as syntax from '@syndrdb/syndrql';
import { column, not } from '../expressions.ts';
import { invalidAt } from '../located-error.ts';
import { comparablePair } from './comparison.ts';
import { type Clause, clauseOver, type Surroundings } from './context.ts';
import { bindExpression, bindOperand, comparisonOperator, lowered } from './expression.ts';
import { type Attachment, attached, computed, type Logical, ONE_EMPTY_ROW } from './logical.ts';
import type { Operand } from './operand.ts';
import { bindQuery } from './query.ts';
import { operandOf, type Relation } from './relation.ts';
import { Correlation, type Scope } from './scope.ts';
import type { Unit } from './unit.ts';

const NEGATED: Readonly<Record<ComparisonOperator, ComparisonOperator>> = {
  '=': '<>',
  '<>': '=',
  '<': '>=',
  '<=': '>',
  '>': '<=',
  '>=': '<',
};

function hoist(input: Logical, value: Expression, unit: Unit): Expression {
  const slot = unit.newSlot('(subquery)');
  const parameter = unit.newParameter('(subquery)');
  unit.hoisted.push({ parameter, slot, input: computed(input, [{ slot, expression: value }]) });
  return { kind: 'parameter', type: value.type, index: parameter };
}

/** Binds an expression that reads no row of a FROM clause, such as an inserted value. Its subqueries run beforehand. */
export function bindStandalone(name: string, node: syntax.Expression, around: Surroundings, scope?: Scope): Operand {
  const clause = clauseOver(name, around, scope);
  const operand = bindOperand(node, clause);
  if (clause.subqueries.length === 0 || operand.kind === 'flexible') return operand;
  return hoist(attached(ONE_EMPTY_ROW, clause.subqueries), operand, around.unit);
}

function attach(
  query: syntax.Query,
  clause: Clause,
  describe: (relation: Relation) => { readonly test: SubqueryTest; readonly type: ValueType },
): Expression {
  const { unit } = clause.around;
  const outer = new Correlation(clause.scope, unit, (node) => bindExpression(node, clause));
  const relation = bindQuery(query, { ...clause.around, outer });
  const { test, type } = describe(relation);
  const slot = unit.newSlot('(subquery)');
  const attachment: Attachment = { slot, subquery: relation.input, test, correlation: outer.parameters };
  const standsAlone = outer.parameters.length === 0 && !clause.around.outer && test.kind !== 'any';
  // As a parameter its value can reach the storage nodes, and an index.
  if (standsAlone && clause.hoistsSubqueries)
    return hoist(attached(ONE_EMPTY_ROW, [attachment]), column(slot, type), unit);
  clause.subqueries.push(attachment);
  return column(slot, type);
}

function onlyOutput({ outputs }: Relation, at: syntax.Located): Relation['outputs'][number] {
  if (outputs.length !== 1) throw invalidAt(at, `this subquery must select one column, not ${outputs.length}`);
  return outputs[0];
}

export function bindExists(node: syntax.Exists, clause: Clause): Expression {
  return attach(node.query, clause, () => ({ test: { kind: 'exists' }, type: 'bool' }));
}

export function bindScalarSubquery(node: syntax.Subquery, clause: Clause): Expression {
  return attach(node.query, clause, (relation) => {
    const { slot, type } = onlyOutput(relation, node);
    return { test: { kind: 'scalar', value: column(slot, type) }, type };
  });
}

/** IN is `= ANY`, and `< ALL` is `NOT (>= ANY)`. */
export function bindQuantified(node: syntax.Quantified | syntax.InQuery, clause: Clause): Expression {
  const written = node.kind === 'inQuery' ? '=' : comparisonOperator(node.operator);
  const isAll = node.kind === 'quantified' && node.quantifier === 'all';
  const fold = (side: Operand): Operand => (node.kind === 'inQuery' && node.ignoreCase ? lowered(side, node) : side);
  const left = fold(bindOperand(node.operand, clause));
  const outcome = attach(node.query, clause, (relation) => {
    const [operand, value] = comparablePair(
      left,
      fold(operandOf(onlyOutput(relation, node))),
      node,
      clause.around.unit,
    );
    return { test: { kind: 'any', operator: isAll ? NEGATED[written] : written, operand, value }, type: 'bool' };
  });
  return isAll ? not(outcome) : outcome;
}
