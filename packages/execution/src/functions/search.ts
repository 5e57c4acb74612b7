/**
 * Finding a part in a text, in time linear in the two. The built-in search can take the product of their lengths, and
 * cannot pause, so it gets only short parts and a window of text at a time. Longer parts go by Knuth, Morris and Pratt.
 */
import type { Steps } from '@syndrdb/model';
import { STEP_LENGTH } from '../limits.ts';

export const SHORT_PART_LENGTH_MAX = 64;
export const NOT_FOUND = -1;
export const PAUSE = -2;

export class Search {
  readonly #text: string;
  readonly #part: string;
  /** For each prefix of a long part, the length of the longest shorter one that it ends with. Filled as it is needed. */
  readonly #borders: Int32Array | undefined;
  #borderCount = 2;
  /** Where the search goes on, and for a long part how much of it has matched just before there. */
  #at: number;
  #matched = 0;
  #window = '';
  #windowStart = 0;
  #stepEnd: number;

  constructor(text: string, part: string, from: number) {
    this.#text = text;
    this.#part = part;
    this.#at = from;
    this.#stepEnd = from;
    const isLong = part.length > SHORT_PART_LENGTH_MAX && part.length <= text.length - from;
    this.#borders = isLong ? new Int32Array(part.length + 1) : undefined;
    this.#startStep();
  }

  /** The next offset of the part, which may overlap the last; or `NOT_FOUND`; or `PAUSE`, to be called again. */
  next(): number {
    if (this.#at - this.#matched + this.#part.length > this.#text.length) return NOT_FOUND;
    const offset =
      this.#at >= this.#stepEnd ? PAUSE : this.#borders ? this.#nextLong(this.#borders) : this.#nextShort();
    if (offset !== PAUSE) return offset;
    this.#startStep();
    return this.#at - this.#matched + this.#part.length > this.#text.length ? NOT_FOUND : PAUSE;
  }

  /** Passes over what begins before `offset`, which is at or after the end of the last find. */
  skipTo(offset: number): void {
    this.#at = offset;
    this.#matched = 0;
  }

  #startStep(): void {
    this.#stepEnd = this.#at + STEP_LENGTH;
    this.#windowStart = this.#at;
    if (!this.#borders) this.#window = this.#text.slice(this.#at, this.#stepEnd + this.#part.length - 1);
  }

  #nextShort(): number {
    const index = this.#window.indexOf(this.#part, this.#at - this.#windowStart);
    this.#at = index < 0 ? this.#stepEnd : this.#windowStart + index + 1;
    return index < 0 ? PAUSE : this.#at - 1;
  }

  #nextLong(borders: Int32Array): number {
    const [text, part, end] = [this.#text, this.#part, Math.min(this.#stepEnd, this.#text.length)];
    let at = this.#at;
    let matched = this.#matched;
    while (at < end && matched < part.length) {
      matched = this.#extended(borders, matched, text.charCodeAt(at++));
      if (matched === this.#borderCount)
        borders[this.#borderCount++] = this.#extended(borders, borders[matched - 1], part.charCodeAt(matched - 1));
    }
    this.#at = at;
    this.#matched = matched === part.length ? borders[matched] : matched;
    return matched === part.length ? at - matched : PAUSE;
  }

  #extended(borders: Int32Array, length: number, unit: number): number {
    let matched = length;
    while (matched > 0 && this.#part.charCodeAt(matched) !== unit) matched = borders[matched];
    return this.#part.charCodeAt(matched) === unit ? matched + 1 : 0;
  }
}

/** As `indexOf`. */
export function* findInSteps(text: string, part: string): Steps<number> {
  const search = new Search(text, part, 0);
  let offset = search.next();
  for (; offset === PAUSE; offset = search.next()) yield;
  return offset;
}

/** Shows `visit` the offsets at which `split` would cut, until it returns true. `separator` is not empty. */
export function* visitSeparators(text: string, separator: string, visit: (offset: number) => unknown): Steps<void> {
  const search = new Search(text, separator, 0);
  for (let offset = search.next(); offset !== NOT_FOUND; offset = search.next()) {
    if (offset === PAUSE) yield;
    else if (visit(offset) === true) return;
    else search.skipTo(offset + separator.length);
  }
}
