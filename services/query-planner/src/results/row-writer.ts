/** Writes a query's batches as the JSON rows of a reply. */
import { evaluate, type Pace } from '@syndrdb/execution';
import { type Batch, type Expression, formatAsJson, noteAllocation, type Value, type Vector } from '@syndrdb/model';
import { DatabaseError } from '@syndrdb/protocol';
import type { Output } from '../binder/relation.ts';
import type { NestedShape, ObjectShape, Shape, ShapedRelation } from '../binder/result-shape.ts';
import type { RowChunks } from './result.ts';

/** A chunk ends at whichever comes first, so that neither wide rows nor many make a big one. */
const CHUNK_CHARACTERS_MAX = 256 * 1024;
const CHUNK_ROWS_MAX = 1024;

type Writer = (columns: readonly Vector[], row: number) => string;

const ROW_WRITERS = new WeakMap<ObjectShape, Writer>();

/** An object without its closing brace, so that nested documents can follow. */
function openObjectWriter({ members }: ObjectShape, outputs: readonly Output[]): Writer {
  const prefixes = members.map(({ key }, position) => `${position === 0 ? '' : ','}${JSON.stringify(key)}:`);
  const writers = members.map(({ value }): Writer => {
    if (typeof value !== 'number') return objectWriter(value, outputs);
    const { slot, type } = outputs[value];
    return (columns, row) => formatAsJson(columns[slot].get(row), type);
  });
  return (columns, row) => {
    let text = '{';
    for (let position = 0; position < writers.length; position++) {
      text += prefixes[position] + writers[position](columns, row);
      // A row is never split, and is copied whole on its way out.
      if (text.length > CHUNK_CHARACTERS_MAX) noteAllocation(text.length);
    }
    return text;
  };
}

function objectWriter(shape: ObjectShape, outputs: readonly Output[]): Writer {
  const write = openObjectWriter(shape, outputs);
  if (shape.presence === undefined) return (columns, row) => `${write(columns, row)}}`;
  const { slot } = outputs[shape.presence];
  return (columns, row) => (columns[slot].get(row) === null ? 'null' : `${write(columns, row)}}`);
}

async function* flatRows(
  shape: ObjectShape,
  outputs: readonly Output[],
  batches: AsyncIterable<Batch>,
  pace: Pace,
): RowChunks {
  const write = ROW_WRITERS.get(shape) ?? objectWriter(shape, outputs);
  ROW_WRITERS.set(shape, write);
  for await (const { columns, rows } of batches) {
    for (let next = 0; next < rows.length; ) {
      const chunk: string[] = [];
      for (let size = 0; next < rows.length && size < CHUNK_CHARACTERS_MAX && chunk.length < CHUNK_ROWS_MAX; next++) {
        const text = write(columns, rows[next]);
        chunk.push(text);
        size += text.length;
      }
      yield chunk;
      if (pace.isDue()) await pace.pause();
    }
  }
}

/** One document of a nested result, and by branch and id the documents nested in it. */
interface Nest {
  readonly opening: string;
  readonly nested: readonly Map<Value, Nest>[];
}

class NestWriter {
  readonly idSlot: number;
  readonly #shape: NestedShape;
  readonly #open: Writer;
  readonly #branches: readonly NestWriter[];

  constructor(shape: NestedShape, outputs: readonly Output[]) {
    this.idSlot = outputs[shape.identity].slot;
    this.#shape = shape;
    this.#open = openObjectWriter(shape.object, outputs);
    this.#branches = shape.branches.map((branch) => new NestWriter(branch.shape, outputs));
  }

  /** Adds what a joined row says of the document `nest`, which is begun if need be. */
  add(known: Nest | undefined, columns: readonly Vector[], row: number): Nest {
    const nest = known ?? { opening: this.#open(columns, row), nested: this.#branches.map(() => new Map()) };
    for (const [position, branch] of this.#branches.entries()) {
      const id = columns[branch.idSlot].get(row);
      if (id !== null) nest.nested[position].set(id, branch.add(nest.nested[position].get(id), columns, row));
    }
    return nest;
  }

  write({ opening, nested }: Nest): string {
    const members = this.#shape.branches.map(({ key, isList }, position) => {
      const documents = [...nested[position].values()].map((nest) => this.#branches[position].write(nest));
      return `,${JSON.stringify(key)}:${isList ? `[${documents.join(',')}]` : (documents[0] ?? 'null')}`;
    });
    return `${opening}${members.join('')}}`;
  }
}

function rowCount(name: string, expression: Expression | undefined, parameters: readonly Value[]): number | undefined {
  const value = expression ? evaluate(expression, parameters) : null;
  if (Number(value) < 0) throw new DatabaseError('ERR_INVALID_VALUE', `${name} must not be negative`);
  return value === null ? undefined : Number(value);
}

async function* nestedRows(
  { root, window }: Extract<Shape, { kind: 'nested' }>,
  outputs: readonly Output[],
  batches: AsyncIterable<Batch>,
  parameters: readonly Value[],
): RowChunks {
  const writer = new NestWriter(root, outputs);
  const first = rowCount('OFFSET', window.offset, parameters) ?? 0;
  const end = first + (rowCount('LIMIT', window.limit, parameters) ?? Number.POSITIVE_INFINITY);
  let position = -1;
  let id: Value | undefined;
  let nest: Nest | undefined;
  for await (const { columns, rows } of batches) {
    const chunk: string[] = [];
    for (const row of rows) {
      if (columns[writer.idSlot].get(row) !== id) {
        if (nest) chunk.push(writer.write(nest));
        [id, nest] = [columns[writer.idSlot].get(row), undefined];
        position++;
      }
      if (position >= first && position < end) nest = writer.add(nest, columns, row);
    }
    if (chunk.length > 0) yield chunk;
    if (position >= end) return;
  }
  if (nest) yield [writer.write(nest)];
}

export function writeRows(
  { shape, outputs }: ShapedRelation,
  batches: AsyncIterable<Batch>,
  parameters: readonly Value[],
  pace: Pace,
): RowChunks {
  if (shape.kind === 'nested') return nestedRows(shape, outputs, batches, parameters);
  return flatRows(shape.row, outputs, batches, pace);
}
