/** Binds INSERT, UPDATE and DELETE. Each reads its rows with an ordinary query; writing them is not part of any plan. */

import {
  allFieldsOf,
  type BundleRecord,
  countWork,
  type Expression,
  FIRST_USER_FIELD_ID,
  type Field,
  inSteps,
  noteAllocation,
  type Steps,
  type Value,
  visitSteps,
} from '@syndrdb/model';
import type * as syntax from '@syndrdb/syndrql';
import { childExpressions, parseExpression } from '@syndrdb/syndrql';
import { column, constant } from '../expressions.ts';
import { invalidAt, withoutPlace } from '../located-error.ts';
import { WORK, withinPlanningLimit } from '../planning-limit.ts';
import type { Query } from '../program.ts';
import { type Clause, clauseOver, rowVariableSource, type Surroundings } from './context.ts';
import { bindOperand } from './expression.ts';
import { fromSource } from './from.ts';
import { attached } from './logical.ts';
import { type NamedBundle, Names } from './names.ts';
import { coerceFor, literalValueAs, type Operand } from './operand.ts';
import { bindQuery } from './query.ts';
import { Computation, operandOf } from './relation.ts';
import { flatRow, type ShapedRelation } from './result-shape.ts';
import { Scope } from './scope.ts';
import { bindWhere, finishSelection } from './select.ts';
import { bindItems } from './select-list.ts';
import { bundleSource, documentSource } from './source.ts';
import { bindStandalone } from './subquery.ts';

/** The expression keeps its own type; each value is converted as it is stored. */
export interface Assigned {
  readonly field: Field;
  readonly expression: Expression;
}

export interface NewDocument {
  /** The literals, by field id, with holes for the rest. */
  readonly values: readonly Value[];
  readonly computed: readonly Assigned[];
}

interface Write {
  readonly bundle: BundleRecord;
  /** The query that gives the rows, if there is one, and then that of RETURNING, if there is one. */
  readonly queries: readonly Query[];
  /** Reads the written documents, supplied as NEW. */
  readonly returning?: ShapedRelation;
}

export interface BoundInsert extends Write {
  readonly kind: 'insert';
  /** Without documents, `assigned` reads the rows of the query. */
  readonly documents?: readonly NewDocument[];
  readonly assigned: readonly Assigned[];
  readonly defaults: readonly Assigned[];
}

/** The query's slots begin with the whole document, in the order of `allFieldsOf`. */
export interface BoundChange extends Write {
  readonly kind: 'update' | 'delete';
  readonly assigned: readonly Assigned[];
}

/** DO UPDATE. It reads the existing document and EXCLUDED as parameters. */
export interface BoundConflictUpdate {
  readonly queries: readonly [];
  readonly assigned: readonly Assigned[];
  readonly condition?: Expression;
}

const NODES_PER_STEP = 4096;
const BYTES_PER_VALUE = 48;
const NOTHING_COMPUTED: readonly Assigned[] = [];

export function cannotStore(field: Field): (described: string) => string {
  return (described) => `cannot store ${described} in ${field.type.toUpperCase()} field '${field.name}'`;
}

export function assign(field: Field, operand: Operand): Assigned {
  return { field, expression: operand.kind === 'flexible' ? operand.as(field.type, cannotStore(field)) : operand };
}

export function bindDefault(field: Field, node: syntax.Expression, { unit, names }: Surroundings): Assigned {
  const clause = clauseOver('a default', { unit, names: new Names(names.schema) });
  const operand = bindOperand(node, clause);
  if (clause.subqueries.length > 0) throw invalidAt(node, 'a default cannot hold a subquery');
  return assign(field, operand);
}

function storedDefault(field: Field, around: Surroundings): Assigned {
  if (field.default === undefined) return { field, expression: constant(null, field.type) };
  try {
    return bindDefault(field, parseExpression(field.default), around);
  } catch (error) {
    throw withoutPlace(error);
  }
}

function givenTwice(name: syntax.Name): Error {
  return invalidAt(name, `field '${name.text}' is given twice`);
}

function bindReturning(
  items: readonly syntax.SelectItem[],
  target: NamedBundle,
  alias: string,
  around: Surroundings,
): ShapedRelation {
  const from = fromSource(
    documentSource({ kind: 'supplied', name: 'NEW', fields: new Map() }, target, alias, around),
    around,
  );
  const clause = clauseOver('RETURNING', around, from.scope);
  const selection = {
    input: from.input,
    from,
    items: bindItems(items, clause),
    subqueries: clause.subqueries,
    isDistinct: false,
    order: [],
    window: {},
  };
  const relation = finishSelection(selection, around.unit);
  return { ...relation, shape: { kind: 'rows', row: flatRow(relation.outputs) } };
}

