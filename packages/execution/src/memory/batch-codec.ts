/** A batch as bytes, for spill files and the network: MessagePack around the raw bytes of its typed arrays. */
import {
  type Batch,
  DictionaryVector,
  firstRows,
  NumberVector,
  type Slot,
  type Value,
  ValueVector,
  type Vector,
} from '@syndrdb/model';
import { Packr } from 'msgpackr';
import { gather } from '../kernels/vectors.ts';
import { SPILL_BLOCK_BYTES } from '../limits.ts';

type EncodedVector =
  | readonly [kind: 'numbers', bytes: Uint8Array]
  | readonly [kind: 'dictionary', codeBytes: Uint8Array, entries: readonly Value[]]
  | readonly [kind: 'values', values: readonly Value[]];

type EncodedBatch = readonly [rowCount: number, columns: readonly (readonly [Slot, EncodedVector])[]];

const KEPT_BYTES_MAX = 8 * 2 ** 20;

const packr = new Packr({ useRecords: false, int64AsType: 'bigint' });

function bytesOf(items: Float64Array | Uint16Array, count: number): Buffer {
  return Buffer.from(items.buffer, items.byteOffset, count * items.BYTES_PER_ELEMENT);
}

function encodeVector(vector: Vector, count: number): EncodedVector {
  if (vector instanceof NumberVector) return ['numbers', bytesOf(vector.numbers, count)];
  if (vector instanceof DictionaryVector && vector.entries.length * 2 <= count) {
    return ['dictionary', bytesOf(vector.codes, count), vector.entries];
  }
  const values: Value[] = new Array(count);
  for (let row = 0; row < count; row++) values[row] = vector.get(row);
  return ['values', values];
}

/** Typed arrays are copied, since they need alignment. */
function decodeVector(encoded: EncodedVector): Vector {
  switch (encoded[0]) {
    case 'numbers':
      return new NumberVector(new Float64Array(new Uint8Array(encoded[1]).buffer));
    case 'dictionary':
      return new DictionaryVector(new Uint16Array(new Uint8Array(encoded[1]).buffer), encoded[2]);
    case 'values':
      return new ValueVector(encoded[1]);
  }
}

export function encodeBatch({ columns, rows }: Batch): Buffer {
  const encoded: [Slot, EncodedVector][] = [];
  columns.forEach((vector, slot) => {
    if (vector) encoded.push([slot, encodeVector(gather(vector, rows), rows.length)]);
  });
  const bytes = packr.pack([rows.length, encoded] satisfies EncodedBatch);
  // The packer would keep the buffer that it has grown, several times this size.
  if (bytes.length > KEPT_BYTES_MAX) packr.useBuffer(Buffer.allocUnsafeSlow(SPILL_BLOCK_BYTES));
  return bytes;
}

export function decodeBatch(bytes: Buffer): Batch {
  const [rowCount, encoded]: EncodedBatch = packr.unpack(bytes);
  const columns: Vector[] = [];
  for (const [slot, vector] of encoded) columns[slot] = decodeVector(vector);
  return { columns, rows: firstRows(rowCount) };
}
