/**
 * A key table that stops growing when memory runs out. Rows with the keys that it has go on being numbered; the others
 * are set aside in partitions, each of which a new table then takes. The first batch always fits, so this ends.
 */
import { type Batch, firstRows, type Slot, type ValueType } from '@syndrdb/model';
import type { ExecutionContext } from '../context.ts';
import { hashable } from '../expressions/match-key.ts';
import { rowsExcept, rowsWhere } from '../kernels/row-lists.ts';
import { gather, pick } from '../kernels/vectors.ts';
import type { Reservation } from '../memory/budget.ts';
import { Partitions } from '../memory/partitions.ts';
import type { Spool } from '../memory/spool.ts';
import { paced } from '../pacing/paced.ts';
import { firstAppearances, KeyTable } from './key-table.ts';
import { ABSENT } from './number-table.ts';

export interface KeyedRows {
  readonly keys: readonly { readonly slot: Slot; readonly type: ValueType }[];
  /** All that a row carries, the keys included. */
  readonly slots: readonly Slot[];
}

interface Admitted {
  /** There may be none. */
  readonly rows: Int32Array;
  readonly ids: Int32Array;
  /** The first row of each new key. */
  readonly newRows: Int32Array;
}

export class SpillingKeyTable {
  readonly #shape: KeyedRows;
  readonly #types: readonly ValueType[];
  readonly #context: ExecutionContext;
  readonly #depth: number;
  readonly #reservation: Reservation;
  #table: KeyTable;
  #overflow: Partitions | undefined;

  /** `depth` is how many times these rows have been partitioned already. */
  constructor(shape: KeyedRows, context: ExecutionContext, depth: number) {
    this.#shape = shape;
    this.#types = shape.keys.map(({ type }) => type);
    this.#context = context;
    this.#depth = depth;
    this.#reservation = context.memory.reserve();
    this.#table = new KeyTable(this.#types);
  }

  get size(): number {
    return this.#table.size;
  }

  /** Whether the table fits in memory, along with what its user keeps for the keys. */
  fits(userBytes: number): boolean {
    return this.#reservation.resize(this.#table.bytes + userBytes) || this.#shape.keys.length === 0;
  }

  freeze(): void {
    this.#overflow ??= new Partitions(this.#shape.slots, this.#types, this.#context.memory, this.#depth);
  }

  async admit({ columns, rows }: Batch): Promise<Admitted> {
    const values = this.#shape.keys.map(({ slot }) => gather(columns[slot], rows));
    const keys = await paced(hashable(values, this.#types, rows.length), this.#context.pace);
    if (!this.#overflow) {
      const sizeBefore = this.size;
      const ids = this.#table.intern(keys, rows.length);
      return { rows, ids, newRows: pick(rows, firstAppearances(ids, sizeBefore, this.size - sizeBefore)) };
    }
    const ids = this.#table.find(keys, rows.length);
    const known = rowsWhere(firstRows(rows.length), (index) => ids[index] !== ABSENT);
    const unknown = rowsExcept(firstRows(rows.length), known);
    await this.#overflow.add(
      { columns, rows: pick(rows, unknown) },
      keys.map((key) => gather(key, unknown)),
    );
    return { rows: pick(rows, known), ids: pick(ids, known), newRows: firstRows(0) };
  }

  /** Frees the table, and gives the rows that were set aside. */
  async takeOverflow(): Promise<readonly Spool[]> {
    this.#table = new KeyTable([]);
    this.#reservation.release();
    return (await this.#overflow?.finish())?.filter((spool) => spool.rowCount > 0) ?? [];
  }

  async close(): Promise<void> {
    this.#reservation.release();
    await this.#overflow?.close();
  }
}
