/** Views. A materialized view keeps its rows in a bundle without a name, which a refresh replaces by a new one. */
import { FIRST_USER_FIELD_ID, type Field, rowsOfBatch, type ViewRecord } from '@syndrdb/model';
import { type CreateView, type DropView, type Name, printQuery, type RefreshView } from '@syndrdb/syndrql';
import { withoutValues } from '../access/withheld-values.ts';
import { bindQuery } from '../binder/query.ts';
import { distinctNames, renamed } from '../binder/relation.ts';
import { bindViewQuery } from '../binder/source.ts';
import { Unit } from '../binder/unit.ts';
import { invalidAt, notFound } from '../located-error.ts';
import { Program } from '../program.ts';
import { messageResult, type Result } from '../results/result.ts';
import { checkedNames } from '../statement-context.ts';
import { readerFor } from '../statements/data.ts';
import { BundleWriter, storable } from '../writing/bundle-writer.ts';
import { refuseIfUsed } from './dependents.ts';
import type { SchemaEditor } from './schema-editor.ts';

export function viewNamed({ schema: { viewsByName } }: Pick<SchemaEditor, 'schema'>, name: Name): ViewRecord {
  const view = viewsByName.get(name.text);
  if (!view) throw notFound('view', name, viewsByName.keys());
  return view;
}

function dropRows(editor: SchemaEditor, { materialized }: ViewRecord): void {
  if (materialized) editor.remove(editor.latest({ id: materialized.bundleId }));
}

/** Returns the number of rows. */
async function materialize(editor: SchemaEditor, view: ViewRecord): Promise<number> {
  const context = { ...editor.context, args: [] };
  const unit = new Unit();
  const { input, outputs } = bindViewQuery(view, { unit, names: checkedNames(context, unit) });
  unit.needs.noteIn(context.transaction.usedRights, context.rights);
  const fields = outputs.map(
    ({ name, type }, position): Field => ({
      id: FIRST_USER_FIELD_ID + position,
      name,
      type: type === 'interval' ? 'string' : type,
      required: false,
      unique: false,
      absentValue: null,
    }),
  );
  const bundle = { ...editor.newBundle(view.name, fields, FIRST_USER_FIELD_ID + fields.length), viewId: view.id };
  editor.put(bundle);

  const slots = outputs.map(({ slot }) => slot);
  const reader = readerFor(context);
  const run = await new Program(unit, { queries: [{ input, slots }] }).start(context, reader);
  const writer = new BundleWriter(context, editor.latest(bundle));
  const serverFields = new Array(FIRST_USER_FIELD_ID).fill(null);
  try {
    for await (const batch of reader.run(run.plans.main[0], run.parameters)) {
      const rows = rowsOfBatch(slots, batch).map((row) =>
        row.map((value, position) => storable(fields[position], value, outputs[position].type)),
      );
      await writer.write(rows.map((row) => writer.insertion([...serverFields, ...row])));
    }
  } catch (error) {
    throw run.withholdsValues ? withoutValues(error) : error;
  }
  await writer.finish();
  dropRows(editor, view);
  editor.put({ ...view, materialized: { bundleId: bundle.id, refreshedAtMs: context.transaction.nowMs } });
  return writer.count;
}

export async function createView(
  { name, ifNotExists, materialized, columns, query }: CreateView,
  editor: SchemaEditor,
): Promise<Result> {
  const details = { view_name: name.text };
  if (ifNotExists && editor.schema.viewsByName.has(name.text))
    return messageResult(`View '${name.text}' already exists`, details);
  editor.checkNewName('view', name);
  const names = checkedNames(editor.context, new Unit());
  const { outputs } = renamed(bindQuery(query, { unit: new Unit(), names }), columns);
  const view: ViewRecord = {
    kind: 'view',
    databaseId: editor.schema.database.id,
    id: editor.newObjectId(),
    name: name.text,
    createdBy: editor.context.user,
    createdAtMs: editor.context.transaction.nowMs,
    columnNames: distinctNames(outputs.map((output) => output.name)),
    query: { text: printQuery(query), bindings: names.bindings() },
  };
  if (materialized) {
    const rowCount = await materialize(editor, view);
    return messageResult(`Materialized view '${name.text}' created successfully`, { ...details, row_count: rowCount });
  }
  // What is stored is the printed text, so that is what has to bind.
  bindViewQuery(view, { unit: new Unit(), names });
  editor.put(view);
  return messageResult(`View '${name.text}' created successfully`, details);
}

export async function refreshView({ name }: RefreshView, editor: SchemaEditor): Promise<Result> {
  const view = viewNamed(editor, name);
  if (!view.materialized) throw invalidAt(name, `view '${name.text}' is not materialized, so it is always up to date`);
  const rowCount = await materialize(editor, view);
  return messageResult(`Materialized view '${name.text}' refreshed successfully`, {
    view_name: name.text,
    row_count: rowCount,
  });
}

export function dropView({ name, ifExists, materialized }: DropView, editor: SchemaEditor): Result {
  if (ifExists && !editor.schema.viewsByName.has(name.text)) return messageResult(`View '${name.text}' does not exist`);
  const view = viewNamed(editor, name);
  if (materialized !== (view.materialized !== undefined)) {
    throw invalidAt(
      name,
      `view '${name.text}' is ${materialized ? 'not materialized: use DROP VIEW' : 'materialized: use DROP MATERIALIZED VIEW'}`,
    );
  }
  refuseIfUsed(editor.schema, name, `drop view '${name.text}'`, view.id);
  dropRows(editor, view);
  editor.remove(view);
  return messageResult(`View '${name.text}' dropped successfully`);
}
