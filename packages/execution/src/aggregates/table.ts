/** Every aggregate, by name. All but ARRAY_AGG skip NULL, and all but COUNT give NULL for no values. */
import { type Steps, type Value, type ValueType, ValueVector, type Vector } from '@syndrdb/model';
import { checkedFloat, checkedInt } from '../functions/arithmetic.ts';
import { itemText } from '../functions/json.ts';
import { jsonKeys } from '../functions/json-key.ts';
import { matching, type Signature } from '../functions/signature.ts';
import { repeatedVector } from '../kernels/vectors.ts';
import type { Accumulator, AggregateOverload } from './accumulator.ts';
import { Collection } from './collection.ts';
import { Extreme } from './extreme.ts';
import { Spread } from './spread.ts';
import { Count, Sum, type SumResult } from './sums.ts';
import { TextExtreme } from './text-extreme.ts';

type AggregateTable = Readonly<Record<string, readonly AggregateOverload[]>>;

const LONG_TYPES: readonly ValueType[] = ['string', 'json', 'blob'];
const COMMAS = repeatedVector(',');

const intTotal: SumResult = (total) => (typeof total === 'number' ? total : checkedInt(total));
const floatTotal: SumResult = (total) => checkedFloat(Number(total));
const mean: SumResult = (total, count) => checkedFloat(Number(total) / count);

function summing(type: ValueType, returns: ValueType, finish: SumResult): AggregateOverload {
  return { parameters: [type], returns, create: () => new Sum(type !== 'float', finish) };
}

function* withJsonKeys(args: readonly Vector[], [type]: readonly ValueType[], count: number): Steps<readonly Vector[]> {
  return type === 'json' ? [args[0], yield* jsonKeys(args[0], count)] : args;
}

function extreme(type: 'same' | 'bool', sign: 1 | -1): AggregateOverload[] {
  const create = ([actual]: readonly ValueType[]): Accumulator =>
    LONG_TYPES.includes(actual) ? new TextExtreme(actual, sign) : new Extreme(actual, sign);
  return [{ parameters: [type], returns: type, prepare: withJsonKeys, create }];
}

function spread(isSample: boolean, finish: (variance: number) => number = (variance) => variance): AggregateOverload[] {
  const create = (): Accumulator => new Spread(isSample, finish);
  return [
    { parameters: ['int'], returns: 'float', create },
    { parameters: ['float'], returns: 'float', create },
  ];
}

function* arrayItems([values]: readonly Vector[], [type]: readonly ValueType[], count: number): Steps<Vector[]> {
  const items: Value[] = [];
  for (let row = 0; row < count; row++) items.push(yield* itemText(values.get(row), type));
  return [new ValueVector(items), COMMAS];
}

const NAMED: AggregateTable = {
  count: [
    { parameters: ['any'], returns: 'int', create: () => new Count() },
    { parameters: [], returns: 'int', create: () => new Count() },
  ],
  sum: [summing('int', 'int', intTotal), summing('float', 'float', floatTotal)],
  avg: [summing('int', 'float', mean), summing('float', 'float', mean)],
  min: extreme('same', -1),
  max: extreme('same', 1),
  bool_and: extreme('bool', -1),
  bool_or: extreme('bool', 1),
  array_agg: [
    {
      parameters: ['any'],
      returns: 'json',
      isOrdered: true,
      prepare: arrayItems,
      create: () => new Collection('[', ']'),
    },
  ],
  string_agg: [
    { parameters: ['string', 'string'], returns: 'string', isOrdered: true, create: () => new Collection('', '') },
  ],
  variance: spread(true),
  var_samp: spread(true),
  var_pop: spread(false),
  stddev: spread(true, Math.sqrt),
  stddev_samp: spread(true, Math.sqrt),
  stddev_pop: spread(false, Math.sqrt),
};

/** One node's total of INTs may pass 64 bits where the whole does not, so it travels as a string of digits. */
const PARTS: AggregateTable = {
  sumAsDigits: [summing('int', 'string', (total) => String(total))],
  intSumOfDigits: [summing('string', 'int', intTotal)],
  floatSumOfDigits: [summing('string', 'float', floatTotal)],
};

const OVERLOADS: ReadonlyMap<string, readonly AggregateOverload[]> = new Map(Object.entries({ ...NAMED, ...PARTS }));

export function aggregateSignaturesOf(name: string): readonly Signature[] | undefined {
  return OVERLOADS.get(name);
}

export function aggregateOverloadOf(name: string, types: readonly ValueType[]): AggregateOverload {
  return matching(name, OVERLOADS.get(name), types);
}
