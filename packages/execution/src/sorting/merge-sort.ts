/** A stable sort of positions that, unlike the built-in one, can pause. */
import type { Pace } from '../context.ts';
import type { Order } from './order.ts';

const STEP_ROWS = 4096;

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
  step(): boolean {
    const [source, target, width, order] = [this.#source, this.#target, this.#width, this.#order];
    const stop = Math.min(this.#written + STEP_ROWS, source.length);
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
export async function sortPositions(count: number, order: Order<number>, pace: Pace): Promise<Int32Array> {
  let [source, target] = [new Int32Array(count), new Int32Array(count)];
  for (let position = 1; position < count; position++) {
    source[position] = position;
    if (position % STEP_ROWS === 0 && pace.isDue()) await pace.pause();
  }
  for (let width = 1; width < count; width *= 2) {
    const pass = new MergePass(source, target, width, order);
    do {
      if (pace.isDue()) await pace.pause();
    } while (pass.step());
    [source, target] = [target, source];
  }
  return source;
}
