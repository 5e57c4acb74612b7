/** Reading and building JSON values. None is made into a tree, which can be a hundred times the size of its text. */
import {
  compactJsonSteps,
  formatValue,
  type Int,
  JSON_DEPTH_MAX,
  JSON_MARKS,
  JsonScanner,
  type Steps,
  type Value,
  type ValueType,
  visitJsonParts,
} from '@syndrdb/model';
import { matchKeyInSteps } from '../expressions/match-key.ts';
import { checkStringLength, flattened, invalidValue } from '../failures.ts';
import { STEP_LENGTH, STRING_LENGTH_MAX } from '../limits.ts';
import { atOnce, CALL_COST, costPerCharacter, isPauseDue, lengthOf, spend } from '../pacing/allowance.ts';
import { equalityKeyInSteps, isContainer, withSortedKeys } from './json-key.ts';
import { formatAsJsonInSteps, stringOfJson } from './json-strings.ts';
import { findInSteps } from './search.ts';
import { type Overload, type Signature, stepped } from './signature.ts';

function* textOrNull(item: string | undefined): Steps<Value> {
  if (item === undefined || item === 'null') return null;
  return item.startsWith('"') ? item : flattened((yield* compactJsonSteps(item)) as string);
}

function* memberOf(json: string, wanted: string): Steps<Value> {
  if (!json.startsWith('{')) return null;
  let found: string | undefined;
  yield* visitJsonParts(json, (item, key) => {
    if (key === wanted) found = item;
    return key === wanted;
  });
  return yield* textOrNull(found);
}

/** A negative index counts from the end. */
function* itemOf(json: string, index: Int): Steps<Value> {
  if (!json.startsWith('[')) return null;
  let left = Number(index);
  if (left < 0) yield* visitJsonParts(json, () => void left++);
  if (left < 0) return null;
  let found: string | undefined;
  yield* visitJsonParts(json, (item) => {
    if (left-- === 0) found = item;
    return found !== undefined;
  });
  return yield* textOrNull(found);
}

export const JSON_GET: readonly Overload[] = [
  stepped(['json', 'string'], 'json', memberOf),
  stepped(['json', 'int'], 'json', itemOf),
];

/** An overload that takes the values of all its arguments, NULLs too, and their types. */
function ofAnyTypes(signature: Signature, inSteps: NonNullable<Overload['inSteps']>): Overload {
  const compile: Overload['compile'] = (args, types) => (row, parameters) => {
    const values = args.map((arg) => arg(row, parameters));
    for (const [position, value] of values.entries())
      spend(CALL_COST + lengthOf(value) * costPerCharacter(types[position]));
    return atOnce(inSteps(values, types));
  };
  return { ...signature, inSteps, compile };
}

function* hasItem(array: string, wanted: string): Steps<boolean> {
  // Items are looked for in the form that `wanted` has. Only among containers does the order of keys differ.
  const normal = isContainer(wanted) ? yield* withSortedKeys(array) : array;
  let isFound = false;
  yield* visitJsonParts(normal, (item) => {
    const isNumber = item[0] <= '9' && item[0] !== '"';
    isFound = (isNumber ? String(new JsonScanner(item).readScalar()) : item) === wanted;
    return isFound;
  });
  return isFound;
}

/** A member of an array, or a substring of a JSON string. */
export const JSON_CONTAINS: Overload = ofAnyTypes(
  { parameters: ['json', 'any'], returns: 'bool' },
  function* ([json, sought], [, type]) {
    if (typeof json !== 'string' || sought === null) return null;
    if (json.startsWith('"'))
      return type === 'string' && (yield* findInSteps(yield* stringOfJson(json), sought as string)) >= 0;
    if (!json.startsWith('[')) return false;
    const wanted = yield* equalityKeyInSteps(yield* formatAsJsonInSteps(sought, type), 'json');
    return yield* hasItem(json, wanted as string);
  },
);

/** Whether it holds a value that would be too deep to read back, were it inside one more pair of brackets. */
function* isAtDepthLimit(json: string): Steps<boolean> {
  const scanner = new JsonScanner(json);
  for (let depth = 0, stepEnd = STEP_LENGTH; scanner.at < json.length; ) {
    const mark = scanner.peek();
    if (mark === JSON_MARKS.closeArray || mark === JSON_MARKS.closeObject) depth--;
    else if (depth >= JSON_DEPTH_MAX) return true;
    else if (mark === JSON_MARKS.openArray || mark === JSON_MARKS.openObject) depth++;
    if (mark === JSON_MARKS.quote) scanner.skipString();
    else scanner.at++;
    if (scanner.at < stepEnd) continue;
    stepEnd = scanner.at + STEP_LENGTH;
    yield;
  }
  return false;
}

/** The text of a value as an item of an array or an object. */
export function* itemText(value: Value, type: ValueType): Steps<string> {
  const text = yield* formatAsJsonInSteps(value, type);
  if (type === 'json' && text.length > 2 * JSON_DEPTH_MAX && (yield* isAtDepthLimit(text)))
    throw invalidValue(`JSON is nested more than ${JSON_DEPTH_MAX} deep`);
  return text;
}

/** `length` is that of the items so far, each with its comma. */
function checkItemsLength(length: number): void {
  if (length >= STRING_LENGTH_MAX) checkStringLength(length + 1);
}

function enclose(opener: string, items: readonly string[], closer: string): string {
  checkStringLength(items.reduce((length, item) => length + item.length + 1, 1));
  return flattened(opener + items.join(',') + closer);
}

function constructorOf(build: NonNullable<Overload['inSteps']>): Overload[] {
  return [
    ofAnyTypes({ parameters: ['any'], variadic: true, returns: 'json' }, build),
    ofAnyTypes({ parameters: [], returns: 'json' }, build),
  ];
}

export const JSON_ARRAY: readonly Overload[] = constructorOf(function* (values, types) {
  const items: string[] = [];
  let length = 0;
  for (const [position, value] of values.entries()) {
    items.push(yield* itemText(value, types[position]));
    length += items[position].length + 1;
    checkItemsLength(length);
    if (isPauseDue(CALL_COST + lengthOf(value))) yield;
  }
  return enclose('[', items, ']');
});

/** Of a repeated key, the last value counts. */
export const JSON_OBJECT: readonly Overload[] = constructorOf(function* (values, types) {
  const members = new Map<Value, string>();
  let length = 0;
  for (let position = 0; position < values.length; position += 2) {
    if (values[position] === null) throw invalidValue('the key of a JSON object cannot be NULL');
    const name = formatValue(values[position], types[position]);
    const member = `${yield* itemText(name, 'string')}:${yield* itemText(values[position + 1], types[position + 1])}`;
    const key = yield* matchKeyInSteps(name, 'string');
    length += member.length - (members.get(key)?.length ?? -1);
    checkItemsLength(length);
    members.set(key, member);
    if (isPauseDue(CALL_COST + member.length)) yield;
  }
  return enclose('{', [...members.values()], '}');
});
