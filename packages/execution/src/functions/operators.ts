/** The functions that have a syntax of their own, and no name that a user can call. */
import { DAY_MS, type Int, type Steps } from '@syndrdb/model';
import { checkStringLength, flattened } from '../failures.ts';
import {
  addInts,
  checkedDivisor,
  checkedFloat,
  divideInts,
  multiplyInts,
  remainderOfFloats,
  remainderOfInts,
  subtractInts,
} from './arithmetic.ts';
import { atTimeZone, checkedDatetime } from './calendar.ts';
import { IS_DISTINCT_FROM } from './conditional.ts';
import {
  addInterval,
  addIntervals,
  addIntervalToTime,
  intervalBetween,
  intervalOf,
  intervalOfUnits,
  negateInterval,
  parseIntervalInSteps,
  scaleInterval,
} from './interval.ts';
import { JSON_ARRAY, JSON_CONTAINS, JSON_GET, JSON_OBJECT } from './json.ts';
import { jsonKey } from './json-key.ts';
import { likeOverloads } from './like.ts';
import { findInSteps } from './search.ts';
import { commutative, type FunctionTable, stepped, strict } from './signature.ts';

function subtractInterval(ms: number, interval: string): number {
  return addInterval(ms, negateInterval(interval));
}

function* containsInSteps(text: string, part: string): Steps<boolean> {
  return (yield* findInSteps(text, part)) >= 0;
}

export const OPERATORS: FunctionTable = {
  '+': [
    strict(['int', 'int'], 'int', addInts),
    strict(['float', 'float'], 'float', (left: number, right: number) => checkedFloat(left + right)),
    ...commutative(['datetime', 'interval'], 'datetime', addInterval),
    ...commutative(['date', 'interval'], 'datetime', addInterval),
    ...commutative(['time', 'interval'], 'time', addIntervalToTime),
    ...commutative(['date', 'int'], 'date', (ms: number, days: Int) => checkedDatetime(ms + Number(days) * DAY_MS)),
    ...commutative(['date', 'time'], 'datetime', (ms: number, timeMs: number) => ms + timeMs),
    strict(['interval', 'interval'], 'interval', addIntervals),
  ],
  '-': [
    strict(['int', 'int'], 'int', subtractInts),
    strict(['float', 'float'], 'float', (left: number, right: number) => checkedFloat(left - right)),
    strict(['datetime', 'interval'], 'datetime', subtractInterval),
    strict(['date', 'interval'], 'datetime', subtractInterval),
    strict(['time', 'interval'], 'time', (ms: number, by: string) => addIntervalToTime(ms, negateInterval(by))),
    strict(['date', 'int'], 'date', (ms: number, days: Int) => checkedDatetime(ms - Number(days) * DAY_MS)),
    strict(['date', 'date'], 'int', (left: number, right: number) => (left - right) / DAY_MS),
    strict(['datetime', 'datetime'], 'interval', intervalBetween),
    strict(['time', 'time'], 'interval', (left: number, right: number) => intervalOf(0, 0, left - right)),
    strict(['interval', 'interval'], 'interval', (left: string, right: string) =>
      addIntervals(left, negateInterval(right)),
    ),
  ],
  '*': [
    strict(['int', 'int'], 'int', multiplyInts),
    strict(['float', 'float'], 'float', (left: number, right: number) => checkedFloat(left * right)),
    ...commutative(['interval', 'float'], 'interval', (interval: string, factor: number) =>
      scaleInterval(interval, (part) => part * factor),
    ),
  ],
  '/': [
    strict(['int', 'int'], 'int', divideInts),
    strict(['float', 'float'], 'float', (left: number, right: number) => checkedFloat(left / checkedDivisor(right))),
    strict(['interval', 'float'], 'interval', (interval: string, divisor: number) =>
      scaleInterval(interval, (part) => part / checkedDivisor(divisor)),
    ),
  ],
  '%': [strict(['int', 'int'], 'int', remainderOfInts), strict(['float', 'float'], 'float', remainderOfFloats)],
  negate: [
    strict(['int'], 'int', (value: Int) => subtractInts(0, value)),
    strict(['float'], 'float', (value: number) => 0 - value),
    strict(['interval'], 'interval', negateInterval),
  ],
  '||': [
    strict(['string', 'string'], 'string', (left: string, right: string) => {
      checkStringLength(left.length + right.length);
      return flattened(left + right);
    }),
  ],
  like: likeOverloads(false),
  ilike: likeOverloads(true),
  contains: [
    stepped(['string', 'string'], 'bool', containsInSteps, (text: string, part: string) => text.includes(part)),
    JSON_CONTAINS,
  ],
  isDistinctFrom: [IS_DISTINCT_FROM],
  jsonKey: [stepped(['json'], 'string', jsonKey)],
  jsonGet: JSON_GET,
  jsonArray: JSON_ARRAY,
  jsonObject: JSON_OBJECT,
  interval: [
    strict(['int', 'string'], 'interval', intervalOfUnits),
    strict(['float', 'string'], 'interval', intervalOfUnits),
    stepped(['string'], 'interval', parseIntervalInSteps),
  ],
  atTimeZone: [strict(['datetime', 'string'], 'datetime', atTimeZone)],
};
