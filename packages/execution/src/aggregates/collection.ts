/** ARRAY_AGG and STRING_AGG, which keep a piece of text for each value. */
import { noteAllocation, type Value, type Vector } from '@syndrdb/model';
import { DatabaseError } from '@syndrdb/protocol';
import { COLLECTED_BYTES_MAX } from '../limits.ts';
import { bytesOfValue } from '../memory/budget.ts';
import type { Accumulator } from './accumulator.ts';

const LIST_BYTES = 48;

/** Undefined for a row that adds nothing. */
type PieceOf = (args: readonly Vector[], row: number, isFirst: boolean) => string | undefined;

export class Collection implements Accumulator {
  bytes = 0;
  readonly #pieceOf: PieceOf;
  readonly #finish: (pieces: readonly string[]) => string;
  readonly #pieces: string[][] = [];

  constructor(pieceOf: PieceOf, finish: (pieces: readonly string[]) => string) {
    this.#pieceOf = pieceOf;
    this.#finish = finish;
  }

  grow(groupCount: number): void {
    for (; this.#pieces.length < groupCount; this.bytes += LIST_BYTES) this.#pieces.push([]);
  }

  add(groups: Int32Array, args: readonly Vector[]): void {
    for (let row = 0; row < groups.length; row++) {
      const pieces = this.#pieces[groups[row]];
      const piece = this.#pieceOf(args, row, pieces.length === 0);
      if (piece === undefined) continue;
      pieces.push(piece);
      const bytes = bytesOfValue(piece);
      noteAllocation(bytes);
      this.bytes += bytes;
      if (this.bytes > COLLECTED_BYTES_MAX) {
        const message = `ARRAY_AGG or STRING_AGG collected too much: the limit is ${COLLECTED_BYTES_MAX} bytes`;
        throw new DatabaseError('ERR_LIMIT_EXCEEDED', message);
      }
    }
  }

  result(group: number): Value {
    return this.#pieces[group].length === 0 ? null : this.#finish(this.#pieces[group]);
  }
}
