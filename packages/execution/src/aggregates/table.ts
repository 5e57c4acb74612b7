/** Every aggregate, by name. All but ARRAY_AGG skip NULL, and all but COUNT give NULL for no values. */
import { formatAsJson, type ValueType } from '@syndrdb/model';
import { checkStringLength } from '../failures.ts';
import { checkedFloat, checkedInt } from '../functions/arithmetic.ts';
import { enclose } from '../functions/json.ts';
import { matching, type Signature } from '../functions/signature.ts';
import type { Accumulator, AggregateOverload } from './accumulator.ts';
import { Collection } from './collection.ts';
import { Extreme } from './extreme.ts';
import { Spread } from './spread.ts';
import { Count, Sum, type SumResult } from './sums.ts';

type AggregateTable = Readonly<Record<string, readonly AggregateOverload[]>>;

const intTotal: SumResult = (total) => (typeof total === 'number' ? total : checkedInt(total));
const floatTotal: SumResult = (total) => checkedFloat(Number(total));
const mean: SumResult = (total, count) => checkedFloat(Number(total) / count);

function summing(type: ValueType, returns: ValueType, finish: SumResult): AggregateOverload {
  return { parameters: [type], returns, create: () => new Sum(type !== 'float', finish) };
}

function extreme(type: 'same' | 'bool', sign: 1 | -1): AggregateOverload[] {
  return [{ parameters: [type], returns: type, create: ([actual]) => new Extreme(actual, sign) }];
}

function spread(isSample: boolean, finish: (variance: number) => number = (variance) => variance): AggregateOverload[] {
  const create = (): Accumulator => new Spread(isSample, finish);
  return [
    { parameters: ['int'], returns: 'float', create },
    { parameters: ['float'], returns: 'float', create },
  ];
}

function createArray([type]: readonly ValueType[]): Accumulator {
  return new Collection(
    ([values], row) => formatAsJson(values.get(row), type),
    (items) => enclose('[', items, ']'),
  );
}

function createString(): Accumulator {
  return new Collection(
    ([values, delimiters], row, isFirst) => {
      const value = values.get(row);
      return value === null ? undefined : `${isFirst ? '' : (delimiters.get(row) ?? '')}${value}`;
    },
    (pieces) => {
      checkStringLength(pieces.reduce((length, piece) => length + piece.length, 0));
      return pieces.join('');
    },
  );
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
  array_agg: [{ parameters: ['any'], returns: 'json', isOrdered: true, create: createArray }],
  string_agg: [{ parameters: ['string', 'string'], returns: 'string', isOrdered: true, create: createString }],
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
