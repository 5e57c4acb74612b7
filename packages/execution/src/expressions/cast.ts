/** Conversions between types. CAST follows PostgreSQL; the other modes never change a value. */
import {
  type CastMode,
  compactJsonSteps,
  convertExactly,
  formatAsJson,
  formatValue,
  isNumeric,
  noteAllocation,
  parseDatetime,
  parseJson,
  parseTime,
  type Value,
  type ValueType,
  valueOfJson,
} from '@syndrdb/model';
import { DatabaseError } from '@syndrdb/protocol';
import { detached, invalidValue, quoted } from '../failures.ts';
import { checkedInt } from '../functions/arithmetic.ts';
import { midnightOf, timeOfDay } from '../functions/calendar.ts';
import { intervalOf, parseInterval } from '../functions/interval.ts';
import { isContainer } from '../functions/json-key.ts';
import { atOnce, CALL_COST, costPerCharacter, HELD_AS_TEXT, lengthOf, spend } from '../pacing/allowance.ts';

/** The value is not NULL. Undefined means that it has no counterpart. */
type Conversion = (value: never) => Value | undefined;

const TRUE_WORDS = /^(?:t|tr|tru|true|y|ye|yes|on|1)$/i;
const FALSE_WORDS = /^(?:f|fa|fal|fals|false|n|no|of|off|0)$/i;
const INTEGER = /^[+-]?\d{1,100}$/;
const ZONE_SUFFIX = /(?<=:\d\d(?:\.\d{1,9})?) ?(?:[Zz]|[+-]\d\d(?::?\d\d)?)$/;

function roundHalfToEven(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

/** The date and time as written, whatever the offset. */
function parseWallClock(text: string, part: (ms: number) => number): number | undefined {
  const ms = parseDatetime(text.replace(ZONE_SUFFIX, ''));
  return ms === undefined ? undefined : part(ms);
}

function trimmed(parse: (text: string) => Value | undefined): Conversion {
  return (text: string) => parse(text.trim());
}

/** Text that is not JSON becomes a JSON string, as it does on a write, unless it starts like an array or object. */
function jsonOfText(text: string): Value | undefined {
  return atOnce(compactJsonSteps(text)) ?? (isContainer(text) ? undefined : formatAsJson(text, 'string'));
}

const CONVERSIONS: { readonly [From in ValueType]?: { readonly [To in ValueType]?: Conversion } } = {
  string: {
    int: trimmed((text) => (INTEGER.test(text) ? checkedInt(BigInt(text)) : convertExactly(text, 'string', 'int'))),
    float: trimmed((text) => convertExactly(text, 'string', 'float')),
    bool: trimmed((text) => (TRUE_WORDS.test(text) ? true : FALSE_WORDS.test(text) ? false : undefined)),
    datetime: trimmed(parseDatetime),
    date: trimmed((text) => parseWallClock(text, midnightOf)),
    time: trimmed((text) => parseTime(text) ?? (text.includes(':') ? parseWallClock(text, timeOfDay) : undefined)),
    blob: trimmed((text) => convertExactly(text, 'string', 'blob')),
    json: jsonOfText,
    interval: parseInterval,
  },
  int: { float: Number, bool: (value: Value) => value !== 0 },
  float: { int: (value: number) => checkedInt(BigInt(roundHalfToEven(value))) },
  bool: { int: Number },
  datetime: { date: midnightOf, time: timeOfDay },
  date: { datetime: (ms: number) => ms },
  time: { interval: (ms: number) => intervalOf(0, 0, ms) },
};

function scalarOfJson(text: Value): readonly [Value, ValueType] {
  if (isContainer(text as string)) return [text, 'json'];
  return valueOfJson(parseJson(text as string) ?? null);
}

function explicitConversion(from: ValueType, to: ValueType): Conversion | undefined {
  if (from === to) return (value: Value) => value;
  if (from === 'json') {
    return (text: string) => {
      const [scalar, type] = scalarOfJson(text);
      if (scalar === null) return null;
      if (type === 'json') return to === 'string' ? text : undefined;
      return explicitConversion(type, to)?.(scalar as never);
    };
  }
  if (to === 'string') return (value: Value) => formatValue(value, from);
  if (to === 'json' && from !== 'string') return (value: Value) => formatAsJson(value, from);
  return CONVERSIONS[from]?.[to];
}

export function canCast(from: ValueType, to: ValueType): boolean {
  return explicitConversion(from, to) !== undefined;
}

function jsonScalarOrNull(text: Value, to: ValueType): Value {
  if (to === 'json') return text;
  const [scalar, type] = scalarOfJson(text);
  if (type === to || scalar === null) return scalar;
  if (type === 'int' && to === 'float') return Number(scalar);
  const isWantedKind = isNumeric(to) ? isNumeric(type) : type === 'string' && to !== 'bool';
  return isWantedKind ? (convertExactly(scalar, type, to) ?? null) : null;
}

function exactConversion(from: ValueType, to: ValueType): Conversion {
  return (value: Value) => {
    // Each of these would be read whole, only to be refused.
    if (from === 'json' && to !== 'json' && isContainer(value as string)) return undefined;
    if (to === 'bool' && from === 'string' && lengthOf(value) > 'false'.length) return undefined;
    if (to === 'json' && from === 'string' && isContainer(value as string)) return jsonOfText(value as string);
    return convertExactly(value, from, to);
  };
}

export function conversionOf(from: ValueType, to: ValueType, isExplicit: boolean): Conversion | undefined {
  return isExplicit ? explicitConversion(from, to) : exactConversion(from, to);
}

function isExplicit(from: ValueType, to: ValueType, mode: CastMode): boolean {
  return mode === 'explicit' || (from === 'string' && to === 'interval');
}

export function castFailure(value: Value, from: ValueType, to: ValueType, mode: CastMode): DatabaseError {
  const what = `${from.toUpperCase()} ${quoted(formatValue(value, from))} to ${to.toUpperCase()}`;
  if (isExplicit(from, to, mode)) return invalidValue(`cannot cast ${what}`);
  return new DatabaseError('ERR_TYPE_MISMATCH', `type mismatch: cannot convert ${what}`);
}

/** The function takes no NULL. */
export function castFor(from: ValueType, to: ValueType, mode: CastMode): (value: Value) => Value {
  const convert =
    mode === 'orNull'
      ? (value: Value) => jsonScalarOrNull(value, to)
      : conversionOf(from, to, isExplicit(from, to, mode));
  const callCost = HELD_AS_TEXT.includes(from) || HELD_AS_TEXT.includes(to) ? CALL_COST : 0;
  const characterCost = Math.max(costPerCharacter(from), costPerCharacter(to));
  return (value) => {
    spend(callCost + characterCost * lengthOf(value));
    const converted = convert?.(value as never);
    if (converted === undefined) throw castFailure(value, from, to, mode);
    if (typeof converted !== 'string') return converted;
    noteAllocation(converted.length);
    return detached(converted, lengthOf(value));
  };
}
