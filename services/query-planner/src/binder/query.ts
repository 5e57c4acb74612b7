/** A whole query: its common tables, and a body that is a SELECT, a VALUES list or a chain of set operations. */

import { countWork, isWorkLimited, type Slot, type ValueType } from '@syndrdb/model';
import type * as syntax from '@syndrdb/syndrql';
import { column } from '../expressions.ts';
import { alreadyExists, invalidAt } from '../located-error.ts';
import { WORK, withinPlanningLimit } from '../planning-limit.ts';
import { clauseOver, type Surroundings } from './context.ts';
import { bindOperand } from './expression.ts';
import { fromSource } from './from.ts';
import { attached, computed, type Logical, ONE_EMPTY_ROW } from './logical.ts';
import { bindLongValues } from './long-lists.ts';
import { coerceFor, commonType, isNullLiteral } from './operand.ts';
import { Computation, type Output, operandOf, type Relation } from './relation.ts';
import { bindOrder, bindSelection, bindWindow, finishSelection, type QueryUse, withoutDuplicates } from './select.ts';
import { bindItems } from './select-list.ts';
import { relationSource } from './source.ts';

export function withCommonTables({ commonTables }: syntax.Query, outermost: Surroundings): Surroundings {
  const declared = new Set<string>();
  let around = outermost;
  for (const table of commonTables) {
    around.unit.countRepeatedNodes(declared.size);
    countWork(WORK.column * (around.commonTables?.size ?? 0));
    if (declared.has(table.name.text)) throw alreadyExists('common table', table.name);
    declared.add(table.name.text);
    around = {
      ...around,
      commonTables: new Map(around.commonTables).set(table.name.text, { table, around, useCount: 0 }),
    };
  }
  return around;
}

export function bindQuery(query: syntax.Query, outside: Surroundings, use: QueryUse = 'nested'): Relation {
  if (!isWorkLimited()) return withinPlanningLimit(() => bindQuery(query, outside, use));
  countWork(WORK.bindQuery);
  const around = withCommonTables(query, outside);
  const { body } = query;
  if (body.kind === 'selectBlock') {
    return finishSelection(bindSelection(query, body, around, use), around.unit, use !== 'nested');
  }
  if (query.forUpdate) throw invalidAt(query, 'FOR UPDATE needs a plain SELECT');
  const relation = bindBody(body, around);
  if (query.orderBy.length === 0 && !query.limit && !query.skip) return relation;

  const from = fromSource(relationSource(relation, '', around), around);
  const clause = clauseOver('ORDER BY', around, from.scope);
  const items = bindItems([{ kind: 'star', offset: query.offset }], clause);
  const order = bindOrder(query, items, clause);
  const window = bindWindow(query, around);
  return finishSelection(
    { input: from.input, from, items, order, window, subqueries: clause.subqueries, isDistinct: false },
    around.unit,
  );
}

function bindBody(body: syntax.QueryBody, around: Surroundings): Relation {
  around.unit.countRelation();
  switch (body.kind) {
    case 'query':
      return bindQuery(body, around);
    case 'selectBlock':
      return bindQuery(
        { kind: 'query', commonTables: [], body, orderBy: [], forUpdate: false, offset: body.offset },
        around,
      );
    case 'values':
      return bindValues(body, around);
    case 'setOperation':
      return bindSetOperation(body, around);
  }
}

function columnsOf(outputs: readonly Output[]): { slot: Slot; type: ValueType }[] {
  return outputs.map(({ slot, type }) => ({ slot, type }));
}

function valuesOutput(type: ValueType, position: number, { unit }: Surroundings): Output {
  const name = `column${position + 1}`;
  return { name, slot: unit.newSlot(name), type };
}

function bindValues(node: syntax.Values, around: Surroundings): Relation {
  const long = bindLongValues(node, clauseOver('VALUES', around));
  if (!long) return bindValuesAtOnce(node, around);
  const outputs = long.types.map((type, position) => valuesOutput(type, position, around));
  return { input: { kind: 'values', slots: outputs.map(({ slot }) => slot), rows: long.rows }, outputs };
}

function bindValuesAtOnce(node: syntax.Values, around: Surroundings): Relation {
  const { unit } = around;
  countWork(WORK.bindNode * node.rows.length);
  const clauses = node.rows.map(() => clauseOver('VALUES', around));
  const operands = node.rows.map((row, position) => row.map((value) => bindOperand(value, clauses[position])));
  const outputs = operands[0].map((_, position) =>
    valuesOutput(
      commonType(
        'VALUES',
        operands.map((row) => row[position]),
        node,
      ),
      position,
      around,
    ),
  );
  const slots = outputs.map(({ slot }) => slot);
  const rows = operands.map((row) =>
    row.map((operand, position) => coerceFor('VALUES', operand, outputs[position].type, node)),
  );
  if (clauses.every(({ subqueries }) => subqueries.length === 0))
    return { input: { kind: 'values', slots, rows }, outputs };

  const inputs = rows.map((row, position) => {
    const columns = row.map((expression) => ({ slot: unit.newSlot('VALUES'), expression }));
    const input = computed(attached(ONE_EMPTY_ROW, clauses[position].subqueries), columns);
    return { input, slots: columns.map(({ slot }) => slot) };
  });
  return {
    input: { kind: 'setOperation', operator: 'union', all: true, inputs, columns: columnsOf(outputs) },
    outputs,
  };
}

function combine(step: syntax.SetStep, relations: readonly Relation[], { unit }: Surroundings): Relation {
  const label = step.operator.toUpperCase();
  const width = relations[0].outputs.length;
  const odd = relations.find(({ outputs }) => outputs.length !== width);
  if (odd)
    throw invalidAt(
      step,
      `each side of ${label} must have the same number of columns, not ${width} and ${odd.outputs.length}`,
    );

  const outputs = relations[0].outputs.map(({ name, flexible }, position): Output => {
    const operands = relations.map((relation) => operandOf(relation.outputs[position]));
    const type = commonType(label, operands, step);
    return { name, slot: unit.newSlot(name), type, flexible: operands.every(isNullLiteral) ? flexible : undefined };
  });
  const inputs = relations.map((relation) => {
    const computation = new Computation(unit);
    const slots = relation.outputs.map((output, position) =>
      computation.slotOf(coerceFor(label, operandOf(output), outputs[position].type, step), output.name),
    );
    return { input: computation.applyTo(relation.input), slots };
  });
  const { operator } = step;
  const input: Logical = {
    kind: 'setOperation',
    operator,
    all: step.all || operator === 'union',
    inputs,
    columns: columnsOf(outputs),
  };
  if (operator !== 'union' || step.all) return { input, outputs };
  return {
    input: withoutDuplicates(
      input,
      outputs.map(({ slot, type }) => column(slot, type)),
    ),
    outputs,
  };
}

function bindSetOperation({ first, steps }: syntax.SetOperation, around: Surroundings): Relation {
  let operands = [bindBody(first, around)];
  for (const [position, step] of steps.entries()) {
    operands.push(bindBody(step.operand, around));
    // A run of like unions is one node, so that thousands of them do not make a deep tree.
    const next = steps[position + 1];
    const runGoesOn = step.operator === 'union' && next?.operator === 'union' && next.all === step.all;
    if (!runGoesOn) operands = [combine(step, operands, around)];
  }
  return operands[0];
}
