/**
 * Values that are written out, sent as parameters, or computed from such. They need nothing from the statement around them, so a long list
 * of them can be bound in steps, and kept when the binder is called again.
 */
import type * as syntax from '@syndrdb/syndrql';
import type { Clause } from './context.ts';
import { Unit } from './unit.ts';

export function isFixed(node: syntax.Expression, clause: Clause): boolean {
  switch (node.kind) {
    case 'literal':
    case 'parameter':
      return true;
    case 'fieldOrString':
      return clause.scope.levelOf([node]) === undefined && !clause.aliases?.has(node.text);
    case 'cast':
    case 'unary':
      return isFixed(node.operand, clause);
    case 'binary':
      return isFixed(node.left, clause) && isFixed(node.right, clause);
    case 'call':
      // The functions that read the clock or chance are AGE and those without arguments.
      return node.args.length > 0 && node.name !== 'age' && node.args.every((arg) => isFixed(arg, clause));
    default:
      return false;
  }
}

/** A clause in which parameters become constants. Undefined where the statement is bound for no run in particular. */
export function fixedClause(clause: Clause): Clause | undefined {
  const { around } = clause;
  const args = around.unit.run?.args;
  if (!args) return undefined;
  around.unit.isForOneRun ||= args.length > 0;
  return { ...clause, around: { ...around, unit: Unit.withConstantArguments(args) } };
}
