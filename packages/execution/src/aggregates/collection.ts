/** ARRAY_AGG and STRING_AGG: each group's texts, with a delimiter before each but the first. */
import { noteAllocation, type Value, type Vector } from '@syndrdb/model';
import { checkStringLength, flatten, flattened } from '../failures.ts';
import { withRoom } from '../kernels/vectors.ts';
import { STRING_LENGTH_MAX } from '../limits.ts';
import type { Accumulator, HeldText } from './accumulator.ts';

const GROUP_BYTES = 40;
/** What V8 takes to join a delimiter and a text to a string without copying them. */
const LINK_BYTES = 96;

export class Collection implements Accumulator, HeldText {
  readonly text: HeldText = this;
  textBytes = 0;
  readonly #opener: string;
  readonly #closer: string;
  readonly #texts: (string | undefined)[] = [];
  /** Left out of the text, but due if the text turns out to follow an evicted one. */
  readonly #firstDelimiters: string[] = [];
  #linkCounts = new Int32Array(0);
  /** With what was evicted, so that a group is refused as soon as it is too long. */
  #lengths = new Float64Array(0);

  constructor(opener: string, closer: string) {
    this.#opener = opener;
    this.#closer = closer;
  }

  get bytes(): number {
    return this.#texts.length * GROUP_BYTES;
  }

  grow(groupCount: number): void {
    this.#linkCounts = withRoom(this.#linkCounts, groupCount);
    this.#lengths = withRoom(this.#lengths, groupCount);
    while (this.#texts.length < groupCount) {
      this.#texts.push(undefined);
      this.#firstDelimiters.push('');
    }
  }

  add(groups: Int32Array, [values, delimiters]: readonly Vector[]): void {
    for (let row = 0; row < groups.length; row++) {
      const value = values.get(row) as string | null;
      if (value !== null) this.#append(groups[row], value, (delimiters.get(row) as string | null) ?? '');
    }
  }

  result(group: number): Value {
    const text = this.#texts[group];
    if (text === undefined) return null;
    checkStringLength(this.#opener.length + text.length + this.#closer.length);
    return flattened(this.#opener + text + this.#closer);
  }

  evict(group: number): Value[] | undefined {
    const [text, delimiter] = [this.#texts[group], this.#firstDelimiters[group]];
    if (text === undefined) return undefined;
    this.textBytes -= text.length + delimiter.length + this.#linkCounts[group] * LINK_BYTES;
    this.#texts[group] = undefined;
    this.#firstDelimiters[group] = '';
    this.#linkCounts[group] = 0;
    return [flatten(text), delimiter];
  }

  #append(group: number, value: string, delimiter: string): void {
    const before = this.#texts[group];
    this.#lengths[group] += value.length + (before === undefined ? 0 : delimiter.length);
    if (this.#lengths[group] > STRING_LENGTH_MAX) checkStringLength(this.#lengths[group]);
    const bytes = value.length + delimiter.length + LINK_BYTES;
    noteAllocation(bytes);
    this.textBytes += bytes;
    if (before === undefined) this.#firstDelimiters[group] = delimiter;
    const text = before === undefined ? value : before + delimiter + value;
    this.#texts[group] = text;
    // Copying only once the links outweigh the text keeps both the room and the time in proportion to it.
    const linkBytes = ++this.#linkCounts[group] * LINK_BYTES;
    if (linkBytes < text.length + 8 * LINK_BYTES) return;
    noteAllocation(2 * text.length);
    flatten(text);
    this.textBytes -= linkBytes;
    this.#linkCounts[group] = 0;
  }
}
