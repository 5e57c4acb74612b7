/** Turns a plan's bounds into the key ranges of one run. A range may hold too much, since the filter checks again, but never too little. */
import { encodeColumnValue, evaluateIfQuick, evaluateInSteps, likePrefix, NO_ROW } from '@syndrdb/execution';
import {
  convertExactly,
  type Expression,
  encodeDocumentId,
  encodeKeyPrefix,
  formatAsJson,
  type Index,
  type IndexColumn,
  inSteps,
  isDocumentId,
  type Key,
  type KeyRange,
  keyAfterPrefix,
  mapInSteps,
  prefixRange,
  type Value,
  type ValueType,
} from '@syndrdb/model';
import { type Bound, hasCode, type KeyBounds } from '@syndrdb/protocol';

const LOWEST_ID = '00000000-0000-0000-0000-000000000000';
const HIGHEST_ID = 'ffffffff-ffff-ffff-ffff-ffffffffffff';

interface RangeInputs {
  readonly parameters: readonly Value[];
  readonly lookup?: readonly Value[];
}

function boundValue(expression: Expression, parameters: readonly Value[]): Value {
  const quick = evaluateIfQuick(expression, NO_ROW, parameters);
  return quick === undefined
    ? inSteps(expression, 'value', () => evaluateInSteps(expression, NO_ROW, parameters))
    : quick;
}

/** The value of type `to` that equals this one, if there is one. */
function equalValue(value: Value, from: ValueType, to: ValueType): Value | undefined {
  if (value === null) return undefined;
  if (to === 'json') return formatAsJson(value, from);
  // Dates and datetimes are encoded alike, and so need no conversion.
  return to === 'date' ? value : convertExactly(value, from, to);
}

function equalValues(
  allowed: KeyBounds['equal'][number],
  type: ValueType,
  { parameters, lookup = [] }: RangeInputs,
): Value[] {
  if (allowed === 'null') return [null];
  // A lookup's values are of a type that compares with the column's; only between INT and FLOAT does that matter.
  const lookupType = (value: Value): ValueType => (typeof value === 'bigint' ? 'int' : type === 'int' ? 'float' : type);
  const values =
    allowed === 'lookup'
      ? lookup.map((value) => equalValue(value, lookupType(value), type))
      : mapInSteps(allowed, 'values', (expression) =>
          equalValue(boundValue(expression, parameters), expression.type, type),
        );
  return values.filter((value) => value !== undefined);
}

function sortedUnique(keys: Key[]): Key[] {
  return keys.length > 1 ? [...new Set(keys)].sort() : keys;
}

function nonEmpty(range: KeyRange): KeyRange[] {
  return range.start < range.end ? [range] : [];
}

/** An INT column's bound may have a fraction, and a FLOAT column's too many digits: the nearest value, included, is safe. */
function nearestValue(value: Value, type: ValueType): Value | undefined {
  return type === 'int' ? convertExactly(Math.round(Number(value)), 'float', 'int') : Number(value);
}

/** What follows the equal columns in the keys to read; undefined if there can be none. */
function tailRange(column: IndexColumn, bounds: KeyBounds, parameters: readonly Value[]): KeyRange | undefined {
  const {
    descending,
    expression: { type },
  } = column;
  const pattern = bounds.likePattern ? boundValue(bounds.likePattern, parameters) : '';
  if (pattern === null) return undefined;
  let { start, end } = prefixRange(encodeKeyPrefix(likePrefix(pattern as string), descending));
  const sides: [Bound | undefined, boolean][] = [
    [bounds.lower, !descending],
    [bounds.upper, descending],
  ];
  for (const [bound, isStart] of sides) {
    if (!bound) continue;
    const given = boundValue(bound.value, parameters);
    if (given === null) return undefined;
    const exact = equalValue(given, bound.value.type, type);
    const value = exact ?? nearestValue(given, type);
    if (value === undefined) continue;
    const key = encodeColumnValue(value, column);
    const edge = (bound.inclusive || exact === undefined) === isStart ? key : keyAfterPrefix(key);
    if (isStart && edge > start) start = edge;
    if (!isStart && edge < end) end = edge;
  }
  return { start, end };
}

function indexRanges(space: Key, { columns }: Index, bounds: KeyBounds, inputs: RangeInputs): KeyRange[] {
  let prefixes = [space];
  for (const [position, allowed] of bounds.equal.entries()) {
    const column = columns[position];
    const keys = sortedUnique(
      equalValues(allowed, column.expression.type, inputs).map((value) => encodeColumnValue(value, column)),
    );
    prefixes =
      prefixes.length === 1
        ? keys.map((key) => prefixes[0] + key)
        : prefixes.flatMap((prefix) => keys.map((key) => prefix + key));
  }
  if (!bounds.lower && !bounds.upper && !bounds.likePattern) {
    return prefixes.map((prefix) => prefixRange(prefix, bounds.equal.length === columns.length));
  }
  const tail = tailRange(columns[bounds.equal.length], bounds, inputs.parameters);
  return tail ? prefixes.flatMap((prefix) => nonEmpty({ start: prefix + tail.start, end: prefix + tail.end })) : [];
}

/** The longest start of `text` that an id can have, continued as `filler` continues. */
function paddedId(text: string, filler: string): Key {
  let length = 0;
  while (length < filler.length && isDocumentId(text.slice(0, length + 1) + filler.slice(length + 1))) length++;
  return encodeDocumentId(text.slice(0, length) + filler.slice(length));
}

function documentRanges(space: Key, bounds: KeyBounds, inputs: RangeInputs): KeyRange[] {
  if (bounds.equal.length > 0) {
    const ids = equalValues(bounds.equal[0], 'string', inputs).filter(
      (id) => typeof id === 'string' && isDocumentId(id),
    );
    return sortedUnique(ids.map((id) => space + encodeDocumentId(id as string))).map((key) => prefixRange(key, true));
  }
  const textOf = (expression?: Expression): Value => (expression ? boundValue(expression, inputs.parameters) : '');
  const [lower, upper, pattern] = [bounds.lower?.value, bounds.upper?.value, bounds.likePattern].map(textOf);
  if (typeof lower !== 'string' || typeof upper !== 'string' || typeof pattern !== 'string') return [];
  const prefix = likePrefix(pattern);
  const [, first] = [paddedId(lower, LOWEST_ID), paddedId(prefix, LOWEST_ID)].sort();
  const [last] = [paddedId(upper, HIGHEST_ID), paddedId(prefix, HIGHEST_ID)].sort();
  return nonEmpty({ start: space + first, end: keyAfterPrefix(space + last) });
}

/**
 * Undefined, which is everything, if a bound cannot be computed. Its error is then the filter's to raise, when a row gets
 * that far. Raised here, it would tell that the plan had come to this scan, which may depend on rows that a view hides.
 */
export function rangesOf(
  space: Key,
  index: Index | undefined,
  bounds: KeyBounds,
  inputs: RangeInputs,
): KeyRange[] | undefined {
  try {
    return index ? indexRanges(space, index, bounds, inputs) : documentRanges(space, bounds, inputs);
  } catch (error) {
    if (hasCode(error, 'ERR_INVALID_VALUE', 'ERR_TYPE_MISMATCH', 'ERR_LIMIT_EXCEEDED')) return undefined;
    throw error;
  }
}
