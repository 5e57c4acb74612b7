/** Parameters travel as JSON. Unlike `JSON.stringify`, this keeps every digit of a bigint and never makes up a null. */
import { SyndrError } from './error.ts';

/** A Date is sent as ISO 8601 text, bytes as base64, and arrays, plain objects and Maps with string keys as JSON. */
export type Parameter = null | boolean | number | bigint | string | Date | Uint8Array | object;

/** An array for `$1` and `?`, or an object for `:name`. */
export type Parameters = readonly Parameter[] | Readonly<Record<string, Parameter>>;

/** The server's limit for JSON, which also stops a cycle. */
const DEPTH_MAX = 1000;

/** `label` is a position from 1, or a name. */
export function encodeParameter(value: unknown, label: number | string, depth = 0): string {
  switch (typeof value) {
    case 'string':
      return JSON.stringify(value);
    case 'boolean':
    case 'bigint':
      return String(value);
    case 'number':
      // Written out, a large number's last digits would be zeros that the server takes for those of an exact integer.
      if (Number.isFinite(value))
        return Math.abs(value) > Number.MAX_SAFE_INTEGER ? value.toExponential() : String(value);
      throw unsendable(label, String(value));
    case 'object':
      return value === null ? 'null' : encodeObject(value, label, depth + 1);
    default:
      throw unsendable(label, value === undefined ? 'undefined (use null)' : `a ${typeof value}`);
  }
}

function encodeObject(value: object, label: number | string, depth: number): string {
  if (depth > DEPTH_MAX) throw unsendable(label, 'circular or nested too deeply');
  if (Array.isArray(value)) return `[${Array.from(value, (item) => encodeParameter(item, label, depth)).join(',')}]`;
  if (value instanceof Uint8Array)
    return `"${Buffer.from(value.buffer, value.byteOffset, value.length).toString('base64')}"`;
  if (value instanceof Date && Number.isNaN(value.getTime())) throw unsendable(label, 'an invalid Date');
  if ('toJSON' in value && typeof value.toJSON === 'function') return encodeParameter(value.toJSON(), label, depth);
  const kind = Object.prototype.toString.call(value).slice('[object '.length, -1);
  const isMap = value instanceof Map && [...value.keys()].every((key) => typeof key === 'string');
  if (kind !== 'Object' && !isMap) throw unsendable(label, `a ${kind}`);
  const members = (isMap ? [...value] : Object.entries(value))
    .filter(([, member]) => member !== undefined)
    .map(([key, member]) => `${JSON.stringify(key)}:${encodeParameter(member, label, depth)}`);
  return `{${members.join(',')}}`;
}

function unsendable(label: number | string, what: string): SyndrError {
  const placeholder = typeof label === 'number' ? `$${label}` : `:${label}`;
  return new SyndrError('ERR_INVALID_PARAMETER', `parameter ${placeholder} cannot be sent: it is or holds ${what}`);
}
