/**
 * Keys in order, each with one 32-bit number, in a skip list that only grows. It lives in one typed array, so the
 * collector never has to trace or move what a stream of commits leaves behind.
 *
 * A node is its position in that array. Its links lie before it, and after it lie its number, its key's length, and the
 * key in words that compare as its bytes do.
 */
import type { Key } from '@syndrdb/model';
import { grownBytes } from './growth.ts';

export const NO_NODE = 0;

/** One node in four reaches the next level, which is enough for 16 million. */
const LEVELS_MAX = 12;
const HEAD = LEVELS_MAX;
const [NUMBER, LENGTH, WORDS] = [0, 1, 2];
const SIGN = 1 << 31;

/** The key that is being sought, laid out as a node, and at each level the last node before it. */
const sought = { words: new Int32Array(0), path: new Int32Array(LEVELS_MAX) };
let keyBytes = Buffer.alloc(0);

function wordCount(byteCount: number): number {
  return (byteCount + 3) >> 2;
}

function layOut(key: Key): Int32Array {
  const { length } = key;
  if (sought.words.length < WORDS + wordCount(length)) sought.words = new Int32Array(WORDS + length);
  const { words } = sought;
  let word = 0;
  for (let at = 0; at < length; at++) {
    word = (word << 8) | key.charCodeAt(at);
    if ((at & 3) === 3) words[WORDS + (at >> 2)] = word ^ SIGN;
  }
  if (length & 3) words[WORDS + (length >> 2)] = (word << (32 - 8 * (length & 3))) ^ SIGN;
  words[LENGTH] = length;
  return words;
}

/** Negative if the node's key is the lesser. The zeros that pad a key sort first, so a tie goes by length. */
function compare(cells: Int32Array, node: number, words: Int32Array): number {
  const end = WORDS + wordCount(Math.min(cells[node + LENGTH], words[LENGTH]));
  for (let at = WORDS; at < end; at++) {
    if (cells[node + at] !== words[at]) return cells[node + at] < words[at] ? -1 : 1;
  }
  return cells[node + LENGTH] - words[LENGTH];
}

export class SortedKeys {
  #cells: Int32Array;
  #usedCount = HEAD + 1;
  #levelCount = 1;
  /** The state of a fixed xorshift sequence, so that a simulation replays. */
  #chance = 1;

  /** It takes over the memory of `retired`, which must not be used again. */
  constructor(retired?: SortedKeys) {
    this.#cells = retired ? retired.#cells.fill(NO_NODE, 0, HEAD + 1) : new Int32Array(256);
  }

  get sizeBytes(): number {
    return (this.#usedCount - HEAD - 1) * Int32Array.BYTES_PER_ELEMENT;
  }

  get first(): number {
    return this.next(HEAD);
  }

  next(node: number): number {
    return this.#cells[node - 1];
  }

  atOrAfter(key: Key): number {
    return this.first === NO_NODE ? NO_NODE : this.next(this.#seek(layOut(key)));
  }

  before(key: Key): number {
    const node = this.#seek(layOut(key));
    return node === HEAD ? NO_NODE : node;
  }

  find(key: Key): number {
    const node = this.atOrAfter(key);
    return node !== NO_NODE && compare(this.#cells, node, sought.words) === 0 ? node : NO_NODE;
  }

  /** The key's node. A new one has the number 0. */
  add(key: Key): number {
    const words = layOut(key);
    const next = this.next(this.#seek(words));
    if (next !== NO_NODE && compare(this.#cells, next, words) === 0) return next;
    const levelCount = this.#drawLevelCount();
    const node = this.#usedCount + levelCount;
    this.#usedCount = node + WORDS + wordCount(key.length);
    const cells = this.#withRoom();
    cells[node + NUMBER] = 0;
    for (let at = LENGTH; node + at < this.#usedCount; at++) cells[node + at] = words[at];
    for (let level = 0; level < levelCount; level++) {
      const link = (level < this.#levelCount ? sought.path[level] : HEAD) - 1 - level;
      cells[node - 1 - level] = cells[link];
      cells[link] = node;
    }
    this.#levelCount = Math.max(this.#levelCount, levelCount);
    return node;
  }

  keyOf(node: number): Key {
    const cells = this.#cells;
    const length = cells[node + LENGTH];
    if (keyBytes.length < length) keyBytes = Buffer.alloc(2 * length);
    for (let at = 0; at < length; at++) keyBytes[at] = (cells[node + WORDS + (at >> 2)] ^ SIGN) >> (24 - 8 * (at & 3));
    return keyBytes.toString('latin1', 0, length);
  }

  numberOf(node: number): number {
    return this.#cells[node + NUMBER];
  }

  setNumber(node: number, number: number): void {
    this.#cells[node + NUMBER] = number;
  }

  /** The last node before the key, which may be the head. */
  #seek(words: Int32Array): number {
    const cells = this.#cells;
    const { path } = sought;
    let node = HEAD;
    let notBefore = NO_NODE;
    for (let level = this.#levelCount - 1; level >= 0; level--) {
      let next = cells[node - 1 - level];
      for (; next !== notBefore && compare(cells, next, words) < 0; next = cells[node - 1 - level]) node = next;
      notBefore = next;
      path[level] = node;
    }
    return node;
  }

  #drawLevelCount(): number {
    this.#chance ^= this.#chance << 13;
    this.#chance ^= this.#chance >>> 17;
    this.#chance ^= this.#chance << 5;
    return Math.min(1 + ((Math.clz32(this.#chance & 0xff_ffff) - 8) >> 1), LEVELS_MAX);
  }

  #withRoom(): Int32Array {
    if (this.#usedCount > this.#cells.length) {
      const longer = new Int32Array(new ArrayBuffer(grownBytes(this.#usedCount * Int32Array.BYTES_PER_ELEMENT)));
      longer.set(this.#cells);
      this.#cells = longer;
    }
    return this.#cells;
  }
}
