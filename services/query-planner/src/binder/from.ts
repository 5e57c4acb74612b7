/** The FROM clause: its sources joined into one logical tree, and the scope that they make. */
import { type Expression, FIRST_USER_FIELD_ID } from '@syndrdb/model';
import type { JoinCondition, JoinType, Located, Name, Source } from '@syndrdb/syndrql';
import { allOf, readsOnly } from '../expressions.ts';
import { invalidAt, notFound } from '../located-error.ts';
import { bindComparison } from './comparison.ts';
import { clauseOver, type Surroundings } from './context.ts';
import { bindCondition } from './expression.ts';
import { attached, filtered, type Logical, ONE_EMPTY_ROW, offeredSlots, outerExpressionsOf } from './logical.ts';
import { bindOperator } from './overloads.ts';
import { columnNamed, Scope, type ScopeColumn } from './scope.ts';
import { type BoundSource, bindSource } from './source.ts';

/** Join ordering takes time that grows with the cube of this. */
const SOURCES_MAX = 256;

export interface From {
  readonly input: Logical;
  readonly scope: Scope;
  /** The condition of the last join. */
  readonly condition?: Expression;
}

interface JoinSyntax extends Located {
  readonly type: JoinType;
  readonly condition?: JoinCondition;
}

export function fromSource({ input, source }: BoundSource, around: Surroundings): From {
  return { input, scope: new Scope([source], around.outer) };
}

export function combinedScope(
  left: From,
  right: From,
  at: Located,
  around: Surroundings,
  columns?: ScopeColumn[],
): Scope {
  const repeated = right.scope.sources.find(({ alias }) => alias !== '' && left.scope.source(alias));
  if (repeated) throw invalidAt(at, `'${repeated.alias}' appears twice in FROM`, 'Give one of them an alias.');
  const sources = [...left.scope.sources, ...right.scope.sources];
  if (sources.length > SOURCES_MAX) throw invalidAt(at, `a query can join at most ${SOURCES_MAX} sources`);
  return new Scope(sources, around.outer, columns ?? [...left.scope.columns, ...right.scope.columns]);
}

function joined(type: JoinType, left: Logical, right: Logical, condition?: Expression): Logical {
  if (type === 'right') return { kind: 'join', type: 'left', left: right, right: left, condition };
  return { kind: 'join', type: type === 'cross' ? 'inner' : type, left, right, condition };
}

/** NATURAL leaves out the fields that every document has. */
function sharedNames(left: Scope, right: Scope, at: Located): Name[] {
  const own = ({ columns }: Scope): string[] =>
    columns.filter(({ field }) => !field || field.id >= FIRST_USER_FIELD_ID).map(({ name }) => name);
  const rightNames = new Set(own(right));
  return own(left)
    .filter((name) => rightNames.has(name))
    .map((text) => ({ text, offset: at.offset }));
}

function joinUsing(left: From, right: From, step: JoinSyntax, names: readonly Name[], around: Surroundings): From {
  const require = ({ scope }: From, name: Name, side: string): ScopeColumn => {
    const found = columnNamed(scope.columns, name);
    if (!found) throw notFound('field', name, scope.visibleNames(false), ` on the ${side} of the join`);
    return found;
  };
  const pairs = names.map((name) => [require(left, name, 'left'), require(right, name, 'right')]);
  const merged = pairs.map(([fromLeft, fromRight]): ScopeColumn => {
    if (step.type !== 'full') return step.type === 'right' ? fromRight : fromLeft;
    return {
      name: fromLeft.name,
      read: () => bindOperator('coalesce', [fromLeft.read(), fromRight.read()], step, 'USING'),
    };
  });
  const used = new Set(pairs.flat());
  const others = [...left.scope.columns, ...right.scope.columns].filter((candidate) => !used.has(candidate));
  const condition = allOf(
    pairs.map(([one, other]) => bindComparison('=', one.read(), other.read(), step, around.unit)),
  );
  const scope = combinedScope(left, right, step, around, [...merged, ...others]);
  return { input: joined(step.type, left.input, right.input, condition), scope, condition };
}

function bindJoin(left: From, right: From, step: JoinSyntax, around: Surroundings): From {
  if (step.condition && step.condition.kind !== 'on') {
    const names = step.condition.kind === 'using' ? step.condition.fields : sharedNames(left.scope, right.scope, step);
    return joinUsing(left, right, step, names, around);
  }
  const scope = combinedScope(left, right, step, around);
  const clause = clauseOver('ON', around, scope);
  const condition = step.condition && bindCondition(step.condition.expression, clause);
  if (clause.subqueries.length > 0 && step.type === 'inner') {
    const input = filtered(attached(joined('inner', left.input, right.input), clause.subqueries), condition);
    return { input, scope, condition };
  }
  // An outer join needs the outcome before it pads rows, so the subquery goes beneath it, on the side that it reads.
  const sides = [left.input, right.input];
  for (const attachment of clause.subqueries) {
    const reads = allOf(outerExpressionsOf(attachment));
    const side = sides.findIndex((input) => readsOnly(reads, offeredSlots(input)));
    if (side < 0) throw invalidAt(step, 'a subquery in the ON of an outer join can read only one side of the join');
    sides[side] = attached(sides[side], [attachment]);
  }
  return { input: joined(step.type, sides[0], sides[1], condition), scope, condition };
}

function bindJoinTree(node: Source, around: Surroundings, forUpdate: boolean): From {
  if (node.kind !== 'joined') return fromSource(bindSource(node, around, forUpdate), around);
  return node.steps.reduce(
    (left, step) => bindJoin(left, bindJoinTree(step.source, around, forUpdate), step, around),
    bindJoinTree(node.first, around, forUpdate),
  );
}

export function bindFrom(nodes: readonly Source[], around: Surroundings, forUpdate: boolean): From {
  if (nodes.length === 0) return { input: ONE_EMPTY_ROW, scope: new Scope([], around.outer) };
  return nodes
    .slice(1)
    .reduce(
      (left, node) =>
        bindJoin(left, bindJoinTree(node, around, forUpdate), { type: 'cross', offset: node.offset }, around),
      bindJoinTree(nodes[0], around, forUpdate),
    );
}
