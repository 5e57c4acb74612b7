/** A DocumentID is a UUID: 36 characters as a value, 16 bytes at the end of a key. Both forms sort alike. */
import { crc32OfKey } from './crc-32.ts';
import type { Key } from './key.ts';

export const DOCUMENT_ID_BYTES = 16;
export const PARTITION_COUNT = 256;
export const ALL_PARTITIONS: readonly number[] = Array.from({ length: PARTITION_COUNT }, (_, partition) => partition);

const CANONICAL_UUID = /^[0-9a-f]{8}-[0-9a-f]{4}-[0-9a-f]{4}-[0-9a-f]{4}-[0-9a-f]{12}$/;
const HEX_DIGITS = Buffer.from('0123456789abcdef');
/** Where each byte's two digits stand in the text. */
const TEXT_OFFSETS = [0, 2, 4, 6, 9, 11, 14, 16, 19, 21, 24, 26, 28, 30, 32, 34];

const idBytes = Buffer.alloc(DOCUMENT_ID_BYTES);
const idText = Buffer.alloc(36, '-');

/** Whether `text` is a UUID in lower case, the only spelling that a DocumentID has. */
export function isDocumentId(text: string): boolean {
  return CANONICAL_UUID.test(text);
}

function hexDigitAt(text: string, at: number): number {
  const code = text.charCodeAt(at);
  return code <= 0x39 ? code - 0x30 : code - 0x57;
}

export function encodeDocumentId(id: string): Key {
  for (let index = 0; index < DOCUMENT_ID_BYTES; index++) {
    idBytes[index] = (hexDigitAt(id, TEXT_OFFSETS[index]) << 4) | hexDigitAt(id, TEXT_OFFSETS[index] + 1);
  }
  return idBytes.toString('latin1');
}

/** The bytes of the id that ends a document key or an index entry. */
export function idBytesOf(key: Key): Key {
  return key.slice(-DOCUMENT_ID_BYTES);
}

/** The DocumentID held in 16 bytes at `offset`. */
export function formatDocumentId(bytes: Uint8Array, offset: number): string {
  for (let index = 0; index < DOCUMENT_ID_BYTES; index++) {
    const byte = bytes[offset + index];
    idText[TEXT_OFFSETS[index]] = HEX_DIGITS[byte >> 4];
    idText[TEXT_OFFSETS[index] + 1] = HEX_DIGITS[byte & 0xf];
  }
  return idText.toString('latin1');
}

/** The DocumentID that ends a document key or an index entry. */
export function documentIdOf(key: Key): string {
  const start = key.length - DOCUMENT_ID_BYTES;
  for (let index = 0; index < DOCUMENT_ID_BYTES; index++) idBytes[index] = key.charCodeAt(start + index);
  return formatDocumentId(idBytes, 0);
}

/** The partition of the document whose id ends `key`: the low byte of the id's CRC-32. */
export function partitionOf(key: Key): number {
  return crc32OfKey(key, key.length - DOCUMENT_ID_BYTES) & (PARTITION_COUNT - 1);
}
