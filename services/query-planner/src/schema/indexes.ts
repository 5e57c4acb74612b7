/** CREATE INDEX and DROP INDEX. Only the definition is committed: each storage node derives the entries from its own documents. */
import { isDeterministic } from '@syndrdb/execution';
import { type BundleRecord, type Expression, type Index, isComputed, type StoredText } from '@syndrdb/model';
import type * as syntax from '@syndrdb/syndrql';
import { printStatement } from '@syndrdb/syndrql';
import { clauseOver } from '../binder/context.ts';
import { bindOperand } from '../binder/expression.ts';
import { Names, underCurrentNames } from '../binder/names.ts';
import { coerceFor, settle } from '../binder/operand.ts';
import { Scope } from '../binder/scope.ts';
import { bundleSource } from '../binder/source.ts';
import { Unit } from '../binder/unit.ts';
import { column, rewrite } from '../expressions.ts';
import { describeStored } from '../inspection/describe-expression.ts';
import { alreadyExists, invalidAt, notFound } from '../located-error.ts';
import { messageResult, type Result } from '../results/result.ts';
import { checkNameLength, type SchemaEditor } from './schema-editor.ts';

const INDEX_COLUMNS_MAX = 32;

/** The result reads field ids. */
function bindStored(node: syntax.Expression, isCondition: boolean, bundle: BundleRecord, names: Names): Expression {
  const around = { unit: new Unit(), names };
  const { source } = bundleSource(underCurrentNames(bundle), bundle.name, around);
  const clause = clauseOver('an index', around, new Scope([source]));
  const operand = bindOperand(node, clause);
  const expression = isCondition ? coerceFor('WHERE', operand, 'bool', node) : settle(operand);
  if (clause.subqueries.length > 0 || around.unit.parameters.length > 0 || !isDeterministic(expression)) {
    throw invalidAt(node, 'an index can depend only on the document: not on subqueries, the time or chance');
  }
  return rewrite(expression, (part) => {
    const field = part.kind === 'column' ? around.unit.origins.get(part.slot)?.field : undefined;
    return field && column(field.id, field.type);
  });
}

function definitionOf(statement: syntax.CreateIndex, index: Index, names: Names): StoredText | undefined {
  if (!isComputed(index)) return undefined;
  names.relation(statement.bundle);
  return { text: printStatement(statement), bindings: names.bindings() };
}

export async function createIndex(statement: syntax.CreateIndex, editor: SchemaEditor): Promise<Result> {
  const { name, method, unique, keys, where } = statement;
  const bundle = editor.bundle(statement.bundle);
  checkNameLength('index', name);
  if (bundle.indexes.some((index) => index.name === name.text)) {
    if (statement.ifNotExists)
      return messageResult(`Index '${name.text}' already exists`, { index_name: name.text, bundle_name: bundle.name });
    throw alreadyExists('index', name, ` on bundle '${bundle.name}'`);
  }
  if (keys.length > INDEX_COLUMNS_MAX) throw invalidAt(name, `an index can have at most ${INDEX_COLUMNS_MAX} fields`);
  const names = new Names(editor.schema);
  const index: Index = {
    id: editor.newObjectId(),
    name: name.text,
    method,
    unique,
    columns: keys.map(({ expression, descending }) => ({
      expression: bindStored(expression, false, bundle, names),
      descending,
    })),
    where: where && bindStored(where, true, bundle, names),
    includedFieldIds: statement.include.map((included) => names.field(underCurrentNames(bundle), included).id),
  };
  const definition = definitionOf(statement, index, names);
  await editor.save({ ...bundle, indexes: [...bundle.indexes, { ...index, definition }] });
  const type = method.toUpperCase();
  const fields = index.columns.map(({ expression }) => describeStored(expression, bundle)).join(', ');
  return messageResult(
    `${type} index '${name.text}' created successfully on bundle '${bundle.name}' field '${fields}'`,
    {
      index_name: name.text,
      index_type: type,
      bundle_name: bundle.name,
      field_name: fields,
    },
  );
}

export async function dropIndex(
  { name, ifExists, bundle: bundleName }: syntax.DropIndex,
  editor: SchemaEditor,
): Promise<Result> {
  const bundles = bundleName ? [editor.bundle(bundleName)] : [...editor.schema.bundlesByName.values()];
  const all = bundles.flatMap((bundle) => bundle.indexes.map((index) => ({ bundle, index })));
  const [found, other] = all.filter(({ index }) => index.name === name.text);
  if (!found && ifExists) return messageResult(`Index '${name.text}' does not exist`);
  if (!found)
    throw notFound(
      'index',
      name,
      all.map(({ index }) => index.name),
      bundleName && ` on bundle '${bundleName.text}'`,
    );
  const { bundle, index } = found;
  if (other)
    throw invalidAt(
      name,
      `bundles '${bundle.name}' and '${other.bundle.name}' both have an index '${name.text}': add ON BUNDLE`,
    );
  if (index.origin) {
    const owner = index.origin === 'uniqueField' ? 'a unique field' : 'a relationship';
    throw invalidAt(name, `cannot drop index '${name.text}': it belongs to ${owner}, and goes when that does`);
  }
  await editor.save({ ...bundle, indexes: bundle.indexes.filter((kept) => kept !== index) });
  return messageResult(`Index '${name.text}' dropped successfully`, {
    index_name: name.text,
    bundle_name: bundle.name,
  });
}
