/** Rows copied out of batches, so that holding them keeps no page alive and their size is known. */
import {
  type Batch,
  DictionaryVector,
  NumberVector,
  type Slot,
  type Value,
  ValueVector,
  type Vector,
} from '@syndrdb/model';
import { rowRange, withRoom } from '../kernels/vectors.ts';
import { bytesOfValue } from './budget.ts';

const NO_NUMBERS = new Float64Array(0);

const CHUNK_BITS = 12;
const CHUNK_MASK = 2 ** CHUNK_BITS - 1;

/** One array of a million values would stall the server each time that it grew. */
class ChunkedVector implements Vector {
  longest = 0;
  readonly #chunks: Value[][] = [];
  #count = 0;

  get(row: number): Value {
    return this.#chunks[row >> CHUNK_BITS][row & CHUNK_MASK];
  }

  push(value: Value): void {
    if (typeof value === 'string' && value.length > this.longest) this.longest = value.length;
    if ((this.#count & CHUNK_MASK) === 0) this.#chunks.push([]);
    this.#chunks[this.#count++ >> CHUNK_BITS].push(value);
  }
}

/** Holds doubles until a value of another kind comes. */
class ColumnBuffer {
  #numbers = NO_NUMBERS;
  #values: ChunkedVector | undefined;
  #valueBytes = 0;
  #count = 0;

  get bytes(): number {
    return this.#values ? this.#valueBytes : this.#count * Float64Array.BYTES_PER_ELEMENT;
  }

  get vector(): Vector {
    return this.#values ?? new NumberVector(this.#numbers);
  }

  append(vector: Vector, rows: Int32Array): void {
    if (this.#values || !(vector instanceof NumberVector)) {
      for (let index = 0; index < rows.length; index++) this.#push(vector.get(rows[index]));
      return;
    }
    const [source, start] = [vector.numbers, this.#count];
    const numbers = withRoom(this.#numbers, start + rows.length);
    for (let index = 0; index < rows.length; index++) numbers[start + index] = source[rows[index]];
    this.#numbers = numbers;
    this.#count += rows.length;
  }

  take(positions: Int32Array): Vector {
    const [values, source] = [this.#values, this.#numbers];
    if (values) {
      const taken: Value[] = new Array(positions.length);
      for (let index = 0; index < taken.length; index++) {
        taken[index] = positions[index] < 0 ? null : values.get(positions[index]);
      }
      return new ValueVector(taken);
    }
    const numbers = new Float64Array(positions.length);
    for (let index = 0; index < numbers.length; index++) {
      numbers[index] = positions[index] < 0 ? Number.NaN : source[positions[index]];
    }
    return new NumberVector(numbers);
  }

  #push(value: Value): void {
    if (!this.#values && (value === null || typeof value === 'number')) {
      this.#numbers = withRoom(this.#numbers, this.#count + 1);
      this.#numbers[this.#count++] = value ?? Number.NaN;
      return;
    }
    if (!this.#values) {
      const { vector } = this;
      this.#values = new ChunkedVector();
      for (let row = 0; row < this.#count; row++) this.#values.push(vector.get(row));
      this.#valueBytes = this.#count * bytesOfValue(null);
      this.#numbers = NO_NUMBERS;
    }
    this.#values.push(value);
    this.#valueBytes += bytesOfValue(value);
  }
}

/** Holds the codes of batches that all have one dictionary. */
class CodeBuffer {
  readonly entries: readonly Value[];
  readonly #entryBytes: number;
  #codes = new Uint16Array(0);
  #count = 0;

  constructor(entries: readonly Value[]) {
    this.entries = entries;
    this.#entryBytes = entries.reduce((total: number, entry) => total + bytesOfValue(entry), 0);
  }

  get bytes(): number {
    return this.#entryBytes + this.#count * Uint16Array.BYTES_PER_ELEMENT;
  }

  get vector(): Vector {
    return new DictionaryVector(this.#codes, this.entries);
  }

  append({ codes: source }: DictionaryVector, rows: Int32Array): void {
    const start = this.#count;
    const codes = withRoom(this.#codes, start + rows.length);
    for (let index = 0; index < rows.length; index++) codes[start + index] = source[rows[index]];
    this.#codes = codes;
    this.#count += rows.length;
  }

  take(positions: Int32Array): Vector {
    const [source, entries] = [this.#codes, this.entries];
    if (positions.some((position) => position < 0))
      return new ValueVector(Array.from(positions, (position) => (position < 0 ? null : entries[source[position]])));
    const codes = new Uint16Array(positions.length);
    for (let index = 0; index < codes.length; index++) codes[index] = source[positions[index]];
    return new DictionaryVector(codes, entries);
  }

  expanded(): ColumnBuffer {
    const buffer = new ColumnBuffer();
    buffer.append(this.vector, rowRange(0, this.#count));
    return buffer;
  }
}

export class RowBuffer {
  rowCount = 0;
  readonly #slots: readonly Slot[];
  readonly #buffers: (ColumnBuffer | CodeBuffer)[] = [];

  constructor(slots: readonly Slot[]) {
    this.#slots = [...new Set(slots)];
    for (const slot of slots) this.#buffers[slot] = new ColumnBuffer();
  }

  /** A row with no columns still counts a byte, so that no number of them is free. */
  get bytes(): number {
    return this.#slots.reduce((total, slot) => total + this.#buffers[slot].bytes, this.rowCount);
  }

  /** By slot, with the rows at the positions 0 to `rowCount` - 1. */
  get columns(): Vector[] {
    const columns: Vector[] = [];
    for (const slot of this.#slots) columns[slot] = this.#buffers[slot].vector;
    return columns;
  }

  /** Takes any number of rows. */
  append({ columns, rows }: Batch): void {
    for (const slot of this.#slots) this.#appendTo(slot, columns[slot], rows);
    this.rowCount += rows.length;
  }

  /** A dense copy of one column, with NULL for each negative position. */
  take(slot: Slot, positions: Int32Array): Vector {
    return this.#buffers[slot].take(positions);
  }

  #appendTo(slot: Slot, vector: Vector, rows: Int32Array): void {
    const isCoded = vector instanceof DictionaryVector;
    if (isCoded && this.rowCount === 0 && rows.length >= 2 * vector.entries.length)
      this.#buffers[slot] = new CodeBuffer(vector.entries);
    const buffer = this.#buffers[slot];
    if (buffer instanceof ColumnBuffer) buffer.append(vector, rows);
    else if (isCoded && vector.entries === buffer.entries) buffer.append(vector, rows);
    else {
      this.#buffers[slot] = buffer.expanded();
      this.#appendTo(slot, vector, rows);
    }
  }
}
