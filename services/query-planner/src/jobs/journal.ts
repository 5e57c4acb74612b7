/**
 * Watches a script run, and learns what it removes and how to undo it. Only what was there before the script counts:
 * whatever the script made goes away whole when it is undone, so what happens to that in between does not matter.
 */
import { type BundleRecord, DOCUMENT_ID_FIELD_ID, type Field, type Schema } from '@syndrdb/model';
import type { Removal, ScriptReport } from '@syndrdb/protocol';
import { countDocuments } from '../schema/document-queries.ts';
import { type Observer, type StatementContext, schemaOf } from '../statement-context.ts';
import type { Change } from '../writing/bundle-writer.ts';
import { footprintOf } from './footprint.ts';
import { missingFrom, ownIndexes, undoSchemaChange } from './schema-undo.ts';
import { undoSeeding } from './seed-undo.ts';

/** Their ids are kept in the catalog, which every process holds in memory. */
const ADDED_DOCUMENTS_MAX = 20_000;

function describeLoss({ kind, name, documentCount }: Removal): string {
  const documents = `${documentCount} document(s)`;
  if (kind === 'bundle') return `it drops bundle '${name}' and its ${documents}`;
  if (kind === 'field') return `it removes field '${name}' and its values in ${documents}`;
  return kind === 'documents' ? `it deletes ${documents} from '${name}'` : `it overwrites '${name}' in ${documents}`;
}

function lostViewRows(before: Schema, after: Schema): string[] {
  return [...before.viewsByName.values()]
    .filter(({ materialized }) => materialized && !after.bundlesById.has(materialized.bundleId))
    .map(({ name }) => `A rollback will not bring back the rows that materialized view '${name}' has now`);
}

export class Journal implements Observer {
  readonly #context: StatementContext;
  readonly #start: Schema;
  readonly #removals = new Map<string, Removal>();
  /** By bundle id. */
  readonly #addedIds = new Map<number, Set<string>>();
  /** Of its schema changes, last command first. */
  readonly #undo: string[] = [];
  readonly #obstacles: string[] = [];

  constructor(context: StatementContext) {
    this.#context = context;
    this.#start = schemaOf(context);
  }

  noteChange(bundle: BundleRecord, { before, after }: Change): void {
    const original = this.#start.bundlesById.get(bundle.id);
    if (!original) return;
    const id = (before ?? after)?.[DOCUMENT_ID_FIELD_ID] as string;
    const added = this.#addedIds.get(bundle.id);
    if (!before) this.#addedIds.set(bundle.id, (added ?? new Set<string>()).add(id));
    else if (added?.has(id)) return;
    else if (!after) this.#noteRemoval('documents', bundle.name, 1);
    else {
      for (const field of original.fields)
        if (before[field.id] !== after[field.id]) this.#noteRemoval('values', `${bundle.name}.${field.name}`, 1);
    }
  }

  noteInexactConversion(bundle: BundleRecord, field: Field): void {
    if (this.#wasThere(bundle, field)) this.#noteRemoval('values', `${bundle.name}.${field.name}`, 1);
  }

  /** Runs one statement. If that fails, the transaction is as it was. */
  async record(run: () => Promise<unknown>): Promise<void> {
    const { transaction } = this.#context;
    const [before, savepoint] = [schemaOf(this.#context), transaction.savepoint()];
    try {
      await run();
    } catch (error) {
      transaction.rollBackTo(savepoint);
      throw error;
    }
    const after = schemaOf(this.#context);
    if (before === after) return;
    const { commands, obstacles } = undoSchemaChange(before, after);
    this.#undo.push(...commands.toReversed());
    this.#obstacles.push(...obstacles);

    const outcome = transaction.savepoint();
    transaction.rollBackTo(savepoint);
    await this.#countRemoved(before, after);
    transaction.rollBackTo(outcome);
  }

  async report(): Promise<Omit<ScriptReport, 'failures' | 'elapsedMs'>> {
    const [start, end] = [this.#start, schemaOf(this.#context)];
    const removals = [...this.#removals.values()];
    const obstacles = [
      ...removals.filter(({ documentCount }) => documentCount > 0).map(describeLoss),
      ...this.#obstacles,
    ];
    if ([...this.#addedIds.values()].reduce((total, { size }) => total + size, 0) > ADDED_DOCUMENTS_MAX)
      obstacles.push(`it adds more than ${ADDED_DOCUMENTS_MAX} documents to existing bundles`);
    let unindexedCount = 0;
    for (const bundle of end.bundlesByName.values()) {
      const added = missingFrom(start.bundlesById.get(bundle.id)?.indexes ?? [], bundle.indexes, 'id');
      if (added.length > 0) unindexedCount += added.length * (await countDocuments(this.#context, bundle));
    }
    const undo = obstacles.length > 0 ? [] : [...undoSeeding(this.#addedIds, start, end), ...this.#undo.toReversed()];
    const footprint = footprintOf(start, end, [...this.#addedIds.keys()]);
    return { removals, obstacles, unindexedCount, undo, footprint, caveats: lostViewRows(start, end) };
  }

  #wasThere(bundle: BundleRecord, field?: Field): boolean {
    const original = this.#start.bundlesById.get(bundle.id);
    return original !== undefined && (!field || original.fields.some(({ id }) => id === field.id));
  }

  #noteRemoval(kind: Removal['kind'], name: string, count: number): void {
    const key = `${kind} ${name}`;
    this.#removals.set(key, { kind, name, documentCount: (this.#removals.get(key)?.documentCount ?? 0) + count });
  }

  /** The transaction must be as it was before the statement. */
  async #countRemoved(before: Schema, after: Schema): Promise<void> {
    for (const { name } of missingFrom(after.relationships, before.relationships, 'id'))
      this.#noteRemoval('relationship', name, 0);
    for (const bundle of before.bundlesByName.values()) {
      const current = after.bundlesById.get(bundle.id);
      if (current === bundle || !this.#wasThere(bundle)) continue;
      if (!current) {
        this.#noteRemoval('bundle', bundle.name, await countDocuments(this.#context, bundle));
        continue;
      }
      for (const { name } of missingFrom(ownIndexes(current), ownIndexes(bundle), 'name'))
        this.#noteRemoval('index', `${bundle.name}.${name}`, 0);
      for (const field of missingFrom(current.fields, bundle.fields, 'id').filter((one) => this.#wasThere(bundle, one)))
        this.#noteRemoval('field', `${bundle.name}.${field.name}`, await countDocuments(this.#context, bundle, field));
    }
  }
}
