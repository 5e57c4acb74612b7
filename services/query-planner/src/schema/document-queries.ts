/** The questions that a schema change asks of existing documents. What they read counts as a conflict at every isolation level. */
import {
  allFieldsOf,
  type BundleRecord,
  type DocumentValues,
  type Expression,
  type Field,
  fieldsReadBy,
  type Index,
  rowsOfBatch,
  type Schema,
  startResumable,
  Unfinished,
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
import { DocumentLayout } from '../writing/document-layout.ts';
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
 * Fails if the index's key cannot be computed for some document. No optimizer comes between: each goes through the very
 * function that a storage node will call.
 */
export async function tryIndex(context: StatementContext, bundle: BundleRecord, index: Index): Promise<void> {
  const { services, transaction, cancellation } = context;
  const layout = DocumentLayout.of(bundle);
  const fields = fieldsReadBy(bundle, index);
  const scan = { ...layout.scan(), columns: fields.map((field) => ({ slot: field.id, field })) };
  const reader = new Reader(services, transaction, cancellation, { notesReads: true });
  for await (const { columns, rows } of reader.scanStored(scan, undefined)) {
    for (const row of rows) {
      const values: DocumentValues = [];
      for (const { id } of fields) values[id] = columns[id].get(row);
      const key = startResumable(() => layout.keyIn(index, values));
      if (key instanceof Unfinished) await reader.pacer.finish(key.steps);
      if (reader.pacer.isDue()) await reader.pacer.pause();
    }
  }
}

/** A key of the index that two documents share. */
export async function findDuplicate(
  context: StatementContext,
  bundle: BundleRecord,
  index: Index,
): Promise<Value[] | undefined> {
  const query = new DocumentQuery(context, bundle);
  const { input, read } = query.documents(bundle);
  const fields = new Map(allFieldsOf(bundle).map((field) => [field.id, read(field)]));
  const values = index.columns.map(({ expression }) => substitute(expression, fields));
  const covered = filtered(input, index.where && asWritten(substitute(index.where, fields)));
  const keys = values.map((expression) => ({ slot: query.newSlot(), expression }));
  // NULLs never clash.
  const count = { ...query.count(), filter: allOf(values.map((value) => not(isNull(value)))) };
  const groups: Logical = { kind: 'aggregate', input: covered, keys, calls: [count] };
  return query.firstRow(
    filtered(groups, compare('>', column(count.slot, 'int'), constant(1, 'int'))),
    keys.map(({ slot }) => slot),
  );
}

/** Inside a CASE the optimizer cannot reorder a condition's parts, one of which may guard another from failing. */
function asWritten(condition: Expression): Expression {
  const branches = [{ when: condition, result: constant(true, 'bool') }];
  return { kind: 'case', type: 'bool', branches, otherwise: constant(false, 'bool') };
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
