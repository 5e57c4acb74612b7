/** A cell's text as a value of a field's type, and the narrowest type that would lose nothing of it. */
import { convertExactly, type FieldType, formatValue, type Json, parseJson } from '@syndrdb/model';
import { type Convention, isoClock, isoDatetime, plainNumber } from './spellings.ts';

/** `long` is an INT that a FLOAT could not hold. */
export type Kind = Exclude<FieldType, 'blob'> | 'long';

/** These need no second look, which is what makes a large import quick. */
const SMALL_INTEGER = /^(?:0|-?[1-9]\d{0,14})$/;
const SHORT_DECIMAL = /^-?(?:0|[1-9]\d{0,8})\.\d{1,6}$/;
/** A leading zero or plus marks a code or a phone number, as does an exponent such as that of 12E3. */
const CODE = /^(?:-?0\d|\+\d+$|\d+[eE]\d+$)/;
const BELOW_MILLISECOND = /:\d\d[.,]\d{3}0*[1-9]/;

/** The significant ones. */
export const digitsOf = (number: string): string => number.replace(/e.*|\D/gi, '').replace(/^0+|0+$/g, '');

function canonical(text: string | undefined, type: FieldType): Json | undefined {
  const value = text === undefined ? undefined : convertExactly(text, 'string', type);
  return value === undefined || type === 'int' || type === 'float' ? value : formatValue(value, type);
}

/** Undefined if it is not of that type. */
export function readCell(text: string, type: FieldType, convention: Convention): Json | undefined {
  if (type === 'string') return text;
  if (type === 'blob') return canonical(text, type);
  const trimmed = text.trim();
  if (type === 'json' && trimmed === '') return text;
  if (trimmed === '') return null;
  switch (type) {
    case 'int':
    case 'float':
      if (SMALL_INTEGER.test(text) || (type === 'float' && convention === 0 && SHORT_DECIMAL.test(text)))
        return Number(text);
      return canonical(plainNumber(trimmed, convention), type);
    case 'bool':
      return /^(?:true|t|yes|y|1)$/i.test(trimmed) || (/^(?:false|f|no|n|0)$/i.test(trimmed) ? false : undefined);
    case 'date':
    case 'datetime': {
      const iso = /^\d{4}-\d\d-\d\d(?:T[\d:.]+Z)?$/.test(trimmed) ? trimmed : isoDatetime(trimmed, convention);
      return iso !== undefined && convertExactly(iso, 'string', type) !== undefined ? iso : undefined;
    }
    case 'time':
      return canonical(isoClock(trimmed), type);
    case 'json': {
      const json = parseJson(text);
      return json !== undefined || /^[{[]/.test(text) ? json : text;
    }
  }
}

function kindOfNumber(text: string, number: string): Kind {
  // Groups set apart by spaces, with no decimals, may as well be a phone number.
  if (CODE.test(number) || (/ /.test(text) && !number.includes('.'))) return 'string';
  if (!/^-?\d+$/.test(number))
    return digitsOf(String(Number(number))) === digitsOf(number) && Number.isFinite(Number(number))
      ? 'float'
      : 'string';
  if (Number.isSafeInteger(Number(number))) return 'int';
  return canonical(number, 'int') === undefined ? 'string' : 'long';
}

export function kindOfText(text: string, convention: Convention): Kind {
  if (SMALL_INTEGER.test(text)) return 'int';
  if (convention === 0 && SHORT_DECIMAL.test(text)) return 'float';
  if (/^(?:true|false)$/i.test(text)) return 'bool';
  if (/^[{[]/.test(text)) return parseJson(text) === undefined ? 'string' : 'json';
  const number = plainNumber(text, convention);
  if (number !== undefined) return kindOfNumber(text, number);
  if (BELOW_MILLISECOND.test(text)) return 'string';
  if (readCell(text, 'datetime', convention)) return text.includes(':') ? 'datetime' : 'date';
  return /^\d\d:\d\d:|m$/i.test(text) && readCell(text, 'time', convention) ? 'time' : 'string';
}

/** A JSON string is text, unless it is a date or time in ISO 8601. */
export function kindOfJson(json: Exclude<Json, null>): Kind {
  switch (typeof json) {
    case 'string':
      return /^(?:\d{4}-\d\d-\d\d(?:$|T)|\d\d:\d\d:\d\d)/.test(json) ? kindOfText(json, 0) : 'string';
    case 'number':
      return Number.isSafeInteger(json) ? 'int' : 'float';
    case 'bigint':
      return 'long';
    default:
      return typeof json === 'boolean' ? 'bool' : 'json';
  }
}

const WIDENINGS: Readonly<Record<string, Kind>> = {
  'float int': 'float',
  'int long': 'long',
  'date datetime': 'datetime',
};
const WRITTEN_AS_TEXT: readonly Kind[] = ['string', 'date', 'datetime', 'time'];

/** Where kinds have nothing in common, text stays text and JSON stays JSON. */
export function widen(left: Kind, right: Kind, isJson: boolean): Kind {
  if (left === right) return left;
  const areTexts = WRITTEN_AS_TEXT.includes(left) && WRITTEN_AS_TEXT.includes(right);
  return WIDENINGS[left < right ? `${left} ${right}` : `${right} ${left}`] ?? (isJson && !areTexts ? 'json' : 'string');
}
