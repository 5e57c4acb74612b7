/** The questions that a schema change asks of existing documents. What they read counts as a conflict at every isolation level. */
import {
  allFieldsOf,
  type BundleRecord,
  type Expression,
  type Field,
  type Index,
  rowsOfBatch,
  type Schema,
  type Value,
} from '@syndrdb/model';
import type { AggregateCall } from '@syndrdb/protocol';
import type { Surroundings } from '../binder/context.ts';
import { filtered, type Logical } from '../binder/logical.ts';
import { Names, underCurrentNames } from '../binder/names.ts';
import { bundleSource } from '../binder/source.ts';
import { Unit } from '../binder/unit.ts';
import { allOf, column, compare, constant, isNull, not, substitute } from '../expressions.ts';
import { Program } from '../program.ts';
import { Reader } from '../reading/reader.ts';
import type { StatementContext } from '../statement-context.ts';
import type { KeyEnd } from '../writing/violations.ts';

interface Documents {
  readonly input: Logical;
  read(field: Field): Expression;
}

class DocumentQuery {
  readonly #context: StatementContext;
  readonly #around: Surroundings;

  constructor(context: StatementContext, { databaseId }: BundleRecord) {
    this.#context = { ...context, args: [] };
    this.#around = {
      unit: new Unit(),
      names: new Names(context.transaction.catalog.schemas.get(databaseId) as Schema),
    };
  }

  documents(bundle: BundleRecord): Documents {
    const { input, slotOf } = bundleSource(underCurrentNames(bundle), bundle.name, this.#around);
    return { input, read: (field) => column(slotOf(field), field.type) };
  }

  newSlot(): number {
    return this.#around.unit.newSlot('');
  }

  /** Of rows, or with an argument, of its values. */
  count(...args: Expression[]): AggregateCall {
    return { slot: this.newSlot(), name: 'count', args, type: 'int', distinct: false, order: [] };
  }

  async firstRow(rows: Logical, slots: readonly number[], notesReads = true): Promise<Value[] | undefined> {
    const { services, transaction, cancellation } = this.#context;
    const input: Logical = { kind: 'limit', input: rows, limit: constant(1, 'int') };
    const { plans, parameters } = await new Program(this.#around.unit, { queries: [{ input, slots }] }).plan(
      this.#context,
    );
    const reader = new Reader(services, transaction, cancellation, { notesReads });
    for await (const batch of reader.run(plans.main[0], parameters)) return rowsOfBatch(slots, batch)[0];
    return undefined;
  }
}

/** With `field`, only those in which it is not NULL. */
export async function countDocuments(context: StatementContext, bundle: BundleRecord, field?: Field): Promise<number> {
  const query = new DocumentQuery(context, bundle);
  const documents = query.documents(bundle);
  const call = field ? query.count(documents.read(field)) : query.count();
  const input: Logical = { kind: 'aggregate', input: documents.input, keys: [], calls: [call] };
  return Number((await query.firstRow(input, [call.slot], false))?.[0]);
}

/** With `nullField`, whether it has one in which that field is NULL. */
export async function hasDocument(
  context: StatementContext,
  bundle: BundleRecord,
  nullField?: Field,
): Promise<boolean> {
  const query = new DocumentQuery(context, bundle);
  const { input, read } = query.documents(bundle);
  return (await query.firstRow(filtered(input, nullField && isNull(read(nullField))), [])) !== undefined;
}

/**
 * Computes the index's key of every document, which fails here if it would fail on a storage node. For a unique index,
 * returns a key that two documents share.
 */
export async function tryIndex(
  context: StatementContext,
  bundle: BundleRecord,
  index: Index,
): Promise<Value[] | undefined> {
  const query = new DocumentQuery(context, bundle);
  const { input, read } = query.documents(bundle);
  const fields = new Map(allFieldsOf(bundle).map((field) => [field.id, read(field)]));
  const values = index.columns.map(({ expression }) => substitute(expression, fields));
  const covered = filtered(input, index.where && substitute(index.where, fields));
  if (!index.unique) {
    const calls = values.map((value) => query.count(value));
    await query.firstRow(
      { kind: 'aggregate', input: covered, keys: [], calls },
      calls.map(({ slot }) => slot),
    );
    return undefined;
  }
  const keys = values.map((expression) => ({ slot: query.newSlot(), expression }));
  // NULLs never clash; counting only whole keys, not filtering first, still computes every part of every key.
  const count = { ...query.count(), filter: allOf(values.map((value) => not(isNull(value)))) };
  const groups: Logical = { kind: 'aggregate', input: covered, keys, calls: [count] };
  return query.firstRow(
    filtered(groups, compare('>', column(count.slot, 'int'), constant(1, 'int'))),
    keys.map(({ slot }) => slot),
  );
}

/** A value of the child's key that no parent has. */
export async function findOrphan(context: StatementContext, parent: KeyEnd, child: KeyEnd): Promise<Value | undefined> {
  const query = new DocumentQuery(context, child.bundle);
  const [parents, children] = [query.documents(parent.bundle), query.documents(child.bundle)];
  const key = children.read(child.field) as Expression & { kind: 'column' };
  const left = filtered(children.input, not(isNull(key)));
  const condition = compare('=', key, parents.read(parent.field));
  return (await query.firstRow({ kind: 'join', type: 'anti', left, right: parents.input, condition }, [key.slot]))?.[0];
}
