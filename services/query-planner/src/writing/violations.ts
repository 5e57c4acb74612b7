/** The errors for broken constraints, worded the same whether a write or a schema change finds them. */
import {
  allFieldsOf,
  type BundleRecord,
  type Field,
  type IndexColumn,
  type RelationshipRecord,
  type Value,
} from '@syndrdb/model';
import { DatabaseError } from '@syndrdb/protocol';
import { showValue } from '../binder/arguments.ts';
import { describeStored } from '../inspection/describe-expression.ts';

export function requiredViolation(bundle: BundleRecord, field: Field): DatabaseError {
  return new DatabaseError(
    'ERR_REQUIRED_FIELD',
    `required field '${field.name}' of bundle '${bundle.name}' cannot be missing or NULL`,
  );
}

export function uniqueViolation(
  bundle: BundleRecord,
  columns: readonly IndexColumn[],
  values: readonly Value[],
): DatabaseError {
  const names = columns.map(({ expression }) => `'${describeStored(expression, bundle)}'`).join(', ');
  const shown = columns.map(({ expression }, position) => showValue(values[position], expression.type)).join(', ');
  const subject =
    columns.length === 1 ? `field ${names} with value ${shown}` : `fields (${names}) with value (${shown})`;
  return new DatabaseError(
    'ERR_UNIQUE_VIOLATION',
    `unique constraint violation: ${subject} already exists in bundle '${bundle.name}'`,
  );
}

/** One end of a relationship. */
export interface KeyEnd {
  readonly bundle: BundleRecord;
  readonly field: Field;
}

export function keyEnd(
  bundles: ReadonlyMap<number, BundleRecord>,
  { bundleId, fieldId }: RelationshipRecord['parent'],
): KeyEnd {
  const bundle = bundles.get(bundleId);
  const field = bundle && allFieldsOf(bundle).find(({ id }) => id === fieldId);
  if (!bundle || !field)
    throw new Error(`a relationship names field ${fieldId} of bundle ${bundleId}, which the catalog lacks`);
  return { bundle, field };
}

function foreignKeyViolation(relationship: RelationshipRecord, problem: string): DatabaseError {
  return new DatabaseError(
    'ERR_FOREIGN_KEY_VIOLATION',
    `foreign key violation: ${problem} (relationship '${relationship.name}')`,
  );
}

export function missingParent(
  relationship: RelationshipRecord,
  parent: KeyEnd,
  child: KeyEnd,
  value: Value,
): DatabaseError {
  const holder = `field '${child.field.name}' of bundle '${child.bundle.name}' has value ${showValue(value, child.field.type)}`;
  return foreignKeyViolation(
    relationship,
    `${holder}, but no document in bundle '${parent.bundle.name}' has that '${parent.field.name}'`,
  );
}

export function stillReferenced(
  relationship: RelationshipRecord,
  parent: KeyEnd,
  child: KeyEnd,
  value: Value,
): DatabaseError {
  const subject = `'${parent.field.name}' ${showValue(value, parent.field.type)} of bundle '${parent.bundle.name}'`;
  return foreignKeyViolation(
    relationship,
    `${subject} is still referenced by field '${child.field.name}' of bundle '${child.bundle.name}'`,
  );
}
