/** The statements that read or write documents, as text. An insert keeps its spelling, which decides its reply. */
import { unreachable } from '@syndrdb/model';
import { quoted } from '../lexer/quoting.ts';
import type { Assignment, DataStatement, Insert, OnConflict, Targeted } from '../syntax/write.ts';
import { printValue } from './expression.ts';
import { printAlias, printClause, printQuery, printSelectItem } from './query.ts';
import { commaList, listClause, phrase, printName, printNames } from './text.ts';

export function printDataStatement(node: DataStatement): string {
  switch (node.kind) {
    case 'select':
      return printQuery(node.query);
    case 'insert':
      return phrase(printInsertion(node), node.onConflict && printOnConflict(node.onConflict), printReturning(node));
    case 'update':
      return printTargeted('UPDATE', node, listClause('SET', node.assignments, printAssignment));
    case 'delete':
      return printTargeted('DELETE FROM', node);
    default:
      return unreachable(node);
  }
}

function printAssignment({ field, value }: Assignment): string {
  return `${quoted(field, '"')} = ${printValue(value)}`;
}

function printDocument(assignments: readonly Assignment[]): string {
  return `({${commaList(assignments, printAssignment)}})`;
}

function printInsertion({ form, bundle, source }: Insert): string {
  const name = printName(bundle);
  if (source.kind === 'query') {
    return phrase('INSERT INTO', name, source.fields && printNames(source.fields), printQuery(source.query));
  }
  const { documents } = source;
  if (form === 'add') return `ADD DOCUMENT TO BUNDLE ${name} WITH ${printDocument(documents[0])}`;
  if (form === 'bulk') return `BULK ADD DOCUMENTS TO BUNDLE ${name} WITH (${commaList(documents, printDocument)})`;
  if (documents[0].length === 0) return `INSERT INTO ${name} DEFAULT VALUES`;
  const fields = commaList(documents[0], ({ field }) => quoted(field, '"'));
  const rows = commaList(documents, (document) => `(${commaList(document, ({ value }) => printValue(value))})`);
  return `INSERT INTO ${name} (${fields}) VALUES ${rows}`;
}

function printOnConflict({ fields, update }: OnConflict): string {
  return phrase(
    'ON CONFLICT',
    fields.length > 0 && printNames(fields),
    update === undefined ? 'DO NOTHING' : listClause('DO UPDATE SET', update.assignments, printAssignment),
    printClause('WHERE', update?.where),
  );
}

function printReturning({ returning = [] }: Insert | Targeted): string {
  return listClause('RETURNING', returning, printSelectItem);
}

function printTargeted(verb: string, node: Targeted, assignments?: string): string {
  return phrase(
    verb,
    printName(node.bundle),
    printAlias(node.alias),
    assignments,
    node.confirmed && 'CONFIRMED',
    printClause('WHERE', node.where),
    printReturning(node),
  );
}
