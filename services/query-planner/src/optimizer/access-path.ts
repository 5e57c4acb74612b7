/** Chooses how to read one bundle: whole, by DocumentID, or through one of its indexes. */

import {
  allFieldsOf,
  countWork,
  DOCUMENT_ID_FIELD,
  type Expression,
  type Field,
  type Index,
  type IndexColumn,
  type Slot,
} from '@syndrdb/model';
import type { Column, SortKey } from '@syndrdb/protocol';
import type { BundleNode, OrderKey } from '../binder/logical.ts';
import { allOf, column, conjunctsOf, isSame, rewrite, withSlotsOf } from '../expressions.ts';
import { WORK } from '../planning-limit.ts';
import { adviceImplies, adviceIn, withoutAdvice } from './advice.ts';
import { bundleFraction, distinctCount, guessFraction, statisticsOf } from './estimates.ts';
import { implies } from './implication.ts';
import { type Narrowing, narrow, normalized } from './key-bounds.ts';
import { COST, type Demand, type Planned, type Planning, planned, sortCost } from './planning.ts';

/** An order in which the bundle's documents are stored. Without an index it is that of DocumentID. */
interface Ordering {
  readonly index?: Index;
  readonly columns: readonly IndexColumn[];
}

interface Direction {
  readonly reverse: boolean;
  readonly tiesDescend: boolean;
}

/** A sample cannot tell a share below this from none at all. */
const MEASURABLE_SHARE_MIN = 1 / 500;

const FORWARD: Direction = { reverse: false, tiesDescend: false };

interface Path extends Ordering {
  readonly narrowing: Narrowing;
  /** Undefined when the demanded order is not met. */
  readonly direction?: Direction;
  readonly prefersPages: boolean;
  readonly rowsRead: number;
  readonly cost: number;
  /** With the sort that it makes necessary. */
  readonly totalCost: number;
}

/** Whether the path reads a single key of a whole index, whose documents then come as they do from the bundle. */
function couldComeFromPages({ index, columns }: Ordering, { isFixed }: Narrowing, direction = FORWARD): boolean {
  const isOneKey = index !== undefined && !index.where && columns.every((_, position) => isFixed[position]);
  return isOneKey && !direction.reverse && !direction.tiesDescend;
}

class BundleAccess {
  readonly #node: BundleNode;
  readonly #demand: Demand;
  readonly #planning: Planning;
  readonly #predicates: readonly Expression[];
  /** Never evaluated here, not even on the sample. */
  readonly #advice: ReadonlySet<Expression>;
  /** The predicates and the advice. */
  readonly #conditions: readonly Expression[];
  /** The query's fields, and those that only an index names. */
  readonly #fields: Map<Slot, Field>;
  readonly #id: Expression;
  readonly #documentCount: number;
  readonly #resultRows: number;

  constructor(node: BundleNode, demand: Demand, planning: Planning) {
    this.#node = node;
    this.#demand = demand;
    this.#planning = planning;
    this.#predicates = withoutAdvice(demand.predicates).map(normalized);
    this.#advice = new Set(adviceIn(demand.predicates).map(normalized));
    this.#conditions = [...this.#predicates, ...this.#advice];
    this.#fields = new Map(node.fields);
    countWork(WORK.column * (node.fields.size + demand.predicates.length));
    this.#id = this.#columnOf(DOCUMENT_ID_FIELD);
    this.#documentCount = Math.max(statisticsOf(node, planning).documentCount, 1);
    this.#resultRows = this.#rowsPassing(this.#conditions);
  }

