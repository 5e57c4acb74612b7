/** The order that sort keys put rows in. */
import { comparatorFor, NumberVector, type Value, type Vector } from '@syndrdb/model';
import type { SortKey } from '@syndrdb/protocol';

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

function thenBy(key: SortKey, vector: Vector, next: Order<number>): Order<number> {
  const order = valueOrder(key);
  if (!(vector instanceof NumberVector)) {
    return (first, second) => order(vector.get(first), vector.get(second)) || next(first, second);
  }
  const { numbers } = vector;
  const direction = key.descending ? -1 : 1;
  return (first, second) => {
    if (numbers[first] < numbers[second]) return -direction;
    if (numbers[first] > numbers[second]) return direction;
    if (numbers[first] === numbers[second]) return next(first, second);
    return order(vector.get(first), vector.get(second)) || next(first, second);
  };
}

/** For positions in `columns`. */
export function positionOrder(keys: readonly SortKey[], columns: readonly Vector[]): Order<number> {
  return keys.reduceRight<Order<number>>(
    (next, key) => thenBy(key, columns[key.slot], next),
    () => 0,
  );
}
