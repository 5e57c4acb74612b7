/**
 * Where a document stands in an index. Slow expressions and long values go through `inSteps`, so a caller that is
 * `resumable` pauses in them. It must then give the same object as `document` each time that it is called.
 */
import {
  type Expression,
  encodeKeyValue,
  type Index,
  type IndexColumn,
  inSteps,
  type Key,
  keySpace,
  type Steps,
  type Value,
  withoutGuard,
} from '@syndrdb/model';
import { DatabaseError } from '@syndrdb/protocol';
import { isContainer, withSortedKeys } from '../functions/json-key.ts';
import { stringOfJson } from '../functions/json-strings.ts';
import { STRING_LENGTH_MAX } from '../limits.ts';
import type { Row } from './row.ts';
import { evaluateIfQuick, evaluateInSteps } from './stepwise.ts';

const NO_PARAMETERS: readonly Value[] = [];
const PIECE_LENGTH = 2 ** 14;
/** Any one string fits. */
const KEY_BYTES_MAX = 4 * STRING_LENGTH_MAX;
/** What ends the encoding of any value that is held as text. */
const END_BYTES = 2;

/** Every node must derive the same entries from the log, however full its heap is. */
function* unguarded<Outcome>(steps: Steps<Outcome>): Steps<Outcome> {
  for (;;) {
    const next = withoutGuard(() => steps.next());
    if (next.done) return next.value;
    yield;
  }
}

function computed(expression: Expression, row: Row, document: object, purpose: () => string): Value {
  if (expression.kind === 'column') return row.get(expression.slot);
  const quick = withoutGuard(() => evaluateIfQuick(expression, row, NO_PARAMETERS));
  if (quick !== undefined) return quick;
  return inSteps(document, purpose(), () => unguarded(evaluateInSteps(expression, row, NO_PARAMETERS)));
}

/** The same bytes as `encodeKeyValue`: those of an empty value, with the text's pieces before its end. */
function* encodeInSteps(value: string, { expression: { type }, descending }: IndexColumn): Steps<Key> {
  let [text, empty] = [value, encodeKeyValue(type === 'json' ? '""' : '', type, descending)];
  if (type === 'json' && isContainer(value)) {
    text = yield* withSortedKeys(value);
    empty = encodeKeyValue('[]', type, descending).slice(0, empty.length - END_BYTES) + empty.slice(-END_BYTES);
  } else if (type === 'json') text = yield* stringOfJson(value);
  let key = empty.slice(0, -END_BYTES);
  for (let start = 0, end = 0; start < text.length; start = end) {
    end = start + PIECE_LENGTH;
    if ((text.codePointAt(end - 1) ?? 0) > 0xffff) end++;
    key += encodeKeyValue(text.slice(start, end), type === 'blob' ? type : 'string', descending).slice(1, -END_BYTES);
    yield;
  }
  return key + empty.slice(-END_BYTES);
}

/** A value's part of an index key. */
export function encodeColumnValue(value: Value, column: IndexColumn): Key {
  const { expression, descending } = column;
  if (typeof value !== 'string' || value.length <= PIECE_LENGTH)
    return withoutGuard(() => encodeKeyValue(value, expression.type, descending));
  return inSteps(value, `key of ${expression.type} ${descending}`, () => unguarded(encodeInSteps(value, column)));
}

/** The value of one of the index's columns. `row` is by field id. */
export function indexedValueOf({ id, columns }: Index, position: number, row: Row, document: object): Value {
  return computed(columns[position].expression, row, document, () => `value ${position} in index ${id}`);
}

/** The key without the document's id, or undefined if a partial index leaves the document out. */
export function indexKeyOf(databaseId: number, index: Index, row: Row, document: object = row): Key | undefined {
  const { id, where, columns } = index;
  if (where && computed(where, row, document, () => `condition of index ${id}`) !== true) return undefined;
  let key = keySpace(databaseId, id);
  for (let position = 0; position < columns.length; position++) {
    key += encodeColumnValue(indexedValueOf(index, position, row, document), columns[position]);
    if (key.length > KEY_BYTES_MAX)
      throw new DatabaseError('ERR_LIMIT_EXCEEDED', `an index key is too long: the limit is ${KEY_BYTES_MAX} bytes`);
  }
  return key;
}
