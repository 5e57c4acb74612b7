/** A sample of a bundle for the optimizer. Keys cannot be picked by position, so it reads a few documents at each of many points between the first id and the last. */
import { compareKeys, DOCUMENT_ID_BYTES, idBytesOf, type Key, partitionOf, prefixRange } from '@syndrdb/model';
import { keyAfter, type Snapshot } from '../store/snapshot.ts';
import { passOver, type Visitor } from '../store/store-reader.ts';

const SAMPLE_BYTES_MAX = 4 * 1024 * 1024;
const DOCUMENTS_PER_POINT = 5;
/** Documents skipped between two that are taken. It varies, so that data with a period is not sampled in step with it. */
const GAP_MAX = 23;

function idNumber(key: Key): bigint {
  return BigInt(`0x${Buffer.from(idBytesOf(key), 'latin1').toString('hex')}`);
}

/** A damaged document is left out: it should fail the queries that read it, and not the planning of all the others. */
export function sampleDocuments(
  snapshot: Snapshot,
  space: Key,
  mask: Uint8Array | undefined,
  documentCount: number,
  size: number,
): Buffer[] {
  const whole = prefixRange(space);
  const ends: bigint[] = [];
  for (const reverse of [false, true]) snapshot.scan(whole, reverse, (key) => ends.push(idNumber(key)) < 0, passOver);
  if (ends.length === 0) return [];

  const isDense = documentCount <= size * GAP_MAX;
  const pointCount = isDense ? 1 : Math.ceil(size / DOCUMENTS_PER_POINT);
  const gapMax = isDense ? 2 * Math.floor((documentCount - 1) / size) + 1 : GAP_MAX;
  const documents: Buffer[] = [];
  let [start, bytes, gap] = [whole.start, 0, 0];
  for (let point = 0; point < pointCount && bytes < SAMPLE_BYTES_MAX; point++) {
    const id = ends[0] + ((ends[1] - ends[0]) * BigInt(point)) / BigInt(pointCount);
    const pointKey =
      space + Buffer.from(id.toString(16).padStart(2 * DOCUMENT_ID_BYTES, '0'), 'hex').toString('latin1');
    const wanted = Math.ceil((size * (point + 1)) / pointCount);
    if (compareKeys(pointKey, start) > 0) start = pointKey;
    const visit: Visitor = (key, document) => {
      if (mask?.[partitionOf(key)] === 0 || gap-- > 0) return true;
      documents.push(Buffer.from(document));
      [start, bytes, gap] = [keyAfter(key), bytes + document.length, partitionOf(key) % gapMax];
      return documents.length < wanted && bytes < SAMPLE_BYTES_MAX;
    };
    snapshot.scan({ start, end: whole.end }, false, visit, passOver);
  }
  return documents;
}
