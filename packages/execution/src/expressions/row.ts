/** What an expression is evaluated against. */
import type { Slot, Value, Vector } from '@syndrdb/model';

export interface Row {
  get(slot: Slot): Value;
}

export type Evaluator = (row: Row, parameters: readonly Value[]) => Value;

export type Condition = (row: Row, parameters: readonly Value[]) => boolean;

/** For expressions that read no column. */
export const NO_ROW: Row = rowOfValues([]);

/** `values` is indexed by slot. */
export function rowOfValues(values: readonly Value[]): Row {
  return { get: (slot) => values[slot] };
}

/** A row that moves over a batch's columns. */
export class Cursor implements Row {
  readonly #columns: readonly Vector[];
  #position = 0;

  constructor(columns: readonly Vector[]) {
    this.#columns = columns;
  }

  at(position: number): this {
    this.#position = position;
    return this;
  }

  get(slot: Slot): Value {
    return this.#columns[slot].get(this.#position);
  }
}
