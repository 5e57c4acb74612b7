/**
 * A stored document is one flat BSON value whose element names are field ids in decimal. Its DocumentID is in its key.
 *
 * The codec is ours because scans read single fields in place, and because a general BSON library changes values that
 * must come back exactly. The tests check it against the `bson` package.
 *
 * | Type                 | BSON element |
 * |----------------------|--------------|
 * | string, json         | string       |
 * | int, time            | int32, int64 |
 * | float                | double       |
 * | bool                 | boolean      |
 * | datetime, date       | UTC datetime |
 * | blob                 | binary       |
 */
import { type FieldType, type Int, narrowInt, type Value } from './value.ts';

export const DOCUMENT_ID_FIELD_ID = 0;
export const CREATED_AT_FIELD_ID = 1;
export const UPDATED_AT_FIELD_ID = 2;
export const FIRST_USER_FIELD_ID = 3;

/** What is needed to read one field of stored documents. */
export interface StoredField {
  /** Never reused within a bundle. */
  readonly id: number;
  readonly type: FieldType;
  /** The value of documents written before the field was added. */
  readonly absentValue: Value;
}

/** A document's values, indexed by field id. */
export type DocumentValues = Value[];

const DOUBLE = 0x01;
const STRING = 0x02;
const BINARY = 0x05;
const BOOLEAN = 0x08;
const DATETIME = 0x09;
const NULL = 0x0a;
const INT32 = 0x10;
const INT64 = 0x12;

const TWO_TO_THE_32 = 2 ** 32;
const SAFE_HIGH_WORD_MAX = 2 ** 21 - 1;
/** A tag, a name of up to ten digits, its terminator, and eight bytes of value or of framing. */
const ELEMENT_OVERHEAD_BYTES_MAX = 20;

const scratch = Buffer.allocUnsafeSlow(64 * 1024);

function writeInt64(bytes: Buffer, value: Int, at: number): number {
  if (typeof value === 'bigint') return bytes.writeBigInt64LE(value, at);
  return bytes.writeInt32LE(Math.floor(value / TWO_TO_THE_32), bytes.writeUInt32LE(value >>> 0, at));
}

function tagOf(value: Value, type: FieldType): number {
  if (value === null) return NULL;
  switch (type) {
    case 'string':
    case 'json':
      return STRING;
    case 'int':
    case 'time':
      return typeof value === 'number' && (value | 0) === value ? INT32 : INT64;
    case 'float':
      return DOUBLE;
    case 'bool':
      return BOOLEAN;
    case 'datetime':
    case 'date':
      return DATETIME;
    case 'blob':
      return BINARY;
  }
}

function writeValue(bytes: Buffer, tag: number, value: Value, at: number): number {
  switch (tag) {
    case NULL:
      return at;
    case STRING: {
      const length = bytes.write(value as string, at + 4);
      bytes.writeInt32LE(length + 1, at);
      return bytes.writeUInt8(0, at + 4 + length);
    }
    case BINARY: {
      const start = bytes.writeUInt8(0, bytes.writeInt32LE((value as string).length, at));
      return start + bytes.write(value as string, start, 'latin1');
    }
    case INT32:
      return bytes.writeInt32LE(value as number, at);
    case DOUBLE:
      return bytes.writeDoubleLE(value as number, at);
    case BOOLEAN:
      return bytes.writeUInt8(Number(value), at);
    default:
      return writeInt64(bytes, value as Int, at);
  }
}

