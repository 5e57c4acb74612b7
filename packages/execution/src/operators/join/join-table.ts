/** Right rows held in memory. Those with equal keys are chained in their order; a link is a position plus one. */
import { NumberVector, type Vector } from '@syndrdb/model';
import { KeyTable } from '../../hashing/key-table.ts';
import { ABSENT } from '../../hashing/number-table.ts';
import { withRoom } from '../../kernels/vectors.ts';
import { RowBuffer } from '../../memory/row-buffer.ts';
import type { Keyed } from './keyed.ts';
import type { Side } from './shape.ts';

export const END_OF_CHAIN = 0;

export class JoinTable {
  readonly rows: RowBuffer;
  /** By position: the link to the next row with the same key. */
  nextLinks = new Int32Array(0);
  /** By position: 1 once the row has had a match. Kept only for a preserved side. */
  matched = new Int32Array(0);
  /** While every row has a key of its own, a key's id is its row's position, and no link need be read. */
  hasUniqueKeys = true;
  readonly #side: Side;
  readonly #keys: KeyTable;
  #firstLinks = new Int32Array(0);
  #lastLinks = new Int32Array(0);

  constructor(side: Side) {
    this.rows = new RowBuffer(side.slots);
    this.#side = side;
    this.#keys = new KeyTable(side.keyTypes);
  }

  get bytes(): number {
    const linkBytes = this.nextLinks.byteLength + this.matched.byteLength + 2 * this.#firstLinks.byteLength;
    return this.rows.bytes + this.#keys.bytes + linkBytes;
  }

  add({ batch, keys }: Keyed): void {
    const ids = this.#keys.intern(keys, batch.rows.length);
    const start = this.rows.rowCount;
    this.rows.append(batch);
    this.hasUniqueKeys &&= this.#keys.size === this.rows.rowCount;
    this.nextLinks = withRoom(this.nextLinks, this.rows.rowCount);
    if (this.#side.isPreserved) this.matched = withRoom(this.matched, this.rows.rowCount);
    this.#firstLinks = withRoom(this.#firstLinks, this.#keys.size);
    this.#lastLinks = withRoom(this.#lastLinks, this.#keys.size);
    for (let index = 0; index < ids.length; index++) {
      // A key with a NULL matches nothing, so its chain stays empty.
      if (hasNull(keys, index)) {
        this.hasUniqueKeys = false;
        continue;
      }
      const id = ids[index];
      const last = this.#lastLinks[id];
      if (last === END_OF_CHAIN) this.#firstLinks[id] = start + index + 1;
      else this.nextLinks[last - 1] = start + index + 1;
      this.#lastLinks[id] = start + index + 1;
    }
  }

  /** For each of `count` keys, the link to the first row that has it. */
  firstLinksOf(keys: readonly Vector[], count: number): Int32Array {
    const links = new Int32Array(count);
    if (this.rows.rowCount === 0) return links;
    const ids = this.#keys.find(keys, count);
    const { hasUniqueKeys } = this;
    for (let index = 0; index < count; index++)
      if (ids[index] !== ABSENT) links[index] = hasUniqueKeys ? ids[index] + 1 : this.#firstLinks[ids[index]];
    return links;
  }
}

function hasNull(keys: readonly Vector[], row: number): boolean {
  for (const key of keys) {
    if (key instanceof NumberVector ? Number.isNaN(key.numbers[row]) : key.get(row) === null) return true;
  }
  return false;
}
