/** The conversions that happen without being asked for, on a write or beside a field: those that lose nothing. */

import { formatAsJson, formatValue } from './format.ts';
import { type Json, parseJson, printJson } from './json.ts';
import { compactJson } from './json-text.ts';
import { DAY_MS, parseDatetime, parseTime } from './temporal.ts';
import { type Int, toInt, type Value, type ValueType } from './value.ts';

const INTEGER = /^([+-]?\d{1,30})(?:\.0*)?$/;
const SAFE_INTEGER = /^-?(?:[1-8]\d{15}|\d{1,15})$/;
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
const BOOLEANS: ReadonlyMap<string, boolean> = new Map([
  ['true', true],
  ['false', false],
]);

function intOfFloat(value: number): Int | undefined {
  if (Number.isSafeInteger(value)) return value;
  // The least INT is also what the numbers just below it are rounded to.
  return Number.isInteger(value) && value > -(2 ** 63) ? toInt(BigInt(value)) : undefined;
}

function floatOfInt(value: Int): number | undefined {
  return typeof value === 'number' || BigInt(Number(value)) === value ? Number(value) : undefined;
}

function dateOfDatetime(ms: number | undefined): number | undefined {
  return ms !== undefined && ms % DAY_MS === 0 ? ms : undefined;
}

function parseFloatText(text: string): number | undefined {
  const value = DECIMAL.test(text) ? Number(text) : Number.NaN;
  return Number.isFinite(value) ? value + 0 : undefined;
}

function parseBase64(text: string): string | undefined {
  const bytes = Buffer.from(text, 'base64');
  // Node skips what is not base64, so only a round trip shows that nothing was dropped.
  const isExact = bytes.toString('base64') === text.padEnd(Math.ceil(text.length / 4) * 4, '=');
  return isExact ? bytes.toString('latin1') : undefined;
}

function isContainer(text: string): boolean {
  return text.startsWith('{') || text.startsWith('[');
}

function fromText(text: string, to: ValueType): Value | undefined {
  switch (to) {
    case 'int': {
      if (SAFE_INTEGER.test(text)) return Number(text) + 0;
      const digits = INTEGER.exec(text)?.[1];
      return digits === undefined ? undefined : toInt(BigInt(digits));
    }
    case 'float':
      return parseFloatText(text);
    case 'bool':
      return BOOLEANS.get(text.toLowerCase());
    case 'datetime':
      return parseDatetime(text);
    case 'date':
      return dateOfDatetime(parseDatetime(text));
    case 'time':
      return parseTime(text);
    case 'blob':
      return parseBase64(text);
    case 'json':
      return isContainer(text) ? compactJson(text) : printJson(text);
    default:
      return undefined;
  }
}

/** A JSON scalar as a value of its own type; arrays and objects stay JSON. */
export function valueOfJson(json: Json): readonly [Value, ValueType] {
  switch (typeof json) {
    case 'string':
      return [json, 'string'];
    case 'boolean':
      return [json, 'bool'];
    case 'bigint':
      return [json, 'int'];
    case 'number':
      return [json, Number.isSafeInteger(json) ? 'int' : 'float'];
    default:
      return [json === null ? null : printJson(json), 'json'];
  }
}

/** `value` as a value of type `to`, or undefined when that would lose something. NULL is of every type. */
export function convertExactly(value: Value, from: ValueType, to: ValueType): Value | undefined {
  if (value === null || from === to) return value;
  if (from === 'string') return fromText(value as string, to);
  if (to === 'json') return formatAsJson(value, from);
  if (from === 'json') {
    if (isContainer(value as string)) return undefined;
    return convertExactly(...valueOfJson(parseJson(value as string) ?? null), to);
  }
  if (to === 'string') return from === 'blob' ? undefined : formatValue(value, from);
  if (from === 'float' && to === 'int') return intOfFloat(value as number);
  if (from === 'int' && to === 'float') return floatOfInt(value as Int);
  if (from === 'date' && to === 'datetime') return value;
  if (from === 'datetime' && to === 'date') return dateOfDatetime(value as number);
  return undefined;
}
