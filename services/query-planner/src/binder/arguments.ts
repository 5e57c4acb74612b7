/** The values given for a statement's placeholders. Like literals, they take the type that their place needs. */

import {
  compactJson,
  convertExactly,
  countWork,
  formatAsJson,
  formatValue,
  parseJson,
  type Value,
  type ValueType,
  valueOfJson,
} from '@syndrdb/model';
import { DatabaseError, type SessionState } from '@syndrdb/protocol';
import { WORK } from '../planning-limit.ts';

export interface Argument {
  readonly value: Value;
  /** Undefined for NULL. For bare text, what the text looks like. */
  readonly type: ValueType | undefined;
  /** `text`: `value` is bare text from the wire. `json`: it came as JSON, so a string is never read as JSON again. */
  readonly form: 'text' | 'json' | 'value';
}

const SHOWN_CHARACTERS_MAX = 100;
const JSON_CONTAINER = /^\s*[[{]/;

function typeOfText(text: string): ValueType | undefined {
  if (text === '') return undefined;
  if (!text.includes('.') && convertExactly(text, 'string', 'int') !== undefined) return 'int';
  return convertExactly(text, 'string', 'float') === undefined ? 'string' : 'float';
}

/** Undefined if the text is not JSON. */
function jsonValueOf(text: string): readonly [Value, ValueType] | undefined {
  if (JSON_CONTAINER.test(text)) {
    const compact = compactJson(text);
    return compact === undefined ? undefined : [compact, 'json'];
  }
  const scalar = parseJson(text);
  return scalar === undefined ? undefined : valueOfJson(scalar);
}

export function readArgument(text: string, position: number, format: SessionState['parameterFormat']): Argument {
  countWork(Math.floor(text.length / WORK.charactersPerUnit));
  if (format === 'text') return { value: text, type: typeOfText(text), form: 'text' };
  const read = jsonValueOf(text);
  if (!read) throw new DatabaseError('ERR_INVALID_PARAMETER', `parameter $${position + 1} is not valid JSON`);
  const [value, type] = read;
  return { value, type: value === null ? undefined : type, form: 'json' };
}

/** Undefined when the value cannot be of that type. */
export function convertArgument({ value, type, form }: Argument, to: ValueType): Value | undefined {
  if (form === 'text') return value === '' && to !== 'string' ? null : convertExactly(value, 'string', to);
  if (type === undefined) return null;
  return form === 'json' && to === 'json' ? formatAsJson(value, type) : convertExactly(value, type, to);
}

/** A value as an error message quotes it. */
export function showValue(value: Value, type: ValueType): string {
  const text = formatValue(value, type);
  return `'${text.length > SHOWN_CHARACTERS_MAX ? `${text.slice(0, SHOWN_CHARACTERS_MAX)}…` : text}'`;
}

/** `STRING value 'thirty'` */
export function describeValue(value: Value, type: ValueType): string {
  return `${type.toUpperCase()} value ${showValue(value, type)}`;
}
