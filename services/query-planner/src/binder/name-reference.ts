/** What `a`, `a.b` and `a.b.c` mean: a field, perhaps qualified, and then keys into its JSON. */

import { countWork, type Expression } from '@syndrdb/model';
import type { Located, Name, NameReference } from '@syndrdb/syndrql';
import { constant } from '../expressions.ts';
import { LocatedError, mismatchAt, notFound } from '../located-error.ts';
import { WORK } from '../planning-limit.ts';
import type { Clause } from './context.ts';
import { bindExpression } from './expression.ts';
import type { Operand } from './operand.ts';
import { bindOperator } from './overloads.ts';
import { columnOf, type Resolution } from './scope.ts';

export function findName(parts: readonly Name[], clause: Clause): Resolution | undefined {
  const [first, second] = parts;
  const variable = second && clause.around.rowVariables?.get(first.text.toUpperCase());
  if (variable && !clause.scope.source(first.text))
    return { expression: columnOf(variable, second).read(), partCount: 2 };
  const resolution = clause.scope.resolve(parts);
  const aliased = resolution ? undefined : clause.aliases?.get(first.text);
  return aliased
    ? { expression: bindExpression(aliased, { ...clause, aliases: undefined }), partCount: 1 }
    : resolution;
}

function unknownName({ parts, doubleQuoted }: NameReference, { scope }: Clause): LocatedError {
  const [name] = parts;
  if (parts.length > 1) return notFound('bundle or field', name, scope.visibleNames(true));
  const bundle = scope.sources.length === 1 ? scope.sources[0].bundle : undefined;
  const error = notFound('field', name, scope.visibleNames(false), bundle ? ` in bundle '${bundle.name}'` : '');
  if (error.hint || !doubleQuoted) return error;
  return new LocatedError(name, error.code, error.message, 'For a string in this place, use single quotes.');
}

export function bindName(node: NameReference, clause: Clause): Expression {
  const resolution = findName(node.parts, clause);
  if (!resolution) throw unknownName(node, clause);
  countWork(WORK.bindNode * node.parts.length);
  const keys = node.parts.slice(resolution.partCount).map(({ text }) => constant(text, 'string'));
  return keys.length === 0 ? resolution.expression : bindPathSteps(resolution.expression, keys, node);
}

/** `steps` is not empty. */
export function bindPathSteps(root: Operand, steps: readonly Operand[], at: Located): Expression {
  if (root.kind !== 'flexible' && root.type !== 'json') {
    throw mismatchAt(at, `a path reads into JSON, not into ${root.type.toUpperCase()}`);
  }
  countWork(WORK.bindNode * steps.length);
  const descend = (json: Operand, step: Operand): Expression =>
    bindOperator('jsonGet', [json, step], at, 'a JSON path');
  return steps.slice(1).reduce<Expression>(descend, descend(root, steps[0]));
}
