/** Turns an expression's syntax into a typed expression. */

import { canCast } from '@syndrdb/execution';
import { type ComparisonOperator, countWork, type Expression, isWorkLimited, unreachable } from '@syndrdb/model';
import type * as syntax from '@syndrdb/syndrql';
import { childExpressions } from '@syndrdb/syndrql';
import { allOf, call, constant, isNull, nodeCount, not } from '../expressions.ts';
import { invalidAt, mismatchAt } from '../located-error.ts';
import { WORK, withinPlanningLimit } from '../planning-limit.ts';
import { bindComparison, bindMembership, disjunction } from './comparison.ts';
import type { Clause } from './context.ts';
import { bindLongJson } from './long-json.ts';
import { bindLongMembership } from './long-lists.ts';
import { bindName, bindPathSteps, findName } from './name-reference.ts';
import {
  cast,
  coerceFor,
  commonType,
  flexibleLiteral,
  flexibleParameter,
  isNullLiteral,
  type Operand,
  settle,
} from './operand.ts';
import { bindFunction, bindOperator } from './overloads.ts';
import { bindExists, bindQuantified, bindScalarSubquery } from './subquery.ts';

export function bindExpression(node: syntax.Expression, clause: Clause): Expression {
  return settle(bindOperand(node, clause));
}

export function bindCondition(node: syntax.Expression, clause: Clause, what = clause.name): Expression {
  return coerceFor(what, bindOperand(node, clause), 'bool', node);
}

export function comparisonOperator(operator: syntax.ComparisonOperator): ComparisonOperator {
  return operator === '!=' ? '<>' : operator;
}

export function lowered(operand: Operand, at: syntax.Located): Expression {
  return bindOperator('lower', [operand], at, 'IN N');
}

export function bindOperand(node: syntax.Expression, clause: Clause): Operand {
  if (!isWorkLimited()) return withinPlanningLimit(() => bindOperand(node, clause));
  countWork(WORK.bindNode);
  const { unit } = clause.around;
  const bind = (child: syntax.Expression): Operand => bindOperand(child, clause);
  switch (node.kind) {
    case 'literal':
      return flexibleLiteral(node);
    case 'parameter':
      return flexibleParameter(node, unit);
    case 'name':
      return bindName(node, clause);
    case 'fieldOrString':
      return (
        findName([node], clause)?.expression ??
        flexibleLiteral({ kind: 'literal', type: 'string', value: node.text, doubleQuoted: true, offset: node.offset })
      );
    case 'default':
      throw invalidAt(node, `DEFAULT is not allowed in ${clause.name}`);
    case 'unary':
      return bindSign(node, bind(node.operand));
    case 'binary':
      return bindBinary(node, bind(node.left), bind(node.right));
    case 'not':
      return not(bindCondition(node.operand, clause, 'NOT'));
    case 'logical': {
      const inner = node.operator === 'and' ? clause : guarded(clause);
      const terms = node.operands.map((operand) => bindCondition(operand, inner, node.operator.toUpperCase()));
      return node.operator === 'and' ? allOf(terms) : disjunction(terms);
    }
    case 'comparison':
      return bindComparison(comparisonOperator(node.operator), bind(node.left), bind(node.right), node, unit);
    case 'is':
    case 'distinctFrom':
    case 'between':
    case 'like':
    case 'contains':
    case 'inList':
    case 'inQuery': {
      const predicate = bindPredicate(node, clause);
      return node.negated ? not(predicate) : predicate;
    }
    case 'quantified':
      return bindQuantified(node, clause);
    case 'exists':
      return bindExists(node, clause);
    case 'subquery':
      return bindScalarSubquery(node, clause);
    case 'case':
      return bindCase(node, clause);
    case 'cast':
      return bindCast(node, bind(node.operand));
    case 'call':
      return bindFunction(
        node,
        node.args.map((arg) => bindOperand(arg, guarded(clause))),
        unit,
      );
    case 'aggregate':
      return bindAggregate(node, clause);
    case 'interval': {
      const unitName = node.unit ? [constant(node.unit, 'string')] : [];
      return bindOperator('interval', [bind(node.amount), ...unitName], node, 'INTERVAL');
    }
    case 'atTimeZone':
      return bindOperator('atTimeZone', [bind(node.operand), bind(node.zone)], node, 'AT TIME ZONE');
    case 'path': {
      countWork(WORK.bindNode * node.steps.length);
      const steps = node.steps.map((step) => (step.kind === 'key' ? constant(step.key, 'string') : bind(step.index)));
      return bindPathSteps(bind(node.operand), steps, node);
    }
    case 'array':
    case 'object':
      return bindLongJson(node, clause) ?? bindJsonConstructor(node, clause);
    default:
      return unreachable(node);
  }
}

function bindJsonConstructor(node: syntax.ArrayLiteral | syntax.ObjectLiteral, clause: Clause): Expression {
  if (node.kind === 'array')
    return call(
      'jsonArray',
      node.items.map((item) => bindExpression(item, clause)),
      'json',
    );
  const args = node.entries.flatMap(({ key, value }) => [constant(key, 'string'), bindExpression(value, clause)]);
  return call('jsonObject', args, 'json');
}

/** For each name in it, how many queries out that belongs. A subquery may read this one. */
function levelsIn(node: syntax.Expression, clause: Clause): number[] {
  countWork(WORK.column);
  if ('query' in node) return [0];
  if (node.kind !== 'name' && node.kind !== 'fieldOrString')
    return childExpressions(node).flatMap((child) => levelsIn(child, clause));
  const level = clause.scope.levelOf(node.kind === 'name' ? node.parts : [node]);
  return level === undefined ? [] : [level];
}

