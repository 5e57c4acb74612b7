/** A stable sort of positions that, unlike the built-in one, can pause. */
import type { Steps } from '@syndrdb/model';
import { ALLOWANCE } from '../limits.ts';
import type { Order } from './order.ts';

const STEP_ROWS = 4096;

/** How many rows make a step, if none has more than `rowLength` characters to compare. */
export function stepRowsFor(rowLength: number): number {
  return Math.min(Math.ceil(ALLOWANCE / rowLength), STEP_ROWS);
}

/** One pass, which merges each pair of neighbouring runs of `width` positions. */
class MergePass {
  readonly #source: Int32Array;
  readonly #target: Int32Array;
  readonly #width: number;
  readonly #order: Order<number>;
  #written = 0;
  #left = 0;

  constructor(source: Int32Array, target: Int32Array, width: number, order: Order<number>) {
    this.#source = source;
    this.#target = target;
    this.#width = width;
    this.#order = order;
  }

  /** Whether there is more to do. */
  step(rowCount: number): boolean {
    const [source, target, width, order] = [this.#source, this.#target, this.#width, this.#order];
    const stop = Math.min(this.#written + rowCount, source.length);
    let [written, left] = [this.#written, this.#left];
    while (written < stop) {
      const start = written - (written % (2 * width));
      const middle = Math.min(start + width, source.length);
      const end = Math.min(middle + width, source.length);
      if (written === start) left = start;
      let right = middle + (written - left);
      const isInOrder = width > 1 && (middle === end || order(source[middle - 1], source[middle]) <= 0);
      for (const last = Math.min(end, stop); written < last; written++) {
        const takesLeft = left < middle && (isInOrder || right === end || order(source[left], source[right]) <= 0);
        target[written] = takesLeft ? source[left++] : source[right++];
      }
    }
    [this.#written, this.#left] = [written, left];
    return written < source.length;
  }
}

/** The positions 0 to `count` - 1, in `order`. */
export function* sortPositions(count: number, order: Order<number>, stepRows: number = STEP_ROWS): Steps<Int32Array> {
  let [source, target] = [new Int32Array(count), new Int32Array(count)];
  for (let position = 1; position < count; position++) {
    source[position] = position;
    if (position % STEP_ROWS === 0) yield;
  }
  for (let width = 1; width < count; width *= 2) {
    const pass = new MergePass(source, target, width, order);
    while (pass.step(stepRows)) yield;
    if (2 * width < count && 16 * count > stepRows) yield;
    [source, target] = [target, source];
  }
  return source;
}
