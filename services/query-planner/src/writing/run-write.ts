/** Runs a bound INSERT, UPDATE or DELETE: turns its rows into changes, writes them, and makes its reply. */

import { BATCH_ROWS_MAX, type Batch, DOCUMENT_ID_FIELD_ID, type Steps, type Value } from '@syndrdb/model';
import type { Delete, Insert, Update } from '@syndrdb/syndrql';
import type { BoundChange, BoundInsert, NewDocument } from '../binder/write.ts';
import type { Run } from '../program.ts';
import type { Reader } from '../reading/reader.ts';
import { type Result, valueResult } from '../results/result.ts';
import { writeRows } from '../results/row-writer.ts';
import type { StatementContext } from '../statement-context.ts';
import { assignValues } from './assigned-values.ts';
import { BundleWriter, type Change } from './bundle-writer.ts';
import { Upsert } from './upsert.ts';

const REPORTED_IDS_MAX = 10_000;
const CHANGES_PER_STEP = 32;

function* insertionsOf(
  documents: readonly NewDocument[],
  { defaults }: BoundInsert,
  parameters: readonly Value[],
  writer: BundleWriter,
): Steps<Change[]> {
  const changes: Change[] = [];
  for (const { values, computed } of documents) {
    const given = computed.length === 0 ? values.slice() : yield* assignValues(values.slice(), computed, parameters);
    if (changes.push(writer.insertion(yield* assignValues(given, defaults, parameters))) % CHANGES_PER_STEP === 0)
      yield;
  }
  return changes;
}

function* changesIn(
  batch: Batch,
  bound: BoundInsert | BoundChange,
  parameters: readonly Value[],
  writer: BundleWriter,
): Steps<Change[]> {
  const changes: Change[] = [];
  for (const row of batch.rows) {
    const assigned = yield* assignValues([], bound.assigned, parameters, {
      get: (slot) => batch.columns[slot].get(row),
    });
    if (bound.kind === 'insert')
      changes.push(writer.insertion(yield* assignValues(assigned, bound.defaults, parameters)));
    else {
      const before = writer.layout.documentAt(batch, row, bound.queries[0].slots);
      changes.push(bound.kind === 'update' ? writer.update(before, assigned) : { before });
    }
    if (changes.length % CHANGES_PER_STEP === 0) yield;
  }
  return changes;
}

async function* changesOf(
  bound: BoundInsert | BoundChange,
  rows: () => AsyncIterable<Batch>,
  parameters: readonly Value[],
  writer: BundleWriter,
): AsyncIterable<Steps<Change[]>> {
  if (bound.kind === 'insert' && bound.documents) {
    for (let start = 0; start < bound.documents.length; start += BATCH_ROWS_MAX) {
      yield insertionsOf(bound.documents.slice(start, start + BATCH_ROWS_MAX), bound, parameters, writer);
    }
  } else for await (const batch of rows()) yield changesIn(batch, bound, parameters, writer);
}

/** A summary holds no bigint, and so can take the native serialiser. */
function plainResult(value: object): Result {
  return { kind: 'value', count: 1, json: JSON.stringify(value) };
}

function summary(statement: Insert | Update | Delete, bundle: string, count: number, ids: readonly Value[]): Result {
  const documents = `${count} documents`;
  if (statement.kind === 'update') {
    return plainResult({
      message: `Successfully updated ${documents} in bundle '${bundle}'`,
      updated_count: count,
      bundle_name: bundle,
    });
  }
  if (statement.kind === 'delete') {
    if (count === 0) return valueResult({ message: `No documents matched the WHERE clause in bundle '${bundle}'` }, 0);
    return plainResult({
      message: `Successfully deleted ${documents} from bundle '${bundle}'`,
      deleted_count: count,
      deleted_ids: ids,
    });
  }
  if (statement.form === 'add' && count === 1) {
    return plainResult({
      message: `Document added successfully to bundle '${bundle}'`,
      document_id: ids[0],
      DocumentID: ids[0],
      bundle_name: bundle,
    });
  }
  return plainResult({
    message: `Successfully added ${documents} to bundle '${bundle}'`,
    inserted_count: count,
    bundle_name: bundle,
  });
}

export async function runWrite(
  statement: Insert | Update | Delete,
  bound: BoundInsert | BoundChange,
  { plans, parameters }: Run,
  reader: Reader,
  context: StatementContext,
): Promise<Result> {
  const writer = new BundleWriter(context, bound.bundle);
  const sink =
    statement.kind === 'insert' && statement.onConflict ? await Upsert.of(statement, context, writer) : writer;
  const rows = (): AsyncIterable<Batch> => reader.run(plans.main[0], parameters, context.firing?.supplied);
  const ids: Value[] = [];
  const returned: string[] = [];
  for await (const steps of changesOf(bound, rows, parameters, writer)) {
    const changes = await reader.pacer.finish(steps);
    const documents = (await sink.write(changes)).map(({ before, after }) => after ?? before ?? []);
    for (const values of documents.slice(0, REPORTED_IDS_MAX - ids.length)) ids.push(values[DOCUMENT_ID_FIELD_ID]);
    if (!bound.returning) continue;
    const batches = reader.run(plans.main[plans.main.length - 1], parameters, { NEW: documents });
    for await (const chunk of writeRows(bound.returning, batches, parameters, reader)) returned.push(...chunk);
  }
  await writer.finish();
  return bound.returning ? { kind: 'rows', first: returned } : summary(statement, bound.bundle.name, writer.count, ids);
}
