/** One left batch meets a table of right rows, a bounded number of pairs at a time. Left rows keep their order. */
import { BATCH_ROWS_MAX, type Batch, firstRows, type Slot, type Vector } from '@syndrdb/model';
import { rowsWhere } from '../../kernels/row-lists.ts';
import { gatherColumns, pick } from '../../kernels/vectors.ts';
import type { Selection } from '../../pacing/slicer.ts';
import { END_OF_CHAIN, type JoinTable } from './join-table.ts';
import type { Keyed } from './keyed.ts';
import type { JoinShape } from './shape.ts';

interface Pairs {
  /** Indexes into the left batch's rows, ascending. */
  readonly lefts: Int32Array;
  /** Positions in the table, or `NO_PARTNER`. */
  readonly rights: Int32Array;
}

const NO_PARTNER = -1;

/** A step has at most a batch of pairs, and a batch of rows without a partner. */
const scratchLefts = new Int32Array(2 * BATCH_ROWS_MAX);
const scratchRights = new Int32Array(2 * BATCH_ROWS_MAX);

function pairsInScratch(count: number): Pairs {
  return { lefts: scratchLefts.slice(0, count), rights: scratchRights.slice(0, count) };
}

export class Probe {
  readonly #shape: JoinShape;
  readonly #table: JoinTable;
  readonly #batch: Batch;
  readonly #condition: Selection | undefined;
  readonly #matched: Uint8Array;
  readonly #isLastTable: boolean;
  readonly #testsExistence: boolean;
  /** For each left row, the link to the next right row to try. */
  readonly #links: Int32Array;
  /** The left rows before this one have met all their partners. */
  #index = 0;

  /** `matched` has a flag for each left row, and carries over from one table to the next until `isLastTable`. */
  constructor(
    shape: JoinShape,
    table: JoinTable,
    { batch, keys }: Keyed,
    condition: Selection | undefined,
    matched: Uint8Array,
    isLastTable: boolean,
  ) {
    this.#shape = shape;
    this.#table = table;
    this.#batch = batch;
    this.#condition = condition;
    this.#matched = matched;
    this.#isLastTable = isLastTable;
    this.#testsExistence = shape.type === 'semi' || shape.type === 'anti';
    this.#links = table.firstLinksOf(keys, batch.rows.length);
  }

  get isDone(): boolean {
    return this.#index === this.#links.length;
  }

  /** Yields undefined wherever the caller may pause. */
  *step(): Iterable<Batch | undefined> {
    const { left, right } = this.#shape;
    const firstIndex = this.#index;
    const matches = yield* this.#passing(this.#candidates());
    this.#mark(matches);
    if (this.#testsExistence) {
      if (this.isDone && this.#isLastTable) yield* this.#leftRowsByExistence();
      return;
    }
    const { lefts, rights } =
      left.isPreserved && this.#isLastTable ? this.#withUnmatched(matches, firstIndex) : matches;
    for (let start = 0; start < lefts.length; start += BATCH_ROWS_MAX) {
      const end = start + BATCH_ROWS_MAX;
      const part = { lefts: lefts.subarray(start, end), rights: rights.subarray(start, end) };
      yield this.#combine(part, left.outputSlots, right.outputSlots);
    }
  }

  /** The next pairs whose keys are equal. */
  #candidates(): Pairs {
    const links = this.#links;
    const { nextLinks, hasUniqueKeys } = this.#table;
    const needsOnlyOne = hasUniqueKeys || (this.#testsExistence && !this.#shape.condition);
    let count = 0;
    let index = this.#index;
    while (index < links.length) {
      const link = links[index];
      if (link === END_OF_CHAIN || (this.#testsExistence && this.#matched[index] === 1)) {
        index++;
        continue;
      }
      if (count === BATCH_ROWS_MAX) break;
      scratchLefts[count] = index;
      scratchRights[count++] = link - 1;
      links[index] = needsOnlyOne ? END_OF_CHAIN : nextLinks[link - 1];
    }
    this.#index = index;
    return pairsInScratch(count);
  }

  *#passing(pairs: Pairs): Generator<undefined, Pairs, void> {
    const { left, right } = this.#shape;
    if (!this.#condition || pairs.lefts.length === 0) return pairs;
    const room = new Int32Array(pairs.lefts.length);
    let count = 0;
    for (const slice of this.#condition.slices(this.#combine(pairs, left.conditionSlots, right.conditionSlots))) {
      if (slice) room.set(slice.output.rows, count);
      count += slice?.output.rows.length ?? 0;
      yield;
    }
    const passed = room.subarray(0, count);
    return { lefts: pick(pairs.lefts, passed), rights: pick(pairs.rights, passed) };
  }

  #mark({ lefts, rights }: Pairs): void {
    for (let pair = 0; pair < lefts.length; pair++) this.#matched[lefts[pair]] = 1;
    if (!this.#shape.right.isPreserved) return;
    for (let pair = 0; pair < rights.length; pair++) this.#table.matched[rights[pair]] = 1;
  }

  /** Puts the left rows that this step finished without a match in their places among the matches. */
  #withUnmatched({ lefts, rights }: Pairs, firstIndex: number): Pairs {
    let count = 0;
    let pair = 0;
    for (let index = firstIndex; index <= this.#index; index++) {
      for (; pair < lefts.length && lefts[pair] === index; pair++) {
        scratchLefts[count] = index;
        scratchRights[count++] = rights[pair];
      }
      if (index < this.#index && this.#matched[index] === 0) {
        scratchLefts[count] = index;
        scratchRights[count++] = NO_PARTNER;
      }
    }
    return pairsInScratch(count);
  }

  *#leftRowsByExistence(): Iterable<Batch> {
    const wanted = this.#shape.type === 'semi' ? 1 : 0;
    const indexes = rowsWhere(firstRows(this.#links.length), (index) => this.#matched[index] === wanted);
    const columns: Vector[] = [];
    for (const slot of this.#shape.left.outputSlots) columns[slot] = this.#batch.columns[slot];
    if (indexes.length > 0) yield { columns, rows: pick(this.#batch.rows, indexes) };
  }

  #combine({ lefts, rights }: Pairs, leftSlots: readonly Slot[], rightSlots: readonly Slot[]): Batch {
    const columns = gatherColumns({ columns: this.#batch.columns, rows: pick(this.#batch.rows, lefts) }, leftSlots);
    for (const slot of rightSlots) columns[slot] = this.#table.rows.take(slot, rights);
    return { columns, rows: firstRows(lefts.length) };
  }
}
