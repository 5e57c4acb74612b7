/**
 * A cursor is the sort keys of a document, the last of which is its id. What lies beyond one is cut into stretches that
 * are each a plain range, so an index can start right at the place, and a late page costs what the first does.
 */
import { convertExactly, type DocumentValues, formatValue, type Value } from '@syndrdb/model';
import type { Expression } from '@syndrdb/syndrql';
import { badInput } from './arguments.ts';
import { compared, isNull, joined, type Placeholders, type SortField } from './syntax.ts';

export interface Stretch {
  readonly where?: Expression;
  /** The keys that vary within it. */
  readonly order: readonly SortField[];
}

function signatureOf(order: readonly SortField[]): string {
  return order.map(({ field, descending }) => (descending ? -field.id : field.id)).join();
}

export function encodeCursor(order: readonly SortField[], document: DocumentValues): string {
  const keys = order.map(({ field: { id, type } }) => (document[id] === null ? null : formatValue(document[id], type)));
  return Buffer.from(JSON.stringify([signatureOf(order), ...keys])).toString('base64');
}

function readCursor(cursor: string): unknown[] {
  try {
    return [...JSON.parse(Buffer.from(cursor, 'base64').toString())];
  } catch {
    return [];
  }
}

export function decodeCursor(order: readonly SortField[], cursor: string): Value[] {
  const [signature, ...texts] = readCursor(cursor);
  const keys = order.map(({ field }, position) => {
    const text = texts[position];
    return typeof text === 'string' ? convertExactly(text, 'string', field.type) : text === null ? null : undefined;
  });
  if (signature === signatureOf(order) && !keys.includes(undefined)) return keys as Value[];
  throw badInput('invalid cursor: it must be one that this field gave, with the same orderBy');
}

export function reversed(order: readonly SortField[]): SortField[] {
  return order.map(({ field, descending }) => ({ field, descending: !descending }));
}

/** NULL sorts after every value, and so first when descending. */
function beyond(
  { field, descending }: SortField,
  key: Value,
  values: Placeholders,
  isInclusive: boolean,
): Expression[] {
  if (key === null) return descending ? [isNull(field, true)] : [];
  const past = compared(field, `${descending ? '<' : '>'}${isInclusive ? '=' : ''}`, values.stored(key, field));
  return descending || field.required ? [past] : [past, isNull(field)];
}

/** Not `=`, which would force the index; in a long run of ties it is quicker to go on by id. */
function tied({ field }: SortField, key: Value, values: Placeholders): Expression[] {
  if (key === null) return [isNull(field)];
  const value = values.stored(key, field);
  return [compared(field, '>=', value), compared(field, '<=', value)];
}

/** In order, and together exactly the documents after the cursor; with `isInclusive`, its own too. */
export function stretchesAfter(
  order: readonly SortField[],
  keys: readonly Value[],
  values: Placeholders,
  isInclusive = false,
): Stretch[] {
  const ties = order.map((one, position) => tied(one, keys[position], values));
  return order
    .map((one, position) =>
      beyond(one, keys[position], values, isInclusive && position === order.length - 1).map((condition) => ({
        where: joined('and', [...ties.slice(0, position).flat(), condition]),
        order: order.slice(position),
      })),
    )
    .reverse()
    .flat();
}
