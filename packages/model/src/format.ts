/** Values as text and as the JSON of a reply. */
import { formatDate, formatDatetime, formatInterval, formatTime } from './temporal.ts';
import type { Value, ValueType } from './value.ts';

/** The text of a value that is not NULL, as a cast to STRING gives it. */
export function formatValue(value: Value, type: ValueType): string {
  switch (type) {
    case 'datetime':
      return formatDatetime(value as number);
    case 'date':
      return formatDate(value as number);
    case 'time':
      return formatTime(value as number);
    case 'interval':
      return formatInterval(value as string);
    case 'blob':
      return Buffer.from(value as string, 'latin1').toString('base64');
    default:
      return String(value);
  }
}

/** Anything that `JSON.stringify` might escape. */
const ESCAPED = /[^ !#-[\]-\ud7ff]/;
/** Up to here, looking for such a character costs less than the call. */
const SHORT_TEXT_LENGTH_MAX = 64;
const HUNDREDTHS = Array.from({ length: 100 }, (_, count) => String(count / 100).slice(1));

function stringAsJson(text: string): string {
  return text.length > SHORT_TEXT_LENGTH_MAX || ESCAPED.test(text) ? JSON.stringify(text) : `"${text}"`;
}

/** As `String` gives it. Most floats that people store have two decimals, and those need no search for their digits. */
function floatAsJson(value: number): string {
  const hundredths = Math.round(value * 100) | 0;
  if (hundredths > 0 && hundredths / 100 === value) return `${(hundredths / 100) | 0}${HUNDREDTHS[hundredths % 100]}`;
  // Written out, its last digits would be zeros that a client takes for those of an exact integer.
  return Math.abs(value) > Number.MAX_SAFE_INTEGER ? value.toExponential() : String(value);
}

/** The JSON text of a value, with every digit of an integer. */
export function formatAsJson(value: Value, type: ValueType): string {
  if (value === null) return 'null';
  switch (type) {
    case 'string':
      return stringAsJson(value as string);
    case 'json':
      return value as string;
    case 'float':
      return floatAsJson(value as number);
    case 'int':
    case 'bool':
      return String(value);
    default:
      return `"${formatValue(value, type)}"`;
  }
}
