/** Rows split into spools by the hash of their keys, so that equal keys meet in one. All share one file. */
import { type Batch, NumberVector, type Slot, type ValueType, type Vector } from '@syndrdb/model';
import { matchKey } from '../expressions/match-key.ts';
import { hashNumber, hashValue, mix } from '../hashing/hash.ts';
import { SPILL_FAN_OUT } from '../limits.ts';
import { lightSlices } from '../pacing/weight.ts';
import type { MemoryBudget } from './budget.ts';
import { SpillFile } from './spill-file.ts';
import { Spool } from './spool.ts';

export class Partitions {
  readonly #keyTypes: readonly ValueType[];
  readonly #slots: readonly Slot[];
  readonly #memory: MemoryBudget;
  readonly #seed: number;
  readonly #file: SpillFile;
  readonly #spools: readonly Spool[];

  /** Each `depth` has a hash of its own, so a partition can be split again. */
  constructor(slots: readonly Slot[], keyTypes: readonly ValueType[], memory: MemoryBudget, depth: number) {
    this.#keyTypes = keyTypes;
    this.#slots = slots;
    this.#memory = memory;
    this.#seed = mix(1, depth + 2);
    this.#file = new SpillFile(memory.spill);
    this.#spools = Array.from({ length: SPILL_FAN_OUT }, () => new Spool(slots, this.#file));
  }

  /** `keys` are dense for the rows. */
  async add({ columns, rows }: Batch, keys: readonly Vector[]): Promise<void> {
    const hashes = new Int32Array(rows.length).fill(this.#seed);
    for (const [position, key] of keys.entries()) mixIn(hashes, key, this.#keyTypes[position]);
    for (const [partition, part] of split(rows, hashes).entries()) {
      if (part.length === 0) continue;
      for (const slice of lightSlices({ columns, rows: part }, this.#slots, this.#memory))
        await this.#spools[partition].append(slice);
    }
  }

  /** All of them, empty ones too. They can be read until `close`. */
  async finish(): Promise<readonly Spool[]> {
    for (const spool of this.#spools) await spool.flush();
    return this.#spools;
  }

  close(): Promise<void> {
    return this.#file.close();
  }
}

function mixIn(hashes: Int32Array, key: Vector, type: ValueType): void {
  const numbers = key instanceof NumberVector ? key.numbers : undefined;
  for (let row = 0; row < hashes.length; row++) {
    hashes[row] =
      numbers && !Number.isNaN(numbers[row])
        ? hashNumber(numbers[row], hashes[row])
        : hashValue(matchKey(key.get(row), type), hashes[row]);
  }
}

function partitionOf(hash: number): number {
  return ((hash >>> 16) * SPILL_FAN_OUT) >>> 16;
}

/** A counting sort. */
function split(rows: Int32Array, hashes: Int32Array): Int32Array[] {
  const counts = new Int32Array(SPILL_FAN_OUT);
  for (let index = 0; index < rows.length; index++) counts[partitionOf(hashes[index])]++;
  const ends = new Int32Array(SPILL_FAN_OUT);
  for (let partition = 1; partition < SPILL_FAN_OUT; partition++) {
    ends[partition] = ends[partition - 1] + counts[partition - 1];
  }
  const sorted = new Int32Array(rows.length);
  for (let index = 0; index < rows.length; index++) sorted[ends[partitionOf(hashes[index])]++] = rows[index];
  return Array.from(ends, (end, partition) => sorted.subarray(end - counts[partition], end));
}
