/** Writes a query's batches as the JSON rows of a reply. */
import { boundsOf, flatten, type MemoryBudget, rowLength, rowLengthBound } from '@syndrdb/execution';
import { type Batch, noteAllocation, type Steps, type Value } from '@syndrdb/model';
import type { Pacer } from '@syndrdb/runtime';
import type { Output } from '../binder/relation.ts';
import type { ObjectShape, Shape, ShapedRelation } from '../binder/result-shape.ts';
import { type Nest, NestWriter } from './nest-writer.ts';
import { ObjectWriter, QUICK_ROW_LENGTH_MAX } from './object-writer.ts';
import type { RowChunks } from './result.ts';

/** A chunk ends at whichever comes first, so that neither wide rows nor many make a big one. */
const CHUNK_CHARACTERS_MAX = 256 * 1024;
const CHUNK_ROWS_MAX = 1024;
/** What a nested document takes beside its text, while its root is gathered. */
const NEST_BYTES = 160;

/** Those of the query. */
interface Resources {
  readonly pacer: Pacer;
  readonly memory: MemoryBudget;
}

const ROW_WRITERS = new WeakMap<ObjectShape, ObjectWriter>();

/** Joining a long row's pieces is a step of its own, since whoever takes it next copies it again. */
function* inOnePiece(steps: Steps<string>): Steps<string> {
  const text = yield* steps;
  if (text.length <= QUICK_ROW_LENGTH_MAX) return text;
  flatten(text);
  yield;
  return text;
}

async function* flatRows(
  shape: ObjectShape,
  outputs: readonly Output[],
  batches: AsyncIterable<Batch>,
  { pacer, memory }: Resources,
): RowChunks {
  const writer = ROW_WRITERS.get(shape) ?? new ObjectWriter(shape, outputs);
  ROW_WRITERS.set(shape, writer);
  for await (const { columns, rows } of batches) {
    const mayBeLong = rowLengthBound(columns, writer.slots) > QUICK_ROW_LENGTH_MAX;
    for (let next = 0; next < rows.length; ) {
      const chunk: string[] = [];
      for (let size = 0; next < rows.length && size < CHUNK_CHARACTERS_MAX && chunk.length < CHUNK_ROWS_MAX; next++) {
        const length = mayBeLong ? rowLength(columns, writer.slots, rows[next]) : 0;
        memory.checkRowLength(length);
        const text =
          length > QUICK_ROW_LENGTH_MAX
            ? await pacer.finish(inOnePiece(writer.writeInSteps(columns, rows[next])))
            : writer.write(columns, rows[next]);
        chunk.push(text);
        size += text.length;
      }
      yield chunk;
      if (pacer.isDue()) await pacer.pause();
    }
  }
}

/** A root and all that is nested in it are one row. So they cannot spill, but count against the budget and a row's limit. */
async function* nestedRows(
  { root, window }: Extract<Shape, { kind: 'nested' }>,
  outputs: readonly Output[],
  batches: AsyncIterable<Batch>,
  parameters: readonly Value[],
  { pacer, memory }: Resources,
): RowChunks {
  const writer = new NestWriter(root, outputs);
  const [first, end] = await pacer.finish(boundsOf(window, parameters));
  const reservation = memory.reserve();
  const held = { length: 0, bytes: 0 };
  let [position, unpausedLength] = [-1, 0];
  let id: Value | undefined;
  let nest: Nest | undefined;

  const hold = (length: number): void => {
    held.length += length;
    held.bytes += length + NEST_BYTES;
    unpausedLength += length;
    memory.checkRowLength(held.length);
    noteAllocation(length + NEST_BYTES);
    reservation.resize(held.bytes);
  };

  /** Takes rows from `start` until the roots that they end make a chunk, and returns the next. */
  function* fill({ columns, rows }: Batch, start: number, chunk: string[]): Steps<number> {
    let next = start;
    for (let size = 0; next < rows.length && size < CHUNK_CHARACTERS_MAX; next++) {
      const rootId = columns[writer.idSlot].get(rows[next]);
      if (rootId !== id) {
        if (nest) size += chunk[chunk.push(yield* inOnePiece(writer.write(nest))) - 1].length;
        [id, nest, held.length, held.bytes] = [rootId, undefined, 0, 0];
        position++;
      }
      if (position >= first && position < end) nest = yield* writer.add(nest, columns, rows[next], hold);
      if (unpausedLength < CHUNK_CHARACTERS_MAX) continue;
      unpausedLength = 0;
      yield;
    }
    return next;
  }

  try {
    for await (const batch of batches) {
      for (let next = 0; next < batch.rows.length; ) {
        const chunk: string[] = [];
        next = await pacer.finish(fill(batch, next, chunk));
        if (chunk.length > 0) yield chunk;
        if (position >= end) return;
        if (pacer.isDue()) await pacer.pause();
      }
    }
    if (nest) yield [await pacer.finish(inOnePiece(writer.write(nest)))];
  } finally {
    reservation.release();
  }
}

export function writeRows(
  { shape, outputs }: ShapedRelation,
  batches: AsyncIterable<Batch>,
  parameters: readonly Value[],
  resources: Resources,
): RowChunks {
  if (shape.kind === 'nested') return nestedRows(shape, outputs, batches, parameters, resources);
  return flatRows(shape.row, outputs, batches, resources);
}
