/** One source of a FROM clause: a bundle, a view, a common table or a subquery. */

import { isDeterministic } from '@syndrdb/execution';
import { countWork, DOCUMENT_ID_FIELD, type Expression, type Field, type Slot, type ViewRecord } from '@syndrdb/model';
import { type DerivedSource, type NamedSource, parseQuery, type Query } from '@syndrdb/syndrql';
import { column, constant } from '../expressions.ts';
import { invalidAt, withoutPlace } from '../located-error.ts';
import { WORK } from '../planning-limit.ts';
import { withBarriers } from './barrier.ts';
import type { CommonTable, Surroundings } from './context.ts';
import { computed, expressionsIn, type FieldSlots, type Logical } from './logical.ts';
import { type NamedBundle, underCurrentNames } from './names.ts';
import { bindQuery } from './query.ts';
import { type Relation, renamed } from './relation.ts';
import type { ScopeColumn, ScopeSource } from './scope.ts';

const VIEW_QUERIES = new WeakMap<ViewRecord, Query>();

export interface BoundSource {
  readonly input: Logical;
  readonly source: ScopeSource;
}

export interface DocumentSource extends BoundSource {
  /** For the server's own reads, which do not count as the text using the field. */
  slotOf(field: Field): Slot;
}

export function documentSource(
  input: Logical & { readonly fields: FieldSlots },
  { bundle, fields }: NamedBundle,
  alias: string,
  { unit, names }: Surroundings,
): DocumentSource {
  countWork(WORK.column * fields.size);
  const slots = new Map<Field, Slot>();
  const slotOf = (field: Field): Slot => {
    let slot = slots.get(field);
    if (slot === undefined) {
      slot = unit.newSlot(`${alias}.${field.name}`);
      slots.set(field, slot);
      input.fields.set(slot, field);
      if (input.kind === 'bundle') unit.origins.set(slot, { node: input, field });
    }
    return slot;
  };
  const read = (field: Field): Expression => {
    names.markUsed(bundle, field);
    return column(slotOf(field), field.type);
  };
  const columns: ScopeColumn[] = [];
  const id = (): Expression => read(DOCUMENT_ID_FIELD);
  const source: ScopeSource = { alias, bundle, columns, identity: () => [id()], presence: id };
  for (const [name, field] of fields) columns.push({ name, field, source, read: () => read(field) });
  return { input, source, slotOf };
}

export function bundleSource(
  named: NamedBundle,
  alias: string,
  around: Surroundings,
  forUpdate = false,
): DocumentSource {
  around.unit.bundles.add(named.bundle);
  return documentSource({ kind: 'bundle', bundle: named.bundle, fields: new Map(), forUpdate }, named, alias, around);
}

export function relationSource({ input, outputs }: Relation, alias: string, { unit }: Surroundings): BoundSource {
  countWork(WORK.column * outputs.length);
  const marker = unit.newSlot(alias);
  const values = outputs.map(({ slot, type }) => column(slot, type));
  const columns: ScopeColumn[] = [];
  const source: ScopeSource = { alias, columns, identity: () => values, presence: () => column(marker, 'bool') };
  for (const [position, { name }] of outputs.entries()) columns.push({ name, source, read: () => values[position] });
  return { input: computed(input, [{ slot: marker, expression: constant(true, 'bool') }]), source };
}

/** The view's defining query, whether or not it is materialized. */
export function bindViewQuery(view: ViewRecord, { unit, names }: Surroundings): Relation {
  try {
    const query = VIEW_QUERIES.get(view) ?? parseQuery(view.query.text);
    VIEW_QUERIES.set(view, query);
    const [hoistedCount, viewQueryCount] = [unit.hoisted.length, unit.viewQueries.length];
    const { input, outputs } = bindQuery(query, { unit, names: names.inside(view) });
    // The views that this one reads are part of it.
    unit.viewQueries.length = viewQueryCount;
    unit.viewQueries.push(input, ...unit.hoisted.slice(hoistedCount).map((hoisted) => hoisted.input));
    return renamed(
      { input: withBarriers(input), outputs },
      view.columnNames.map((text) => ({ text, offset: 0 })),
    );
  } catch (error) {
    throw withoutPlace(error);
  }
}

function viewSource(view: ViewRecord, alias: string, around: Surroundings): BoundSource {
  const bundle = view.materialized && around.names.schema.bundlesById.get(view.materialized.bundleId);
  if (!bundle) return relationSource(bindViewQuery(view, around), alias, around);
  const fields = new Map(bundle.fields.map((field) => [field.name, field]));
  return bundleSource({ ...underCurrentNames(bundle), fields }, alias, around);
}

function bindCommonTable(common: CommonTable, at: NamedSource): Relation {
  const relation = renamed(bindQuery(common.table.query, common.around), common.table.columns);
  if (++common.useCount === 2 && !expressionsIn(relation.input).every(isDeterministic))
    throw invalidAt(at, `common table '${at.name.text}' depends on chance, and so can be read only once`);
  return relation;
}

export function bindSource(node: NamedSource | DerivedSource, around: Surroundings, forUpdate: boolean): BoundSource {
  around.unit.countRelation();
  if (node.kind === 'derived') {
    return relationSource(renamed(bindQuery(node.query, around), node.columns), node.alias?.text ?? '', around);
  }
  if (node.columns) {
    const { offset } = node;
    const from = [{ ...node, columns: undefined }];
    const body = {
      kind: 'selectBlock',
      offset,
      distinct: false,
      items: [{ kind: 'star', offset }],
      from,
      relationships: [],
      groupBy: [],
    } as const;
    const relation = bindQuery(
      { kind: 'query', offset, commonTables: [], body, orderBy: [], forUpdate },
      around,
      'copied',
    );
    return relationSource(renamed(relation, node.columns), node.alias?.text ?? '', around);
  }
  const alias = (node.alias ?? node.name).text;
  const common = around.commonTables?.get(node.name.text);
  if (common) return relationSource(bindCommonTable(common, node), alias, around);
  const suppliedName = node.name.text.toUpperCase();
  const supplied = around.suppliedBundles?.get(suppliedName);
  if (supplied && (suppliedName === 'NEW' || suppliedName === 'OLD')) {
    return documentSource({ kind: 'supplied', name: suppliedName, fields: new Map() }, supplied, alias, around);
  }
  const found = around.names.relation(node.name, around.commonTables?.keys());
  return found.kind === 'view' ? viewSource(found, alias, around) : bundleSource(found, alias, around, forUpdate);
}
