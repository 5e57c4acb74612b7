/**
 * IN and VALUES with very many values. They are bound in steps, and become rows, which operators read in batches. As
 * one expression they would be walked, compiled and sent to the storage nodes, each without a pause.
 */
import { isRowIndependent } from '@syndrdb/execution';
import { type Expression, inSteps, type Steps, type ValueType, visitSteps } from '@syndrdb/model';
import type * as syntax from '@syndrdb/syndrql';
import { anyOf, column } from '../expressions.ts';
import { bindComparison, bindMembership } from './comparison.ts';
import type { Clause } from './context.ts';
import { bindOperand } from './expression.ts';
import { fixedClause, isFixed } from './fixed-values.ts';
import { coerceFor, commonType, type Operand } from './operand.ts';
import { LISTED_VALUES_MAX } from './unit.ts';

/** Items that take more binding than a value does. */
const COMPUTED_KINDS: readonly syntax.Expression['kind'][] = ['binary', 'call', 'cast'];

/** Values that are of one type, and are compared with the operand in the same way. */
interface Group {
  readonly example: syntax.Expression;
  readonly rows: Expression[][];
}

interface SortedItems {
  readonly groups: readonly Group[];
  /** Those that read a field, for example. */
  readonly others: readonly syntax.Expression[];
}

export interface TypedRows {
  readonly types: readonly ValueType[];
  readonly rows: readonly (readonly Expression[])[];
}

type ItemBinder = (item: syntax.Expression, clause: Clause) => Operand;

function* sortItems(
  node: syntax.InList,
  operand: Operand,
  bindItem: ItemBinder,
  clause: Clause,
  fixed: Clause,
): Steps<SortedItems> {
  const groups = new Map<string, Group>();
  const others: syntax.Expression[] = [];
  yield* visitSteps(node.items, (item) => {
    const value = isFixed(item, clause) ? bindItem(item, fixed) : undefined;
    // A JSON value would change sides with an operand that is not JSON.
    const staysRight = value && (value.type !== 'json' || operand.type === 'json');
    const term = staysRight ? bindComparison('=', operand, value, node, clause.around.unit) : undefined;
    if (term?.kind !== 'compare' || !isRowIndependent(term.right)) {
      others.push(item);
      return;
    }
    const key = `${term.left.type} ${term.right.type}`;
    if (!groups.has(key)) groups.set(key, { example: item, rows: [] });
    groups.get(key)?.rows.push([term.right]);
  });
  return { groups: [...groups.values()], others };
}

/** Undefined if the list is to be an expression, as most are. */
export function bindLongMembership(
  node: syntax.InList,
  operand: Operand,
  bindItem: ItemBinder,
  clause: Clause,
): Expression | undefined {
  const { unit, outer, rowVariables } = clause.around;
  // Rows would be hashed again for each outer row or document, and two equal lists would no longer be one expression.
  const suitsRows = clause.name === 'WHERE' && !outer && !rowVariables;
  const { length } = node.items;
  const weight = node.items.some(({ kind }) => COMPUTED_KINDS.includes(kind)) ? 2 : 1;
  const fixed =
    (suitsRows || weight * length > LISTED_VALUES_MAX) && unit.isLongList(length, weight) && fixedClause(clause);
  if (!fixed) return undefined;
  const { groups, others } = inSteps(node, `beside ${operand.type}`, () =>
    sortItems(node, operand, bindItem, clause, fixed),
  );
  const tests = groups.map(({ example, rows }) => {
    const term = bindComparison('=', operand, bindItem(example, fixed), node, unit);
    const { left, right } = term as Expression & { kind: 'compare' };
    const [valueSlot, slot] = [unit.newSlot('(listed value)'), unit.newSlot('(IN list)')];
    clause.subqueries.push({
      slot,
      subquery: { kind: 'values', slots: [valueSlot], rows },
      test: { kind: 'any', operator: '=', operand: left, value: column(valueSlot, right.type) },
      correlation: [],
    });
    return column(slot, 'bool');
  });
  const otherValues = others.map((item) => bindItem(item, clause));
  return anyOf(others.length === 0 ? tests : [...tests, bindMembership(operand, otherValues, node, unit)]);
}

function* typeRows(node: syntax.Values, clause: Clause): Steps<TypedRows | undefined> {
  // A column's type depends only on which kinds of value it has, and on the order in which they first come.
  const examples = node.rows[0].map(() => new Map<string, Operand>());
  let areFixed = true;
  yield* visitSteps(node.rows, (row) => {
    areFixed &&= row.every((value) => isFixed(value, clause));
    if (!areFixed) return;
    for (const [position, value] of row.entries()) {
      const operand = bindOperand(value, clause);
      examples[position].set(`${operand.type} ${operand.kind === 'flexible' ? operand.isText : ''}`, operand);
    }
  });
  if (!areFixed) return undefined;
  const types = examples.map((operands) => commonType('VALUES', [...operands.values()], node));
  const rows: Expression[][] = [];
  yield* visitSteps(node.rows, (row) => {
    rows.push(row.map((value, position) => coerceFor('VALUES', bindOperand(value, clause), types[position], node)));
  });
  return { types, rows };
}

/** Undefined unless there are very many rows, and all their values are fixed. */
export function bindLongValues(node: syntax.Values, clause: Clause): TypedRows | undefined {
  const isLong = clause.around.unit.isLongList(node.rows.length, node.rows[0].length);
  const fixed = isLong && fixedClause(clause);
  return fixed ? inSteps(node, 'rows', () => typeRows(node, fixed)) : undefined;
}
