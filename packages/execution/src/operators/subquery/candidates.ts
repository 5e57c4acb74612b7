/**
 * The values of an uncorrelated subquery, kept for `operand operator ANY (values)`. Only the least and the greatest
 * matter unless the operator is `=`. That one needs them all: in a table while memory lasts, and then in a spool, which
 * is read once for each batch of operands.
 */
import {
  type Batch,
  type ComparisonOperator,
  comparatorFor,
  firstRows,
  type Value,
  type ValueType,
  type Vector,
} from '@syndrdb/model';
import type { ExecutionContext, Pace } from '../../context.ts';
import { comparisonFor } from '../../expressions/comparison.ts';
import { hashable } from '../../expressions/match-key.ts';
import { KeyTable } from '../../hashing/key-table.ts';
import { ABSENT } from '../../hashing/number-table.ts';
import { rowsWhere } from '../../kernels/row-lists.ts';
import { gather, vectorOf } from '../../kernels/vectors.ts';
import type { Reservation } from '../../memory/budget.ts';
import { SpillFile } from '../../memory/spill-file.ts';
import { Spool } from '../../memory/spool.ts';
import { paced } from '../../pacing/paced.ts';

export class Candidates {
  readonly #operator: ComparisonOperator;
  readonly #type: ValueType;
  readonly #pace: Pace;
  readonly #reservation: Reservation;
  readonly #table: KeyTable;
  readonly #file: SpillFile;
  readonly #overflow: Spool;
  #isFull = false;
  #isEmpty = true;
  #hasNull = false;
  #least: Value = null;
  #greatest: Value = null;

  constructor(operator: ComparisonOperator, type: ValueType, { pace, memory }: ExecutionContext) {
    this.#operator = operator;
    this.#type = type;
    this.#pace = pace;
    this.#reservation = memory.reserve();
    this.#table = new KeyTable([type]);
    this.#file = new SpillFile(memory.spill);
    this.#overflow = new Spool([0], this.#file);
  }

  async add(values: Vector, count: number): Promise<void> {
    this.#isEmpty = false;
    const compare = comparatorFor(this.#type);
    for (let row = 0; row < count; row++) {
      const value = values.get(row);
      this.#hasNull ||= value === null;
      if (value === null || this.#operator === '=') continue;
      if (this.#least === null || compare(value, this.#least) < 0) this.#least = value;
      if (this.#greatest === null || compare(value, this.#greatest) > 0) this.#greatest = value;
    }
    if (this.#operator !== '=') return;
    const keys = await paced(hashable([values], [this.#type], count), this.#pace);
    if (this.#isFull) {
      const ids = this.#table.find(keys, count);
      // The values themselves, since a long one's key does not survive being written as UTF-8.
      const unknown: Batch = { columns: [values], rows: rowsWhere(firstRows(count), (row) => ids[row] === ABSENT) };
      await this.#overflow.append(unknown);
    } else {
      this.#table.intern(keys, count);
      this.#isFull = !this.#reservation.resize(this.#table.bytes);
    }
  }

  /** The test's value for each operand. */
  async test(operands: readonly Value[], operandType: ValueType): Promise<Value[]> {
    if (this.#isEmpty) return operands.map(() => false);
    const holds = this.#operator === '=' ? await this.#equalAny(operands) : this.#compareToEnds(operands, operandType);
    return operands.map((operand, row) => (operand === null ? null : holds(row) || (this.#hasNull ? null : false)));
  }

  close(): Promise<void> {
    this.#reservation.release();
    return this.#file.close();
  }

  #compareToEnds(operands: readonly Value[], operandType: ValueType): (row: number) => boolean {
    const holds = comparisonFor(this.#operator, operandType, this.#type);
    return (row) => this.#least !== null && (holds(operands[row], this.#least) || holds(operands[row], this.#greatest));
  }

  async #equalAny(operands: readonly Value[]): Promise<(row: number) => boolean> {
    const keys = await paced(hashable([vectorOf(operands)], [this.#type], operands.length), this.#pace);
    const idsInTable = this.#table.find(keys, operands.length);
    if (this.#overflow.rowCount === 0) return (row) => idsInTable[row] !== ABSENT;
    const sought = new KeyTable([this.#type]);
    const soughtIds = sought.intern(keys, operands.length).slice();
    const isFound = new Uint8Array(sought.size);
    for await (const batch of this.#overflow) {
      const spooled = hashable([gather(batch.columns[0], batch.rows)], [this.#type], batch.rows.length);
      const ids = sought.find(await paced(spooled, this.#pace), batch.rows.length);
      for (let row = 0; row < ids.length; row++) if (ids[row] !== ABSENT) isFound[ids[row]] = 1;
      if (this.#pace.isDue()) await this.#pace.pause();
    }
    return (row) => idsInTable[row] !== ABSENT || isFound[soughtIds[row]] === 1;
  }
}
