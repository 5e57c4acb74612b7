/**
 * Everything stored has a key, and keys compare as bytes. In memory a key is a string with one character per byte, so
 * `<` orders keys and a `Map` finds them.
 *
 * A key starts with its space: a database id and an object id, four bytes each. The object is a bundle, an index, or 0
 * for the database's catalog; database 0 is the server's own catalog.
 *
 *     document     space | DocumentID (16 bytes)
 *     index entry  space | encoded values | DocumentID
 */
import { jsonSortKey } from './compare.ts';
import { intervalLengthMs } from './temporal.ts';
import type { Int, Value, ValueType } from './value.ts';

export type Key = string;

/** From `start`, up to but not including `end`. */
export interface KeyRange {
  readonly start: Key;
  readonly end: Key;
  /** Set when `start` is a whole document key, or a whole index entry but for its id, and the range holds no other. */
  readonly isPoint?: boolean;
}

const KEY_SPACE_BYTES = 8;
export const CATALOG_OBJECT_ID = 0;
export const SERVER_DATABASE_ID = 0;

const PRESENT = '\x01';
const NULL_LAST = '\x02';
const TEXT_END = '\x00\x01';
const TWO_TO_THE_32 = 2 ** 32;
// biome-ignore lint/suspicious/noControlCharactersInRegex: NUL is the one ASCII character that needs escaping
const NEEDS_ENCODING = /[^\x01-\x7f]/;

const scratch = new DataView(new ArrayBuffer(8));

export function encodeUint32(value: number): Key {
  return String.fromCharCode(value >>> 24, (value >>> 16) & 0xff, (value >>> 8) & 0xff, value & 0xff);
}

export function decodeUint32(key: Key, at: number): number {
  return (
    ((key.charCodeAt(at) << 24) |
      (key.charCodeAt(at + 1) << 16) |
      (key.charCodeAt(at + 2) << 8) |
      key.charCodeAt(at + 3)) >>>
    0
  );
}

export function keySpace(databaseId: number, objectId: number): Key {
  return encodeUint32(databaseId) + encodeUint32(objectId);
}

export function keySpaceOf(key: Key): Key {
  return key.slice(0, KEY_SPACE_BYTES);
}

export function databaseIdOf(key: Key): number {
  return decodeUint32(key, 0);
}

export function objectIdOf(key: Key): number {
  return decodeUint32(key, 4);
}

export function isCatalogKey(key: Key): boolean {
  return objectIdOf(key) === CATALOG_OBJECT_ID;
}

/** The first key after all keys that start with `prefix`. */
export function keyAfterPrefix(prefix: Key): Key {
  let last = prefix.length - 1;
  while (prefix.charCodeAt(last) === 0xff) last--;
  return prefix.slice(0, last) + String.fromCharCode(prefix.charCodeAt(last) + 1);
}

export function prefixRange(prefix: Key, isPoint = false): KeyRange {
  return { start: prefix, end: keyAfterPrefix(prefix), isPoint };
}

/** Of ascending, disjoint ranges, the first that ends after `key`. */
export function firstEndingAfter(ranges: readonly KeyRange[], key: Key): KeyRange | undefined {
  let [low, high] = [0, ranges.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ranges[middle].end <= key) low = middle + 1;
    else high = middle;
  }
  return ranges[low];
}

/** `ranges` are ascending and disjoint. */
export function isInRanges(ranges: readonly KeyRange[], key: Key): boolean {
  const range = firstEndingAfter(ranges, key);
  return range !== undefined && range.start <= key;
}

export function compareKeys(left: Key, right: Key): number {
  return left < right ? -1 : left > right ? 1 : 0;
}

function encodeInt(value: Int): Key {
  if (typeof value === 'number') {
    return encodeUint32(Math.floor(value / TWO_TO_THE_32) ^ 0x8000_0000) + encodeUint32(value >>> 0);
  }
  scratch.setBigInt64(0, value);
  return encodeUint32(scratch.getUint32(0) ^ 0x8000_0000) + encodeUint32(scratch.getUint32(4));
}

function encodeFloat(value: number): Key {
  scratch.setFloat64(0, value);
  const [high, low] = [scratch.getUint32(0), scratch.getUint32(4)];
  return value < 0 ? encodeUint32(~high) + encodeUint32(~low) : encodeUint32(high ^ 0x8000_0000) + encodeUint32(low);
}

/** NUL is escaped so that the terminator sorts below every continuation. */
function escapeBytes(bytes: string): Key {
  return bytes.replaceAll('\x00', '\x00\xff');
}

function escapeText(text: string): Key {
  return NEEDS_ENCODING.test(text) ? escapeBytes(Buffer.from(text).toString('latin1')) : text;
}

function encodePresent(value: Value, type: ValueType): Key {
  switch (type) {
    case 'string':
      return escapeText(value as string) + TEXT_END;
    case 'blob':
      return escapeBytes(value as string) + TEXT_END;
    case 'float':
      return encodeFloat(value as number);
    case 'bool':
      return value ? '\x01' : '\x00';
    case 'interval':
      return encodeFloat(intervalLengthMs(value as string));
    case 'json': {
      const [rank, magnitude, spelling] = jsonSortKey(value as string);
      return String.fromCharCode(rank) + encodeFloat(magnitude) + escapeText(spelling) + TEXT_END;
    }
    default:
      return encodeInt(value as Int);
  }
}

function directed(key: Key, descending: boolean): Key {
  if (!descending) return key;
  return Buffer.from(Buffer.from(key, 'latin1').map((byte) => ~byte)).toString('latin1');
}

/** Bytes that sort as the value does, NULL last. No encoding is a prefix of another, so they can be concatenated. */
export function encodeKeyValue(value: Value, type: ValueType, descending = false): Key {
  return directed(value === null ? NULL_LAST : PRESENT + encodePresent(value, type), descending);
}

/** What the encodings of all strings that start with `text` start with. For '', of all values but NULL, of any type. */
export function encodeKeyPrefix(text: string, descending = false): Key {
  return directed(PRESENT + escapeText(text), descending);
}
