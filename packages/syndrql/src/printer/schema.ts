/** Schema statements as text, each in one of its spellings. */
import { unreachable } from '@syndrdb/model';
import type { Name } from '../syntax/expression.ts';
import type {
  BundleChange,
  CreateIndex,
  CreateTrigger,
  FieldDefinition,
  RelationshipDefinition,
  SchemaStatement,
  TriggerStatement,
} from '../syntax/schema.ts';
import { printExpression, printField, printValue } from './expression.ts';
import { printClause, printQuery } from './query.ts';
import { commaList, phrase, printName, printNames } from './text.ts';
import { printDataStatement } from './write.ts';

export function printSchemaStatement(node: SchemaStatement): string {
  switch (node.kind) {
    case 'createDatabase':
      return printCreation('DATABASE', node);
    case 'dropDatabase':
      return phrase(printRemoval('DATABASE', node), node.force && 'WITH FORCE');
    case 'createBundle':
      return `${printCreation('BUNDLE', node)} WITH FIELDS (${commaList(node.fields, (field) => `{${printParts(field)}}`)})`;
    case 'dropBundle':
      return phrase(printRemoval('BUNDLE', node), node.force && 'WITH FORCE');
    case 'updateBundle':
      return `UPDATE BUNDLE ${printName(node.bundle)} ${commaList(node.changes, printChange)}`;
    case 'createRelationship':
      return phrase('CREATE RELATIONSHIP', node.ifNotExists && 'IF NOT EXISTS', printRelationship(node.relationship));
    case 'dropRelationship':
      return phrase(printRemoval('RELATIONSHIP', node), printOnBundle(node.bundle));
    case 'createIndex':
      return printCreateIndex(node);
    case 'dropIndex':
      return phrase(printRemoval('INDEX', node), printOnBundle(node.bundle));
    case 'createView':
      return phrase(
        printCreation(node.materialized ? 'MATERIALIZED VIEW' : 'VIEW', node),
        node.columns && printNames(node.columns),
        `AS ${printQuery(node.query)}`,
      );
    case 'dropView':
      return printRemoval(node.materialized ? 'MATERIALIZED VIEW' : 'VIEW', node);
    case 'refreshView':
      return `REFRESH MATERIALIZED VIEW ${printName(node.name)}`;
    case 'createTrigger':
      return printCreateTrigger(node);
    case 'dropTrigger':
      return phrase(printRemoval('TRIGGER', node), printOnBundle(node.bundle));
    case 'switchTrigger':
      return phrase(node.enabled ? 'ENABLE' : 'DISABLE', 'TRIGGER', printName(node.name), printOnBundle(node.bundle));
    default:
      return unreachable(node);
  }
}

export function printOnBundle(bundle: Name | undefined): string {
  return bundle === undefined ? '' : `ON BUNDLE ${printName(bundle)}`;
}

function printCreation(subject: string, node: { readonly name: Name; readonly ifNotExists: boolean }): string {
  return phrase('CREATE', subject, node.ifNotExists && 'IF NOT EXISTS', printName(node.name));
}

function printRemoval(subject: string, node: { readonly name: Name; readonly ifExists: boolean }): string {
  return phrase('DROP', subject, node.ifExists && 'IF EXISTS', printName(node.name));
}

function printParts({ name, type, required, unique, defaultValue }: FieldDefinition): string {
  const parts = `${printName(name)}, ${[type, required, unique].join(', ').toUpperCase()}`;
  return defaultValue === undefined ? parts : `${parts}, ${printValue(defaultValue)}`;
}

function printChange(change: BundleChange): string {
  switch (change.kind) {
    case 'rename':
      return `RENAME TO ${printName(change.name)}`;
    case 'addField':
      return `ADD FIELD {${printParts(change.field)}}`;
    case 'modifyField':
      return `SET ({MODIFY ${printName(change.name)} = ${printParts(change.field)}})`;
    case 'removeField':
      return `REMOVE FIELD ${printName(change.name)}`;
    case 'addRelationship':
      return `ADD RELATIONSHIP ${printRelationship(change.relationship)}`;
    case 'dropRelationship':
      return `DROP RELATIONSHIP ${printName(change.name)}`;
    default:
      return unreachable(change);
  }
}

function printRelationship(node: RelationshipDefinition): string {
  const ends = [node.sourceBundle, node.sourceField, node.destinationBundle, node.destinationField].map(printName);
  if (node.name === undefined) return `("${node.type}", ${ends.join(', ')})`;
  const [source, sourceField, destination, destinationField] = ends;
  return phrase(
    printName(node.name),
    `FROM BUNDLE ${source} FIELD ${sourceField}`,
    `TO BUNDLE ${destination} FIELD ${destinationField}`,
    `TYPE "${node.type}"`,
  );
}

function printCreateIndex(node: CreateIndex): string {
  return phrase(
    printCreation(phrase(node.unique && 'UNIQUE', node.method.toUpperCase(), 'INDEX'), node),
    printOnBundle(node.bundle),
    `(${commaList(node.keys, (key) => phrase(printField('open', key.expression), key.descending && 'DESC'))})`,
    node.include.length > 0 && `INCLUDE ${printNames(node.include)}`,
    printClause('WHERE', node.where),
  );
}

function printCreateTrigger(node: CreateTrigger): string {
  return phrase(
    printCreation('TRIGGER', node),
    printOnBundle(node.bundle),
    `${node.timing} ${node.events.join(', ')} FOR EACH ${node.level}`.toUpperCase(),
    node.when && `WHEN (${printExpression(node.when)})`,
    node.priority !== undefined && `PRIORITY ${node.priority}`,
    `EXECUTE (${node.body.map(printTriggerStatement).join('; ')})`,
  );
}

function printTriggerStatement(node: TriggerStatement): string {
  if (node.kind === 'setNew') return `SET NEW ${printName(node.field)} = ${printValue(node.value)}`;
  return node.kind === 'raise' ? `RAISE ${printValue(node.message)}` : printDataStatement(node);
}