/** `fields` may include the DocumentID, which is left out. */
export function encodeDocument(fields: readonly StoredField[], values: Readonly<DocumentValues>): Buffer {
  let capacity = 5;
  for (const { id } of fields) {
    const value = values[id];
    capacity += ELEMENT_OVERHEAD_BYTES_MAX + (typeof value === 'string' ? 3 * value.length : 0);
  }
  const bytes = capacity <= scratch.length ? scratch : Buffer.allocUnsafe(capacity);
  let at = 4;
  for (const { id, type } of fields) {
    if (id === DOCUMENT_ID_FIELD_ID) continue;
    const tag = tagOf(values[id], type);
    bytes[at++] = tag;
    const name = String(id);
    for (let index = 0; index < name.length; index++) bytes[at++] = name.charCodeAt(index);
    bytes[at++] = 0;
    at = writeValue(bytes, tag, values[id], at);
  }
  bytes[at++] = 0;
  bytes.writeInt32LE(at, 0);
  const document = Buffer.allocUnsafe(at);
  bytes.copy(document, 0, 0, at);
  return document;
}

function readInt32(bytes: Buffer, at: number): number {
  return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
}

function valueBytes(bytes: Buffer, tag: number, at: number): number {
  switch (tag) {
    case NULL:
      return 0;
    case BOOLEAN:
      return 1;
    case INT32:
      return 4;
    case DOUBLE:
    case DATETIME:
    case INT64:
      return 8;
    case STRING:
      return 4 + readInt32(bytes, at);
    case BINARY:
      return 5 + readInt32(bytes, at);
    default:
      throw new Error(`damaged document: unknown BSON element type ${tag}`);
  }
}

function readValue(bytes: Buffer, tag: number, at: number): Value {
  switch (tag) {
    case NULL:
      return null;
    case BOOLEAN:
      return bytes[at] !== 0;
    case INT32:
      return readInt32(bytes, at);
    case DOUBLE:
      return bytes.readDoubleLE(at);
    case STRING:
      return bytes.toString('utf8', at + 4, at + 3 + readInt32(bytes, at));
    case BINARY:
      return bytes.toString('latin1', at + 5, at + 5 + readInt32(bytes, at));
    default: {
      const high = readInt32(bytes, at + 4);
      if (Math.abs(high) > SAFE_HIGH_WORD_MAX) return narrowInt(bytes.readBigInt64LE(at));
      return high * TWO_TO_THE_32 + (readInt32(bytes, at) >>> 0);
    }
  }
}

/** For bytes from outside: whether they are a document that has each of the fields but its id, once and of its type. */
export function isDocumentOf(document: Buffer, fields: readonly StoredField[]): boolean {
  let at = 4;
  for (const { id, type } of fields) {
    if (id === DOCUMENT_ID_FIELD_ID) continue;
    const tag = document[at++];
    let storedId = 0;
    while (document[at] > 0) storedId = storedId * 10 + document[at++] - 0x30;
    const fitsType = tag === NULL || tag === tagOf(0, type) || tag === tagOf(TWO_TO_THE_32, type);
    const size = fitsType && storedId === id ? valueBytes(document, tag, ++at) : -1;
    if (size < (tag === STRING || tag === BINARY ? 5 : 0)) return false;
    at += size;
  }
  return at === document.length - 1 && document[at] === 0;
}

/** Reads chosen fields of documents in place, skipping the others. */
export class FieldReader {
  readonly #absentValues: readonly Value[];
  readonly #positionById: number[] = [];

  /** No field is given twice. The DocumentID is not in the document: its place is left NULL for the caller to fill. */
  constructor(fields: readonly StoredField[]) {
    this.#absentValues = fields.map((field) => field.absentValue);
    for (const [position, field] of fields.entries()) this.#positionById[field.id] = position;
  }

  /** Puts the values in `into`, in the order of the fields. They do not share memory with `document`. */
  read(document: Buffer, into: Value[] = []): Value[] {
    let missing = this.#absentValues.length;
    for (let position = 0; position < missing; position++) into[position] = this.#absentValues[position];
    let at = 4;
    while (missing > 0 && document[at] !== 0) {
      const tag = document[at++];
      let id = 0;
      while (document[at] > 0) id = id * 10 + document[at++] - 0x30;
      at++;
      const position = this.#positionById[id];
      const size = valueBytes(document, tag, at);
      if (position !== undefined) {
        into[position] = readValue(document, tag, at);
        missing--;
      }
      at += size;
    }
    return into;
  }
}
