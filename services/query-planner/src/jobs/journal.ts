/**
 * Watches a script run, and learns what it removes and how to undo it. Only what was there before the script counts:
 * whatever the script made goes away whole when it is undone, so what happens to that in between does not matter.
 */
import { type BundleRecord, DOCUMENT_ID_FIELD_ID, type Field, type Schema } from '@syndrdb/model';
import type { Removal, ScriptReport } from '@syndrdb/protocol';
import { countDocuments } from '../schema/document-queries.ts';
import { type Observer, type StatementContext, schemaOf } from '../statement-context.ts';
import type { Change } from '../writing/bundle-writer.ts';
import { inQuotes, missingFrom, ownIndexes, undoSchemaChange } from './schema-undo.ts';

/** Their ids are kept in the catalog, which every process holds in memory. */
const ADDED_DOCUMENTS_MAX = 20_000;

function describeLoss({ kind, name, documentCount }: Removal): string {
  const documents = `${documentCount} document(s)`;
  if (kind === 'bundle') return `it drops bundle '${name}' and its ${documents}`;
  if (kind === 'field') return `it removes field '${name}' and its values in ${documents}`;
  return kind === 'documents' ? `it deletes ${documents} from '${name}'` : `it overwrites '${name}' in ${documents}`;
}

export class Journal implements Observer {
  readonly #context: StatementContext;
  readonly #start: Schema;
  readonly #removals = new Map<string, Removal>();
  readonly #addedIds = new Set<string>();
  /** By the statement that is running, for each bundle in the order in which it was first added to. */
  #addedLately = new Map<BundleRecord, string[]>();
  /** Last command first. */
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
    if (!before) {
      this.#addedIds.add(bundle.id + id);
      const ids = this.#addedLately.get(bundle) ?? [];
      this.#addedLately.set(bundle, ids);
      ids.push(id);
    } else if (this.#addedIds.has(bundle.id + id)) return;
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
    this.#addedLately = new Map();
    try {
      await run();
    } catch (error) {
      transaction.rollBackTo(savepoint);
      throw error;
    }
    const after = schemaOf(this.#context);
    for (const [bundle, ids] of this.#addedLately) this.#undoAdding(bundle, ids, after);
    if (before === after) return;
    const { commands, obstacles } = undoSchemaChange(before, after);
    this.#undo.push(...commands.toReversed());
    this.#obstacles.push(...obstacles);

    const outcome = transaction.savepoint();
    transaction.rollBackTo(savepoint);
    await this.#countRemoved(before, after);
    transaction.rollBackTo(outcome);
  }

  async report(): Promise<Pick<ScriptReport, 'removals' | 'undo' | 'obstacles' | 'unindexedCount'>> {
    const removals = [...this.#removals.values()];
    const obstacles = [
      ...removals.filter(({ documentCount }) => documentCount > 0).map(describeLoss),
      ...this.#obstacles,
    ];
    if (this.#addedIds.size > ADDED_DOCUMENTS_MAX)
      obstacles.push(`it adds more than ${ADDED_DOCUMENTS_MAX} documents to existing bundles`);
    let unindexedCount = 0;
    for (const bundle of schemaOf(this.#context).bundlesByName.values()) {
      const added = missingFrom(this.#start.bundlesById.get(bundle.id)?.indexes ?? [], bundle.indexes, 'id');
      if (added.length > 0) unindexedCount += added.length * (await countDocuments(this.#context, bundle));
    }
    return { removals, obstacles, unindexedCount, undo: obstacles.length > 0 ? [] : this.#undo.toReversed() };
  }

  #wasThere(bundle: BundleRecord, field?: Field): boolean {
    const original = this.#start.bundlesById.get(bundle.id);
    return original !== undefined && (!field || original.fields.some(({ id }) => id === field.id));
  }

  #noteRemoval(kind: Removal['kind'], name: string, count: number): void {
    const key = `${kind} ${name}`;
    this.#removals.set(key, { kind, name, documentCount: (this.#removals.get(key)?.documentCount ?? 0) + count });
  }

  /** The script's own relationships go first: their children are about to go too, and must not hold these back. */
  #undoAdding(bundle: BundleRecord, ids: readonly string[], { relationships }: Schema): void {
    if (this.#addedIds.size > ADDED_DOCUMENTS_MAX) return;
    this.#undo.push(`DELETE FROM ${inQuotes(bundle)} WHERE DocumentID IN (${ids.map((id) => `'${id}'`).join(', ')})`);
    for (const relationship of missingFrom(this.#start.relationships, relationships, 'id'))
      if (relationship.parent.bundleId === bundle.id)
        this.#undo.push(`DROP RELATIONSHIP IF EXISTS ${inQuotes(relationship)}`);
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