/** An aggregate of only an enclosing query's fields belongs to that query. */
function bindAggregate(node: syntax.Aggregate, clause: Clause): Expression {
  const { outer } = clause.around;
  const label = node.name.toUpperCase();
  const levels = outer ? levelsIn(node, clause) : [];
  if (outer && levels.length > 0 && !levels.includes(0)) return outer.import(outer.bindOutside(node), label);
  if (!clause.bindAggregate) throw invalidAt(node, `aggregate ${label} is not allowed in ${clause.name}`);
  return clause.bindAggregate(node);
}

/** For operands that may never be evaluated. */
function guarded(clause: Clause): Clause {
  return clause.hoistsSubqueries ? { ...clause, hoistsSubqueries: false } : clause;
}

function repeated(operand: Operand, times: number, clause: Clause): Operand {
  if (operand.kind !== 'flexible') clause.around.unit.countRepeatedNodes((times - 1) * nodeCount(operand));
  return operand;
}

function bindSign(node: syntax.Unary, operand: Operand): Expression {
  const negation = bindOperator('negate', [operand], node, `operator ${node.operator}`);
  return node.operator === '-' ? negation : coerceFor('operator +', operand, negation.type, node);
}

function bindBinary(node: syntax.Binary, left: Operand, right: Operand): Expression {
  if (node.operator !== '||') return bindOperator(node.operator, [left, right], node);
  const asText = (operand: Operand): Expression => cast(settle(operand), 'string', 'explicit');
  return call('||', [asText(left), asText(right)], 'string');
}

type Predicate = Extract<syntax.Expression, { readonly negated: boolean }>;

/** The predicate without its NOT. */
function bindPredicate(node: Predicate, clause: Clause): Expression {
  if (node.kind === 'inQuery') return bindQuantified(node, clause);
  const { unit } = clause.around;
  const bind = (child: syntax.Expression): Operand => bindOperand(child, clause);
  const operand = bind(node.operand);
  switch (node.kind) {
    case 'is': {
      if (node.value === null) return isNull(settle(operand));
      const truth = coerceFor(`IS ${String(node.value).toUpperCase()}`, operand, 'bool', node);
      return not(call('isDistinctFrom', [truth, constant(node.value, 'bool')], 'bool'));
    }
    case 'distinctFrom':
      return bindOperator('isDistinctFrom', [operand, bind(node.other)], node, 'IS DISTINCT FROM');
    case 'between':
      return allOf([
        bindComparison('>=', repeated(operand, 2, clause), bind(node.low), node, unit),
        bindComparison('<=', operand, bind(node.high), node, unit),
      ]);
    case 'like': {
      const operands = [operand, bind(node.pattern), ...(node.escape ? [bind(node.escape)] : [])];
      return bindOperator(node.ignoreCase ? 'ilike' : 'like', operands, node, 'LIKE');
    }
    case 'contains':
      return bindOperator('contains', [operand, bind(node.member)], node, 'CONTAINS');
    case 'inList': {
      const fold = (side: Operand): Operand => (node.ignoreCase ? lowered(side, node) : side);
      const bindItem = (item: syntax.Expression, within: Clause): Operand => fold(bindOperand(item, within));
      const sought = fold(operand);
      return (
        bindLongMembership(node, sought, bindItem, clause) ??
        bindMembership(
          sought,
          node.items.map((item) => bindItem(item, clause)),
          node,
          unit,
        )
      );
    }
  }
}

function bindCase(node: syntax.Case, outerClause: Clause): Operand {
  const clause = guarded(outerClause);
  const subject = node.operand && repeated(bindOperand(node.operand, clause), node.branches.length, clause);
  const conditions = node.branches.map(({ when }) =>
    subject
      ? bindComparison('=', subject, bindOperand(when, clause), when, clause.around.unit)
      : bindCondition(when, clause, 'WHEN'),
  );
  const resultNodes = [...node.branches.map(({ result }) => result), ...(node.otherwise ? [node.otherwise] : [])];
  const operands = resultNodes.map((result) => bindOperand(result, clause));
  if (operands.every(isNullLiteral)) return operands[0];
  const type = commonType('CASE', operands, node);
  const results = operands.map((operand, position) => coerceFor('CASE', operand, type, resultNodes[position]));
  const branches = conditions.map((when, position) => ({ when, result: results[position] }));
  return { kind: 'case', type, branches, otherwise: results[conditions.length] ?? constant(null, type) };
}

function bindCast(node: syntax.Cast, operand: Operand): Expression {
  if (operand.type === undefined) return coerceFor('CAST', operand, node.type, node);
  const written = node.operand;
  // A number in the text is a decimal, whose halves round away from zero; a FLOAT's round to even.
  const isDecimal = node.type === 'int' && written.kind === 'literal' && written.type === 'float';
  const source = isDecimal ? bindOperator('round', [operand], node) : settle(operand);
  if (source.type === 'string' && node.type === 'interval') return call('interval', [source], 'interval');
  if (source.type !== node.type && !canCast(source.type, node.type)) {
    throw mismatchAt(node, `cannot cast ${source.type.toUpperCase()} to ${node.type.toUpperCase()}`);
  }
  return cast(source, node.type, 'explicit');
}
