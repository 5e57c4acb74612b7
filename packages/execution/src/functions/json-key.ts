/** Comparing JSON means reading it. For long values, and for sorts, each is read once into a string that compares as it does. */
import {
  type ComparisonOperator,
  DictionaryVector,
  type Expression,
  equalityKey,
  JSON_MARKS,
  JsonContainer,
  JsonScanner,
  jsonSortKey,
  noteAllocation,
  type Steps,
  type Value,
  type ValueType,
  ValueVector,
  type Vector,
} from '@syndrdb/model';
import { callOf } from '../expressions/build.ts';
import { comparisonFor } from '../expressions/comparison.ts';
import { flattened } from '../failures.ts';
import { STEP_LENGTH } from '../limits.ts';
import { CALL_COST, costPerCharacter, isPauseDue, lengthOf, spend } from '../pacing/allowance.ts';
import { sortPositions } from '../sorting/merge-sort.ts';
import { stringOfJson } from './json-strings.ts';

const STEP_JSON_LENGTH = STEP_LENGTH / costPerCharacter('json');
const [STRING_RANK, CONTAINER_RANK] = [jsonSortKey('""')[0], jsonSortKey('[]')[0]];

const double = Buffer.alloc(8);

export function isContainer(json: string): boolean {
  return json.startsWith('[') || json.startsWith('{');
}

/** Writes a JSON value as `printJson` does with sorted keys. */
class KeySorter {
  readonly #text: string;
  readonly #scanner: JsonScanner;
  #stepEnd = STEP_JSON_LENGTH;

  constructor(text: string) {
    this.#text = text;
    this.#scanner = new JsonScanner(text);
  }

  *container(): Steps<string> {
    const scanner = this.#scanner;
    const container = new JsonContainer(scanner.peek() === JSON_MARKS.openObject);
    const members: { key: string; spelling: string; item: string }[] = [];
    scanner.at++;
    for (let hasMore = scanner.peek() !== container.closingMark; hasMore; hasMore = scanner.take(JSON_MARKS.comma)) {
      const spelling = container.isObject ? this.#stringToken() : '';
      if (container.isObject) scanner.expect(JSON_MARKS.colon);
      const item = this.#scalar() ?? (yield* this.container());
      if (container.isObject) members.push({ key: yield* stringOfJson(spelling), spelling, item });
      else container.add(item);
      if (scanner.at < this.#stepEnd) continue;
      this.#stepEnd = scanner.at + STEP_JSON_LENGTH;
      yield;
    }
    scanner.expect(container.closingMark);
    const byKey = (first: number, second: number): number => (members[first].key < members[second].key ? -1 : 1);
    for (const [count, position] of (yield* sortPositions(members.length, byKey)).entries()) {
      container.key = members[position].spelling;
      container.add(members[position].item);
      if ((count + 1) % STEP_JSON_LENGTH === 0) yield;
    }
    yield* container.prepare();
    return container.close();
  }

  #scalar(): string | undefined {
    const mark = this.#scanner.peek();
    if (mark === JSON_MARKS.openArray || mark === JSON_MARKS.openObject) return undefined;
    return mark === JSON_MARKS.quote ? this.#stringToken() : String(this.#scanner.readScalar());
  }

  /** A string has only one spelling in a JSON value. */
  #stringToken(): string {
    const start = this.#scanner.at;
    this.#scanner.skipString();
    return this.#text.slice(start, this.#scanner.at);
  }
}

export function* withSortedKeys(container: string): Steps<string> {
  const sorted = yield* new KeySorter(container).container();
  return flattened(sorted);
}

export function* equalityKeyInSteps(value: Value, type: ValueType): Steps<Value> {
  if (type !== 'json' || typeof value !== 'string' || value.length <= STEP_JSON_LENGTH) return equalityKey(value, type);
  return isContainer(value) && value.includes('{') ? yield* withSortedKeys(value) : value;
}

/** Hex digits that order as the numbers do. */
function digitsOf(number: number): string {
  double.writeDoubleBE(number);
  if (number < 0) for (let index = 0; index < double.length; index++) double[index] ^= 0xff;
  else double[0] |= 0x80;
  return double.toString('hex');
}

/** A string that compares, as a STRING, as the JSON does. */
export function* jsonKey(json: string): Steps<string> {
  spend(json.length * costPerCharacter('json'));
  if (json.startsWith('"')) return flattened(`${STRING_RANK}${yield* stringOfJson(json)}`);
  if (isContainer(json)) return flattened(`${CONTAINER_RANK}${yield* new KeySorter(json).container()}`);
  const [rank, magnitude, spelling] = jsonSortKey(json);
  return `${rank}${digitsOf(magnitude)}${spelling}`;
}

/** A value of `comparableType(type)` that compares as this one does. */
export function* comparableValue(value: Value, type: ValueType): Steps<Value> {
  return type === 'json' && value !== null ? yield* jsonKey(value as string) : value;
}

export function* jsonKeys(vector: Vector, count: number): Steps<Vector> {
  if (vector instanceof DictionaryVector && vector.entries.length < count) {
    const keys = yield* jsonKeys(new ValueVector(vector.entries), vector.entries.length);
    return new DictionaryVector(vector.codes, (keys as ValueVector).values);
  }
  const keys: Value[] = [];
  for (let row = 0; row < count; row++) {
    keys.push(yield* comparableValue(vector.get(row), 'json'));
    noteAllocation(lengthOf(keys[row]));
    if (isPauseDue(CALL_COST)) yield;
  }
  return new ValueVector(keys);
}

export function comparableType(type: ValueType): ValueType {
  return type === 'json' ? 'string' : type;
}

export function comparableExpression(expression: Expression): Expression {
  return expression.type === 'json' ? callOf('jsonKey', 'string', expression) : expression;
}

/** NULL if either side is. */
export function comparisonInSteps(
  operator: ComparisonOperator,
  leftType: ValueType,
  rightType: ValueType,
): (left: Value, right: Value) => Steps<boolean | null> {
  const holds = comparisonFor(operator, comparableType(leftType), comparableType(rightType));
  return function* (left, right) {
    if (left === null || right === null) return null;
    return holds(yield* comparableValue(left, leftType), yield* comparableValue(right, rightType));
  };
}
