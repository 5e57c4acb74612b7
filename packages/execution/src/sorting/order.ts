/** The order that sort keys put rows in. */
import { comparatorFor, NumberVector, type Steps, type Value, type Vector } from '@syndrdb/model';
import type { SortKey } from '@syndrdb/protocol';
import { comparableType, jsonKeys } from '../functions/json-key.ts';
import { memoize } from '../memoize.ts';
import { abbreviations } from './abbreviation.ts';

const ABBREVIATED_ROWS_MIN = 256;

type Direction = Omit<SortKey, 'slot'>;

/** Negative when the first comes first. */
export type Order<Item> = (first: Item, second: Item) => number;

function valueOrder({ type, descending, nullsFirst }: Direction): Order<Value> {
  const compare = comparatorFor(type);
  const nullRank = nullsFirst ? -1 : 1;
  return (first, second) => {
    if (first === second) return 0;
    if (first === null || second === null) return first === null ? nullRank : -nullRank;
    return descending ? compare(second, first) : compare(first, second);
  };
}

/** For lists that hold one value per key. */
export function keyOrder(keys: readonly Direction[]): Order<readonly Value[]> {
  const orders = keys.map(valueOrder);
  return (first, second) => {
    for (let position = 0; position < orders.length; position++) {
      const outcome = orders[position](first[position], second[position]);
      if (outcome !== 0) return outcome;
    }
    return 0;
  };
}

export function readKey(
  keys: readonly SortKey[],
  columns: readonly Vector[],
  row: number,
  into: Value[] = [],
): Value[] {
  for (let position = 0; position < keys.length; position++) into[position] = columns[keys[position].slot].get(row);
  return into;
}

/** `numbers` order as the values do wherever they differ. */
function thenBy(key: SortKey, vector: Vector, numbers: Float64Array | undefined, next: Order<number>): Order<number> {
  const order = valueOrder(key);
  const byValue: Order<number> = (first, second) => order(vector.get(first), vector.get(second)) || next(first, second);
  if (!numbers) return byValue;
  const direction = key.descending ? -1 : 1;
  const onTie = vector instanceof NumberVector ? next : byValue;
  return (first, second) => {
    if (numbers[first] < numbers[second]) return -direction;
    if (numbers[first] > numbers[second]) return direction;
    return numbers[first] === numbers[second] ? onTie(first, second) : byValue(first, second);
  };
}

/** A column that is sorted by again decides nothing, and would only be compared again. */
export const distinctKeys = memoize((keys: readonly SortKey[]): readonly SortKey[] => {
  const firstBySlot = new Map(keys.toReversed().map((key) => [key.slot, key]));
  return [...new Set(keys)].filter((key) => firstBySlot.get(key.slot) === key);
});

/** Keys that give the same order. JSON is read here once, and not at each comparison. */
export function comparableKeys(keys: readonly SortKey[]): SortKey[] {
  return keys.map((key, slot) => ({ ...key, slot, type: comparableType(key.type) }));
}

/** The columns for `comparableKeys`, of the first `count` positions. */
export function* comparableColumns(
  keys: readonly SortKey[],
  columns: readonly Vector[],
  count: number,
): Steps<Vector[]> {
  const vectors: Vector[] = [];
  for (const { slot, type } of keys)
    vectors.push(type === 'json' ? yield* jsonKeys(columns[slot], count) : columns[slot]);
  return vectors;
}

/** For the first `count` positions in `columns`. */
export function* positionOrder(
  keys: readonly SortKey[],
  columns: readonly Vector[],
  count: number,
): Steps<Order<number>> {
  let order: Order<number> = () => 0;
  for (const key of keys.toReversed()) {
    const vector = columns[key.slot];
    const abbreviates = key === keys[0] && key.type === 'string' && count >= ABBREVIATED_ROWS_MIN;
    let numbers = vector instanceof NumberVector ? vector.numbers : undefined;
    if (abbreviates) numbers ??= yield* abbreviations(vector, count);
    order = thenBy(key, vector, numbers, order);
  }
  return order;
}