function writeParts(
  node: syntax.Insert | syntax.Update | syntax.Delete,
  target: NamedBundle,
  source: Query | undefined,
  around: Surroundings,
): Write {
  const alias = ((node.kind !== 'insert' && node.alias) || node.bundle).text;
  if (node.returning) around.names.need('read', target.bundle);
  const returning = node.returning && bindReturning(node.returning, target, alias, around);
  const returningQuery = returning && { input: returning.input, slots: returning.outputs.map(({ slot }) => slot) };
  return { bundle: target.bundle, returning, queries: [source, returningQuery].filter((query) => query !== undefined) };
}

/** Literals skip the binder's general path, since a bulk load is millions of them. For a run, many are bound later, in steps. */
function bindDocuments<Written>(
  written: readonly Written[],
  assignmentsOf: (document: Written) => readonly syntax.Assignment[],
  target: NamedBundle,
  around: Surroundings,
): NewDocument[] {
  const targets = new Map<string, { field: Field; complain: (described: string) => string; lastAttempt: number }>();
  let attempt = 0;
  const bindDocument = (assignments: readonly syntax.Assignment[]): NewDocument => {
    attempt++;
    const values: Value[] = new Array(target.bundle.nextFieldId);
    let computed: Assigned[] | undefined;
    noteAllocation(BYTES_PER_VALUE * values.length);
    for (const { field: text, value, offset } of assignments) {
      let known = targets.get(text);
      if (!known) {
        const field = around.names.field(target, { text, offset });
        known = { field, complain: cannotStore(field), lastAttempt: -1 };
        targets.set(text, known);
      }
      if (known.lastAttempt === attempt) throw givenTwice({ text, offset });
      known.lastAttempt = attempt;
      const { field } = known;
      countWork(WORK.column);
      if (value.kind === 'literal') values[field.id] = literalValueAs(value, field.type, known.complain);
      else if (value.kind !== 'default') {
        const assigned = assign(field, bindStandalone('an inserted value', value, around));
        const { expression } = assigned;
        if (expression.kind === 'constant' && expression.type === field.type) values[field.id] = expression.value;
        else {
          computed ??= [];
          computed.push(assigned);
        }
      }
    }
    return { values, computed: computed ?? NOTHING_COMPUTED };
  };
  const documents: NewDocument[] = [];
  const add = (document: Written): void =>
    void documents.push(withinPlanningLimit(() => bindDocument(assignmentsOf(document))));
  const { run } = around.unit;
  if (run && written.length > 1) run.deferred.push(visitSteps(written, add));
  else written.forEach(add);
  return documents;
}

/** With no list, the bundle's own fields in order, as many as there are values. */
function insertedNames(
  { fields, query }: syntax.InsertSource & { kind: 'query' },
  count: number,
  target: NamedBundle,
): readonly syntax.Name[] {
  const own = [...target.fields].filter(([, field]) => field.id >= FIRST_USER_FIELD_ID);
  const names = fields ?? own.slice(0, count).map(([text]) => ({ text, offset: query.offset }));
  if (names.length !== count) throw invalidAt(query, `INSERT has ${count} values for ${names.length} fields`);
  countWork(WORK.column * count);
  const seen = new Set<string>();
  const repeated = names.find(({ text }) => seen.size === seen.add(text).size);
  if (repeated) throw givenTwice(repeated);
  return names;
}

function plainValues({ body, commonTables, orderBy, limit, skip }: syntax.Query): syntax.Values | undefined {
  return body.kind === 'values' && commonTables.length + orderBy.length === 0 && !limit && !skip ? body : undefined;
}

export function bindInsert(node: syntax.Insert, around: Surroundings): BoundInsert {
  const target = around.names.bundle(node.bundle);
  const { source } = node;
  if (node.onConflict?.update) around.names.need('read', target.bundle);
  const defaults = target.bundle.fields.map((field) => storedDefault(field, around));
  const ofDocuments = (documents: readonly NewDocument[]): BoundInsert => ({
    kind: 'insert',
    documents,
    assigned: [],
    defaults,
    ...writeParts(node, target, undefined, around),
  });
  if (source.kind === 'documents')
    return ofDocuments(bindDocuments(source.documents, (document) => document, target, around));
  const values = plainValues(source.query);
  if (values) {
    const names = insertedNames(source, values.rows[0].length, target);
    const assignmentsOf = (row: readonly syntax.Expression[]): syntax.Assignment[] =>
      row.map((value, position) => ({ field: names[position].text, value, offset: value.offset }));
    return ofDocuments(bindDocuments(values.rows, assignmentsOf, target, around));
  }
  const { input, outputs } = bindQuery(source.query, around, source.fields ? 'inserted' : 'copied');
  const assigned = insertedNames(source, outputs.length, target).map((name, position) =>
    assign(around.names.field(target, name), operandOf(outputs[position])),
  );
  return {
    kind: 'insert',
    assigned,
    defaults,
    ...writeParts(node, target, { input, slots: outputs.map(({ slot }) => slot) }, around),
  };
}