  best(): Planned {
    const { bundle } = this.#node;
    const byId: Ordering = { columns: [{ expression: this.#id, descending: false }] };
    const indexes = bundle.indexes.filter(
      (index) => this.#planning.knowledge.canUseIndex(bundle, index) && this.#covers(index),
    );
    const byIndex = indexes.map((index) => ({
      index,
      columns: index.columns.map(({ expression, descending }) => ({
        expression: this.#inQuerySlots(expression),
        descending,
      })),
    }));
    const paths = [byId, ...byIndex].map((ordering) => this.#cost(ordering));
    // An equality always uses its index, however small the bundle, so that it conflicts only on that key.
    const required = paths.filter(({ narrowing }) =>
      this.#demand.lookup ? narrowing.bounds.equal.includes('lookup') : this.#isEquality(narrowing),
    );
    const candidates = required.length > 0 ? required : paths;
    return this.#build(candidates.reduce((best, path) => (path.totalCost < best.totalCost ? path : best)));
  }

  #isEquality({ bounds, isFixed }: Narrowing): boolean {
    return isFixed[0] === true && bounds.equal[0] !== 'null';
  }

  #columnOf(field: Field): Expression {
    for (const [slot, known] of this.#fields) if (known.id === field.id) return column(slot, field.type);
    const slot = this.#planning.newSlot(field.name);
    this.#fields.set(slot, field);
    return column(slot, field.type);
  }

  #inQuerySlots(stored: Expression): Expression {
    return rewrite(stored, (node) => {
      const field =
        node.kind === 'column' ? allFieldsOf(this.#node.bundle).find(({ id }) => id === node.slot) : undefined;
      return field && this.#columnOf(field);
    });
  }

  /** A partial index serves only a query whose predicates imply its own. */
  #covers({ where }: Index): boolean {
    return conjunctsOf(where && this.#inQuerySlots(where)).every((wanted) =>
      this.#conditions.some((known) => (this.#advice.has(known) ? adviceImplies : implies)(known, normalized(wanted))),
    );
  }

  #rowsPassing(conditions: readonly Expression[]): number {
    const advice = conditions.filter((condition) => this.#advice.has(condition));
    const predicates = conditions.filter((condition) => !this.#advice.has(condition));
    const fraction = bundleFraction(predicates, this.#node, this.#planning) * guessFraction(advice, this.#planning);
    return Math.max(1, this.#documentCount * fraction);
  }

  #lookupFraction({ bounds }: Narrowing): number {
    const { lookup } = this.#demand;
    if (!lookup || !bounds.equal.includes('lookup')) return 1;
    return Math.min(1, lookup.count / (distinctCount(lookup.key, this.#planning) ?? this.#documentCount));
  }

  #cost(ordering: Ordering): Path {
    const { order, rowsWanted, lookup } = this.#demand;
    countWork(
      WORK.accessPath * (1 + ordering.columns.length) + WORK.column * this.#predicates.length * ordering.columns.length,
    );
    const narrowing = narrow(ordering.columns, this.#conditions, lookup?.key);
    const direction = this.#direction(ordering, narrowing, order ?? []);
    const isLookup = narrowing.bounds.equal.includes('lookup');
    const rowsInRange =
      (narrowing.predicates.length === this.#conditions.length
        ? this.#resultRows
        : this.#rowsPassing(narrowing.predicates)) * this.#lookupFraction(narrowing);
    // A scan that waits for rows which may not exist would read its whole range.
    const stopsEarly = direction && rowsWanted !== undefined && this.#resultRows >= MEASURABLE_SHARE_MIN * rowsInRange;
    const readFraction = stopsEarly ? Math.min(1, rowsWanted / this.#resultRows) : 1;
    const rowsRead = rowsInRange * readFraction;
    const isWholeBundle = !ordering.index && narrowing.predicates.length === 0 && !isLookup;
    const probeCount = narrowing.probeCount * (isLookup && lookup ? lookup.count : 1);
    // An index that neither narrows nor orders is a slow way to read everything.
    const isPointless =
      ordering.index &&
      !ordering.index.where &&
      narrowing.predicates.length === 0 &&
      !isLookup &&
      !(order && direction);
    const ownCost = isWholeBundle
      ? COST.scanStart + rowsRead * COST.scanRow
      : probeCount * COST.indexProbe + rowsRead * COST.indexRow + (isPointless ? Number.POSITIVE_INFINITY : 0);
    const pagesCost = COST.scanStart + this.#documentCount * COST.scanRow;
    const canTestKey = !narrowing.predicates.some((predicate) => this.#advice.has(predicate));
    const prefersPages =
      !stopsEarly && pagesCost < ownCost && canTestKey && couldComeFromPages(ordering, narrowing, direction);
    const cost = prefersPages ? pagesCost : ownCost;
    const totalCost = cost + (direction ? 0 : sortCost(this.#resultRows, rowsWanted));
    return { ...ordering, narrowing, direction, prefersPages, rowsRead, cost, totalCost };
  }

  #isRequired(expression: Expression): boolean {
    return expression.kind === 'column' && this.#fields.get(expression.slot)?.required === true;
  }

  #direction(
    { index, columns }: Ordering,
    { isFixed, bounds }: Narrowing,
    order: readonly OrderKey[],
  ): Path['direction'] {
    const fixed = columns.filter((_, position) => isFixed[position]);
    const varying = columns.filter((_, position) => !isFixed[position]);
    const wanted = order.filter((key) => !fixed.some(({ expression }) => isSame(expression, key.expression)));
    const hasNoNulls =
      !bounds.equal.includes('null') && varying.every(({ expression }) => this.#isRequired(expression));
    const hasNoTies = !index || (index.unique && hasNoNulls);
    const isReverse = varying.length > 0 && wanted.length > 0 && wanted[0].descending !== varying[0].descending;
    const isMet = wanted.every((key, position) => {
      if (position >= varying.length) return hasNoTies || position > varying.length || isSame(key.expression, this.#id);
      const { expression, descending } = varying[position];
      const nullsAgree = key.nullsFirst === key.descending || this.#isRequired(expression);
      return isSame(key.expression, expression) && key.descending === (descending !== isReverse) && nullsAgree;
    });
    const tiesDescend = !hasNoTies && wanted[varying.length]?.descending === true;
    return isMet ? { reverse: isReverse, tiesDescend } : undefined;
  }

  /** The order in which the path yields documents, and the columns that hold it. */
  #orderOf(
    { index, columns, narrowing }: Path,
    { reverse, tiesDescend }: Direction,
  ): { order: SortKey[]; columns: Column[] } {
    const varying = index ? columns.filter((_, position) => !narrowing.isFixed[position]) : [];
    const keys = [
      ...varying.map(({ expression, descending }) => ({ expression, descending: descending !== reverse })),
      { expression: this.#id, descending: index ? tiesDescend : reverse },
    ].map((key) => ({
      ...key,
      slot: key.expression.kind === 'column' ? key.expression.slot : this.#planning.newSlot('(index key)'),
    }));
    return {
      order: keys.map(({ slot, expression, descending }) => ({
        slot,
        type: expression.type,
        descending,
        nullsFirst: descending,
      })),
      columns: keys.map(({ slot, expression }) => ({ slot, expression })),
    };
  }

  #build(path: Path): Planned {
    const { bundle, forUpdate } = this.#node;
    const { slots, rowsWanted } = this.#demand;
    const { narrowing, direction = FORWARD } = path;
    const { order, columns: orderColumns } = this.#orderOf(path, direction);
    const outputs = new Map(orderColumns.map((one) => [one.slot, one]));
    for (const [slot, field] of this.#fields)
      if (slots.has(slot)) outputs.set(slot, { slot, expression: column(slot, field.type) });
    const read = withSlotsOf([], [...this.#predicates, ...[...outputs.values()].map(({ expression }) => expression)]);

    const applied = new Set([...this.#predicates, ...narrowing.predicates]);
    const passingRows = applied.size === this.#conditions.length ? this.#resultRows : this.#rowsPassing([...applied]);
    const rows = Math.max(1, passingRows * this.#lookupFraction(narrowing));
    let fragment = planned(
      {
        kind: 'scan',
        databaseId: bundle.databaseId,
        bundleId: bundle.id,
        indexId: path.index?.id,
        ...direction,
        prefersPages: path.prefersPages || undefined,
        columns: [...this.#fields].filter(([slot]) => read.has(slot)).map(([slot, field]) => ({ slot, field })),
        expectedRows:
          path.direction && rowsWanted !== undefined ? Math.ceil(Math.max(path.rowsRead, rowsWanted, 1)) : undefined,
      },
      path.rowsRead,
      path.cost,
    );
    // The key is tested first, so that the documents of other keys cannot make another predicate fail.
    const first = path.prefersPages ? narrowing.predicates : [];
    for (const predicates of [first, this.#predicates.filter((predicate) => !first.includes(predicate))]) {
      if (predicates.length === 0) continue;
      const cost = fragment.cost + path.rowsRead * COST.evaluateRow;
      fragment = planned({ kind: 'filter', input: fragment.plan, predicate: allOf(predicates) }, rows, cost);
    }
    if (read.size !== outputs.size || [...outputs.keys()].some((slot) => !read.has(slot))) {
      fragment = planned(
        { kind: 'project', input: fragment.plan, columns: [...outputs.values()] },
        rows,
        fragment.cost,
      );
    }
    const meetsLookup = narrowing.bounds.equal.includes('lookup');
    const bounds = narrowing.predicates.length > 0 || meetsLookup ? narrowing.bounds : undefined;
    const gather = planned({ kind: 'gather', fragment: fragment.plan, bounds, order, forUpdate }, rows, fragment.cost);
    return { ...gather, meetsOrder: path.direction !== undefined, meetsLookup };
  }
}

export function planBundle(node: BundleNode, demand: Demand, planning: Planning): Planned {
  return new BundleAccess(node, demand, planning).best();
}
