/** A file of documents is BSON values end to end, as mongodump writes them: each a stored document, with its id as `_id`. */
import {
  allFieldsOf,
  type BundleRecord,
  DOCUMENT_ID_BYTES,
  idBytesOf,
  isDocumentOf,
  type Key,
  type Mutation,
} from '@syndrdb/model';

const LENGTH_BYTES = 4;
/** A binary element named `_id`, of 16 bytes, of the subtype for UUIDs. */
const ID_PREFIX = Buffer.from('\x05_id\x00\x10\x00\x00\x00\x04', 'latin1');
const ID_ELEMENT_BYTES = ID_PREFIX.length + DOCUMENT_ID_BYTES;
const FILE_NAME = /^bundles\/(\d+)\/\d+\.bson$/;

export function documentFileName(bundleId: number, number: number): string {
  return `bundles/${bundleId}/${String(number).padStart(6, '0')}.bson`;
}

/** Undefined if it is not the name of a file of documents. */
export function bundleIdInName(name: string): number | undefined {
  const digits = FILE_NAME.exec(name)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

export function encodeDocumentFile(documents: readonly Mutation[]): Buffer {
  const file = Buffer.allocUnsafe(
    documents.reduce((total, { value }) => total + (value as Buffer).length + ID_ELEMENT_BYTES, 0),
  );
  let at = 0;
  for (const { key, value } of documents) {
    const document = value as Buffer;
    at = file.writeInt32LE(document.length + ID_ELEMENT_BYTES, at);
    at += ID_PREFIX.copy(file, at);
    at += file.write(idBytesOf(key), at, 'latin1');
    at += document.copy(file, at, LENGTH_BYTES);
  }
  return file;
}

/** The documents take over the file's memory. Undefined if any of them is not one of the bundle. */
export function decodeDocumentFile(file: Buffer, bundle: BundleRecord, space: Key): Mutation[] | undefined {
  const fields = allFieldsOf(bundle);
  const documents: Mutation[] = [];
  for (let at = 0; at < file.length; ) {
    const [prefixStart, bodyStart] = [at + LENGTH_BYTES, at + LENGTH_BYTES + ID_ELEMENT_BYTES];
    const end = bodyStart < file.length ? at + file.readInt32LE(at) : 0;
    if (end <= bodyStart || end > file.length) return undefined;
    if (ID_PREFIX.compare(file, prefixStart, prefixStart + ID_PREFIX.length) !== 0) return undefined;
    const key = space + file.toString('latin1', bodyStart - DOCUMENT_ID_BYTES, bodyStart);
    const value = file.subarray(bodyStart - LENGTH_BYTES, end);
    value.writeInt32LE(value.length);
    if (!isDocumentOf(value, fields)) return undefined;
    documents.push({ key, value });
    at = end;
  }
  return documents;
}