/** In `"name" = UPPER("name")` the quotes make a string, which is hardly ever what was meant. */
function refuseQuotedField(root: syntax.Expression, target: NamedBundle): void {
  let visitCount = 0;
  function* check(node: syntax.Expression): Steps<void> {
    const takesText = node.kind === 'call' || (node.kind === 'binary' && node.operator === '||');
    for (const child of childExpressions(node)) {
      if (++visitCount % NODES_PER_STEP === 0) yield;
      if (child.kind !== 'literal') yield* check(child);
      else if (takesText && child.type === 'string' && child.doubleQuoted && target.fields.has(child.value)) {
        const advice = `write \`${child.value}\` in backticks for the field, or '${child.value}' in single quotes for the string`;
        throw invalidAt(child, `"${child.value}" is ambiguous here: ${advice}`);
      }
    }
  }
  if (root.kind !== 'literal' && root.kind !== 'parameter') inSteps(root, 'quoted fields', () => check(root));
}

/** A field that UPDATE or a trigger may set. */
export function settableField(name: syntax.Name, target: NamedBundle, { names }: Surroundings): Field {
  const field = names.field(target, name);
  if (field.id < FIRST_USER_FIELD_ID)
    throw invalidAt(name, `field '${name.text}' is kept by the server and cannot be updated`);
  return field;
}

function bindAssignments(
  assignments: readonly syntax.Assignment[],
  target: NamedBundle,
  around: Surroundings,
  bind: (value: syntax.Expression) => Operand,
): Assigned[] {
  const seen = new Set<Field>();
  return assignments.map(({ field: text, value, offset }) => {
    const field = settableField({ text, offset }, target, around);
    if (seen.has(field)) throw givenTwice({ text, offset });
    seen.add(field);
    if (value.kind === 'default') return storedDefault(field, around);
    refuseQuotedField(value, target);
    return assign(field, bind(value));
  });
}

export function bindChange(node: syntax.Update | syntax.Delete, around: Surroundings): BoundChange {
  const target = around.names.bundle(node.bundle);
  if (!node.where && !node.confirmed) {
    const verb = node.kind.toUpperCase();
    throw invalidAt(
      node.bundle,
      `${verb} without WHERE changes every document in bundle '${target.bundle.name}': add CONFIRMED if you mean that`,
    );
  }
  if (node.where) around.names.need('read', target.bundle);
  const source = bundleSource(target, (node.alias ?? node.bundle).text, around);
  const { scope } = fromSource(source, around);
  const rows = bindWhere(source.input, node.where, clauseOver('WHERE', around, scope));
  const clause: Clause = clauseOver('an assigned value', around, scope);
  const computation = new Computation(around.unit);
  const assignments = node.kind === 'update' ? node.assignments : [];
  const assigned = bindAssignments(assignments, target, around, (value) => bindOperand(value, clause));
  const readsDocument = source.input.kind === 'bundle' && source.input.fields.size > 0;
  if (readsDocument) around.names.need('read', target.bundle);
  const newSlots = assigned.map(({ field, expression }) => computation.slotOf(expression, `new ${field.name}`));
  const query = {
    input: computation.applyTo(attached(rows, clause.subqueries)),
    slots: [...allFieldsOf(target.bundle).map(source.slotOf), ...newSlots],
  };
  return {
    kind: node.kind,
    assigned: assigned.map(({ field, expression }, position) => ({
      field,
      expression: column(newSlots[position], expression.type),
    })),
    ...writeParts(node, target, query, around),
  };
}

export function bindConflictUpdate(node: syntax.Insert, outside: Surroundings): BoundConflictUpdate {
  const target = outside.names.bundle(node.bundle);
  const excluded = rowVariableSource(outside, 'EXCLUDED', 'EXCLUDED', target);
  const around = { ...outside, rowVariables: new Map(outside.rowVariables).set('EXCLUDED', excluded) };
  const scope = new Scope([rowVariableSource(around, 'existing', node.bundle.text, target)]);
  const { assignments = [], where } = node.onConflict?.update ?? {};
  return {
    queries: [],
    assigned: bindAssignments(assignments, target, around, (value) =>
      bindStandalone('an assigned value', value, around, scope),
    ),
    condition: where && coerceFor('WHERE', bindStandalone('WHERE', where, around, scope), 'bool', where),
  };
}
